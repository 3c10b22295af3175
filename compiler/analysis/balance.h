/* The equations of the fields that are kept, on one branch: their scales, limits and errors. */
#ifndef ANALYSIS_BALANCE_H
#define ANALYSIS_BALANCE_H

#include "analysis/pde_rules.h"
#include "analysis/truncation.h"

/* Which terms a pass finds: those whose degree, with these weights, is under `below`. */
typedef struct {
    int weight[STEP_COUNT];
    int below;
} Reach;

/* An error term that does not vanish. */
typedef struct {
    Powers powers;
    Reach reach; /* of the pass that found it */
} Finding;

typedef LIST(Finding) Findings;

typedef struct {
    int field;
    Expr *residual; /* moved, so that its series is taken about `time` and `place` */
    Ratio time;
    Offset place;
    Powers scale; /* over this it tends to its limit */
    Findings findings;
} Balance;

typedef LIST(Balance) Balances;

/* All that is known of one branch. */
typedef struct {
    States *states;
    Branch branch;
    Reach base;        /* the first reach at which every stage has a series */
    Balances balances; /* but for those that only set values in a region */
    int missing;       /* the first balance whose limit is not the file's `pde`, or −1 */
    bool pde_partly_used;
    int degree;               /* every term of a lower total degree has been found */
    int searched[STEP_COUNT]; /* and every lower power of this step alone */
    bool more_terms;
} Audit;

/* Some work on a fresh expansion. Its owner makes this the first member of their own state. */
typedef struct Pass Pass;
struct Pass {
    Attempt attempt;
    void (*run)(Pass *self);
    Audit *audit;
    Reach reach;
    bool symbolic;
    Expansion *expansion; /* while it runs */
};

/* False if it gave up; the study says why. */
bool pass_run(Pass *pass, long work);
/* Makes ready for `balance_error` and `pde_reduce`. */
void pass_adopt_pde(Pass *pass);

/* The branches found so far; all zeros is none. */
typedef struct {
    Audit **items;
    int count, capacity;
    int next_state;
    bool has_balances;
    bool physical_only; /* another state has shown a branch that only guards against such states */
    bool cut_short;     /* the last `audits_add` gave up, and the study says why */
} Audits;

/* Adds a branch that is not among them, with its scales and every term that does not fall with the
 * steps. The first may tie the study's steps together. False if there is none, or it gave up. */
bool audits_add(Audits *audits, States *states, long work);
/* Adds the terms within a reach. */
bool audit_extend(Audit *audit, Reach reach, long work);
Consistency audit_consistency(const Audit *audit);

/* Scaled, with the stages eliminated. */
Series balance_series(Expansion *expansion, const Balance *balance, int below);
Series balance_limit(Expansion *expansion, const Balance *balance);
/* What the limit is multiplied by, to read as it would be written. */
Series limit_normaliser(Expansion *expansion, Series limit);
/* That series without its limit, if that is the PDE; the PDE is not used yet. */
Series balance_error(Pass *pass, const Balance *balance, int below);

/* The step that it holds alone, to a positive power; or −1. */
int powers_lone_step(Powers powers);
bool powers_have_sign(Powers powers, int sign);
/* Whether no power of `a` is above that of `b`. */
bool powers_divide(Powers a, Powers b);

#endif
