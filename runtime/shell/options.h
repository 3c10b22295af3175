/* What the command line asks of a run. */
#ifndef FDS_OPTIONS_H
#define FDS_OPTIONS_H

#include "engine/solver.h"

typedef enum { FDS_NPY, FDS_NPZ, FDS_CSV, FDS_VTI, FDS_PVD, FDS_FORMAT_COUNT } FdsFormat;
enum { FDS_EVERY_FIELD = -1 };

typedef struct {
    const char *path;
    FdsFormat format;
    int field;  /* or FDS_EVERY_FIELD */
    bool exact; /* the field's exact solution in its place */
} FdsOutput;

typedef struct {
    const char *text;
    double at[FDS_AXES];
} FdsProbe;

/* What is not given is 0, false or NULL, unless said. */
typedef struct {
    const FdsNames *names;
    FdsTeam *team;
    const char *program; /* as it was called */
    bool help, json, exact;
    double *params; /* NaN where not set */
    int output_count, probe_count;
    FdsOutput *outputs;
    FdsProbe *probes;
    int64_t threads, every;
    int64_t sample;    /* steps between the rows of probes and reductions; at least 1 */
    int64_t max_steps; /* INT64_MAX if not given */
    const char *checkpoint, *resume, *history, *probe_out, *reductions, *data;
} FdsOptions;

/* Strings point into argv. Release the options after a failure too. */
FdsStatus fds_read_options(FdsOptions *options, const FdsNames *names, FdsTeam *team, int argc,
                           char **argv, FdsError *error);
void fds_release_options(FdsOptions *options);

void fds_print_help(const FdsOptions *options);

#endif
