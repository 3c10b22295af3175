/* The truncation error of a scheme: that of the whole step, stages eliminated, scaled so that it
 * tends to the PDE, and after the PDE is used.
 *
 * Verdicts hold at the file's params, and formulas keep the params' names. In a formula a read with
 * derivatives is the solution, and a symbol such as c_x is a derivative of a known `let`. */
#ifndef ANALYSIS_TRUNCATION_H
#define ANALYSIS_TRUNCATION_H

#include "algebra/series.h"
#include "model/binding.h"

/* From best to worst. */
typedef enum {
    CONSISTENCY_UNKNOWN,
    CONSISTENCY_FULL,
    CONSISTENCY_CONDITIONAL,
    CONSISTENCY_NONE,
} Consistency;

typedef struct {
    int power;     /* 0 if the problem has no such step, or nothing is known */
    bool at_least; /* no term was found, and there is none of a lower power */
} Order;

typedef struct {
    Powers powers;
    Expr *value; /* with its steps; NULL if it is too long to show */
} ErrorTerm;

typedef LIST(ErrorTerm) ErrorTerms;

typedef struct {
    Expr *left, *right;
} Equality;

typedef LIST(Equality) Equalities;

/* Of the equation that gives one field. */
typedef struct {
    const Level *level;
    Equality limit;  /* NULLs if it is too long to show */
    Expr *divisor;   /* left side − right side of the equation, over this, tends to the limit */
    Ratio time;      /* the series are taken about n + time, */
    Offset place;    /* and this far from the unknown's point */
    ErrorTerms raw;  /* before the PDE is used, up to the leading terms */
    Equalities uses; /* what the PDE makes of the derivatives in those */
    ErrorTerms leading;   /* each step's lowest power, and the terms that those do not outweigh */
    ErrorTerms vanishing; /* lower terms that are 0 only at the file's params */
    Exprs derivatives;    /* of fields, in the limit and the raw terms */
} EquationError;

typedef struct {
    const Level *level;
    Expr *series; /* its first terms; NULL if they are too long */
} StageSeries;

typedef enum {
    BOUNDARY_UNKNOWN,
    BOUNDARY_EXACT,
    BOUNDARY_CONDITION,     /* it tends to a condition */
    BOUNDARY_EXTRAPOLATION, /* `error` is that of the value which it gives */
    BOUNDARY_SCHEME,        /* it tends to the PDE */
} BoundaryKind;

/* Of one rule of a new level, with the series taken about the boundary. */
typedef struct {
    const Level *level;
    const Rule *rule;
    BoundaryKind kind;
    Expr *limit;      /* = 0; NULL if it is too long */
    ErrorTerms error; /* the leading terms */
    ErrorTerms row;   /* what that adds to the error of the outermost equation, where it is known */
    const char *why;  /* of BOUNDARY_UNKNOWN */
} BoundaryError;

typedef struct {
    Consistency consistency;
    const char *why; /* what is unknown, or only bounded, is so "because …" */
    bool misses_pde; /* its limit is not the file's `pde` */
    Order order[STEP_COUNT];
    PowersList terms; /* of every term that was found */

    Equalities ties;           /* the scheme means something only if its steps keep these ratios */
    int branches;              /* how many ways through its conditions were examined */
    const char *more_branches; /* the search for them was cut short, "because …"; or NULL */
    bool more_terms;           /* so was that for ratios of steps */
    bool alternates, dropped_guards, forgave_rounding, froze_reductions, pde_partly_used;

    /* The rest is of the worst branch. */
    Exprs conditions;
    LIST(EquationError) equations;
    LIST(StageSeries) stages;
    LIST(BoundaryError) boundaries;
} Truncation;

/* Never fails, and gives no diagnostic. Without `formulas`, equations and stages are left empty. */
const Truncation *truncation_of(const Binding *binding, bool formulas);

#endif
