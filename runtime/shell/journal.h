/* A text file that grows by a line now and then: probes, reductions, a .pvd series. The lines
 * gather out of sight and are published as a whole file. */
#ifndef FDS_JOURNAL_H
#define FDS_JOURNAL_H

#include "engine/team.h"
#include "shell/file.h"

typedef struct {
    FdsTeam *team; /* only its first rank keeps the lines, but all make each call */
    FdsPath path;
    FILE *lines;        /* write the heading here, then the lines; NULL if not in use */
    const char *prefix; /* each line starts with this, then its step */
    const char *footer;
} FdsJournal;

FdsStatus fds_journal_open(FdsJournal *journal, FdsTeam *team, const char *path, const char *prefix,
                           const char *footer, FdsError *error);

/* After the heading: takes over the lines before `step` from the file of an earlier run. */
FdsStatus fds_journal_resume(FdsJournal *journal, int64_t step, FdsError *error);

/* These two do nothing to a journal that is not in use. A pipe gets only the final version. */
FdsStatus fds_journal_publish(FdsJournal *journal, bool final, FdsError *error);
void fds_journal_close(FdsJournal *journal);

#endif
