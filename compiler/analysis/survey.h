/* What the parts of the Fourier analysis share: the scheme, how hard to try, and a way to give up.
 *
 * All work is counted and never timed, so a file gets the same answer on every machine. */
#ifndef ANALYSIS_SURVEY_H
#define ANALYSIS_SURVEY_H

#include "algebra/ring.h"
#include "model/binding.h"

/* A formula that is evaluated again and again. */
typedef struct {
    Expr *e;
    Exprs nodes;
    bool reduced;
    double values[REDUCE_INTEGRAL + 1]; /* over the grid, by Reduction */
} Remembered;

typedef struct {
    const Model *model;
    const Binding *binding;
    Arena *arena;
    Graph *graph;
    double dt; /* the file's, or its first if it varies */
    LIST(Remembered *) remembered;
    double **loaded;  /* by file, once read */
    bool hurried;     /* before a run, where a tenth of the work is allowed */
    Ring *ring;       /* the latest */
    double mode_work; /* what is left for numerical work on modes, in about nanoseconds */
    double box_work;  /* likewise for proofs by subdivision */
} Survey;

Survey *survey_new(const Binding *binding, bool hurried);

/* A fresh ring in place of the last. It lives until the end of the part in hand. */
Ring *survey_ring(Survey *survey, int most_atoms, long work);

/* Abandons the part in hand. */
_Noreturn void survey_give_up(const Survey *survey, const char *format, ...) PRINTF_LIKE(2);
/* Gives up if the ring has failed. */
void survey_check_ring(const Survey *survey);

const char *survey_end_part(Survey *survey, int diagnostics_before, bool finished);

/* Runs the statement, and sets `why_not` to NULL or to why it gave up. No diagnostic is left. */
#define SURVEY_TRY(survey, why_not, statement)                                                     \
    do {                                                                                           \
        const int before_ = (survey)->model->diag->all.count;                                      \
        bool finished_;                                                                            \
        DIAG_TRY((survey)->model->diag, finished_, statement);                                     \
        (why_not) = survey_end_part(survey, before_, finished_);                                   \
    } while (0)

Expr *survey_dt(const Survey *survey);

#endif
