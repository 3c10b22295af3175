/* The condition for stability as a formula, where it can be proved necessary and sufficient. */
#ifndef ANALYSIS_CONDITION_H
#define ANALYSIS_CONDITION_H

#include "analysis/amplification.h"

typedef struct {
    Expr *left, *right; /* left ≤ right */
} Inequality;

/* What a factor is where each trigonometric variable is at an end of its range. */
typedef struct {
    int at[MAX_AXES];
    Expr *value;
} Vertex;

/* One formula that must not be negative for any θ, and how that was decided. */
typedef struct {
    Expr *formula;
    int axis;                  /* if each is proved alone */
    Expr *deciding;            /* its one factor that can change sign, or NULL */
    Expr *variables[MAX_AXES]; /* of that factor; NULL on an axis that it lacks */
    LIST(Vertex) vertices;
} Margin;

typedef enum {
    PROOF_NONE,
    PROOF_VERTICES, /* the margins are least at ends of the ranges */
    PROOF_AXES,     /* the same, the factor being a product of one for each axis */
    PROOF_WEIGHTS,  /* the shortest waves need what makes the step an average */
} Proof;

typedef struct {
    LIST(Margin) margins; /* for a single factor G, the one margin is 1 − |G|² */
    Proof proof;
    bool never;
    LIST(Inequality) inequalities; /* none if it is stable for all values */
    LIST(Inequality) assumed;      /* signs, as the file's values have them */
} Condition;

/* Goes on in the symbol's ring. The margins are kept even if no proof is found. */
void condition_find(Survey *survey, Symbol symbol, Place place, Condition *out);

bool condition_holds(Survey *survey, const Condition *condition, Place place, double dt);

#endif
