/* The formats of --out. Each writes some arrays of the solver to a stream, whose error flag tells
 * of a failed write. */
#ifndef FDS_FORMATS_H
#define FDS_FORMATS_H

#include "shell/joint.h"
#include "shell/rows.h"
#include "shell/text.h"

#include <stdio.h>

typedef struct {
    FdsPhrase name;
    int field;
    bool exact;
} FdsArray;

typedef struct {
    FdsSolver *solver;
    const FdsNames *names;
    int count;
    FdsArray *arrays; /* for .csv and .vti they all lie on the same points */
} FdsSnapshot;

/* A view of an exact solution holds only until the next is asked for, and its data is NULL if there
 * is no memory. */
static inline FdsView fds_array_view(const FdsSnapshot *snapshot, int array) {
    const FdsArray *chosen = &snapshot->arrays[array];
    return chosen->exact ? fds_exact(snapshot->solver, chosen->field)
                         : fds_field(snapshot->solver, chosen->field);
}

/* STEM_SUFFIX, with '_' added for as long as the scheme has that name itself. */
static inline FdsPhrase fds_derived_name(const FdsNames *names, const char *stem,
                                         const char *suffix) {
    FdsPhrase name = {""};
    fds_append(&name, "%.200s_%.200s", stem, suffix);
    for (int i = 0; i < 100 && (fds_name_index(name.text, names->fields, names->field_count) >= 0 ||
                                fds_name_index(name.text, names->axes, names->dims) >= 0);
         i++)
        fds_append(&name, "_");
    return name;
}

/* Each returns false if there is no memory. */
bool fds_write_npy(FdsJoint *out, const FdsSnapshot *snapshot);
bool fds_write_npz(FdsJoint *out, const FdsSnapshot *snapshot);
bool fds_write_csv(FdsJoint *out, const FdsSnapshot *snapshot);
bool fds_write_vti(FdsJoint *out, const FdsSnapshot *snapshot);

/* A .pvd file is a heading, a line for each .vti file beside it, and a footer. */
extern const char fds_pvd_heading[], fds_pvd_prefix[], fds_pvd_footer[];
void fds_write_pvd_line(FILE *stream, FdsClock clock, const char *vti_path);

#endif
