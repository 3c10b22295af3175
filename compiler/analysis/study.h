/* A scheme made ready for Taylor's theorem.
 *
 * Fields, stages, known coefficients and loaded data all become quantities: smooth functions of
 * place and time. In a study's expressions a read's `which` is a quantity, and the model's fields
 * come first. A read with derivatives and no shift is called a jet. */
#ifndef ANALYSIS_STUDY_H
#define ANALYSIS_STUDY_H

#include "algebra/series.h"
#include "model/binding.h"

typedef enum { QUANTITY_FIELD, QUANTITY_STAGE, QUANTITY_KNOWN } QuantityKind;

typedef struct {
    QuantityKind kind;
    const char *name;
    const Level *level;       /* that its equation gives */
    Expr *residual;           /* of that equation; a `where` group is one chain of `if`s */
    const Equation *equation; /* the first of them */
    bool in_parts;            /* it has `where` */
    bool eliminated;          /* a stage, or a field that only stores values of the others */
    bool evolves;             /* its equation reads its own past */
    bool in_pde;
    bool needed;     /* by the fields of the `pde`, or without one by any */
    Expr *formula;   /* of a known one; the EXPR_LOAD for data */
    unsigned varies; /* bit a for axis a, time too */
} Quantity;

typedef enum {
    TROUBLE_SIZE,  /* the work ran out */
    TROUBLE_FORM,  /* there is no series */
    TROUBLE_STAGE, /* a stage has no series with these weights, and may with others */
    TROUBLE_STATE, /* the scheme is not finite at the state chosen */
} TroubleKind;

typedef struct {
    const Binding *binding;
    const Model *model;
    Arena *arena;
    Graph *graph;
    bool centres;     /* series are taken about each equation's centre, for a reader */
    bool names_known; /* a known `let` is a quantity, and else its formula */

    LIST(Quantity) quantities;
    LIST(int) kept; /* the needed fields that are not eliminated: each has a truncation error */
    Exprs pdes;
    ExprMap step_params;    /* params that stand for steps, and what they are in steps */
    ExprMap frozen;         /* from each value over the whole grid to its symbol */
    Expr *step[STEP_COUNT]; /* each step itself, or a multiple of a power of another */
    bool holds_dt;          /* the scheme names Δt */
    bool has_long_decimals; /* so the series forgive rounding */
    bool dropped_guards;    /* tiny numbers that only keep a divisor from 0 */
    bool alternates;        /* a condition holds at every other point */

    long work;
    TroubleKind trouble;
    const char *why; /* of the last failure; it follows "because" */
} Study;

/* Fills in a study whose binding, options and work are set. False if it gave up. */
bool study_prepare(Study *study);
/* Whether that step follows another. */
bool study_ties(const Study *study, int axis);
/* The same expression, with n + time called n. */
Expr *study_delay(const Study *study, Expr *e, Ratio time);

/* An expression of the model, whose offsets count from points that are `half`, in quantities. */
Expr *study_translate(Study *study, Expr *e, Offset half);
/* Back again, for jets: those of known quantities become symbols such as c_x. */
Expr *study_display(const Study *study, Expr *e);

/* Stands for a value that has no series. It does no harm in a field that is not needed. */
Expr *study_opaque(const Study *study);
Expr *study_jet(const Study *study, int quantity, const int derivative[STEP_COUNT]);
Expr *jet_derivative(Expr *jet, int axis, int times);
int jet_order(const Expr *jet);
/* Whether it is a read of a field or a stage. */
bool study_is_unknown(const Study *study, const Expr *e);

bool holds_step(Expr *e, int axis);
bool holds_any_step(Expr *e);

/* Abandons the attempt in hand. */
_Noreturn void study_give_up(Study *study, TroubleKind kind, const char *format, ...)
    PRINTF_LIKE(3);
void study_spend(Study *study, long work);

/* Some work that may give up. Its owner makes this the first member of their own state. */
typedef struct Attempt Attempt;
struct Attempt {
    void (*run)(Attempt *self);
};

/* False if it gave up, or ran into a limit of the graph, whose error is taken back. */
bool attempt_quietly(Diagnostics *diag, Attempt *attempt);
/* The same with at most `work` of the study's work; `trouble` and `why` then say what happened. */
bool study_attempt(Study *study, Attempt *attempt, long work);

#endif
