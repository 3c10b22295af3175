/* Taylor series of a study's expressions, for one choice of weights and one choice of branches.
 *
 * An equation is first expanded with each stage as a smooth function of its own, so that its
 * differences cancel before anything is multiplied out. Then each stage's series is put in. Every
 * series is found on demand, to the degree asked for and no further, and remembered. */
#ifndef ANALYSIS_EXPANSION_H
#define ANALYSIS_EXPANSION_H

#include "analysis/states.h"

/* One way through the scheme's conditions, absolute values, minima and maxima. */
typedef struct {
    int state;          /* the state that decides them */
    ExprSet conditions; /* what was found to hold there */
} Branch;

typedef struct Expansion Expansion;

typedef struct {
    Series value, leading;
    int below;  /* `value` is right so far; meaningless until `has_value` */
    int lowest; /* no term has a lower degree */
    bool has_value, has_lowest, has_leading;
    bool by_stages; /* its leading terms cancel once the stages are put in */
} Expanded;

/* A meaning for reads, and the series found with it. As a map, it puts that meaning into atoms. */
typedef struct Expander Expander;
struct Expander {
    SeriesMap map;
    Expansion *expansion;
    Series (*read)(Expander *self, Expr *read, int below);
    ExprSet seen;
    LIST(Expanded *) results;
    ExprMap choices;
};

typedef struct {
    SeriesMap map;
    Expansion *expansion;
    int axis;
} Differentiator;

/* What is known of an eliminated quantity. */
typedef struct {
    Series pivot; /* the terms of its equation that are solved for it */
    int busy;     /* the degree to which it is being found, or 0 */
} Solution;

/* leader = value, and so for every derivative of both. */
typedef struct {
    Expr *leader;
    Series value;
} PdeRule;

struct Expansion {
    Study *study;
    States *states;
    Branch *branch;
    SeriesRing *ring;
    bool symbolic; /* params stay names; signs and zeros still follow their values */
    Expander formal, eliminating, reducing;
    Differentiator along[STEP_COUNT];
    Solution *solutions; /* by quantity */
    LIST(PdeRule) rules;
    bool rules_fall_short; /* some consequence of the PDE is not among them */
};

/* The caller frees its ring, which holds it. */
Expansion *expansion_new(States *states, Branch *branch, const int weight[STEP_COUNT],
                         bool symbolic);
Expander expander_new(Expansion *expansion, Series (*read)(Expander *, Expr *, int));

/* These give up where there is no series. */
Series expand(Expander *expander, Expr *e, int below);
/* The terms of the lowest degree that does not vanish; 0 if there is none within reach. */
Series expand_leading(Expander *expander, Expr *e);
/* For the argument of a function: with the stages put in, if that changes its degree. */
Series expand_argument(Expander *expander, Expr *e, int below);
/* Of a call, or of a power that is not whole. */
Series expand_function(Expander *expander, Expr *e, int below);
/* What an `if`, abs, sign, min or max is on this branch; NULL for any other node. */
Expr *expand_choice(Expander *expander, Expr *e);
/* A lower bound on the degree of its terms. */
int expand_lowest(Expander *expander, Expr *e);

Series expansion_derivative(Expansion *expansion, Series a, int axis);
/* Whether it is 0 on this branch, at the file's params. Its terms have the same powers. */
bool expansion_vanishes(Expansion *expansion, Series a);
/* Without the powers whose coefficient vanishes. */
Series expansion_prune(Expansion *expansion, Series a);
/* For a reader: NULL if it is too long. */
Expr *expansion_show(Expansion *expansion, Series a);

/* The series of `e` in the fields that are kept. */
Series expand_whole(Expansion *expansion, Expr *e, int below);
Series read_eliminated(Expander *self, Expr *jet, int below);

#endif
