/* The passes that build a plan, in the order in which they run, and what they share. */
#ifndef PLAN_PASSES_H
#define PLAN_PASSES_H

#include "algebra/rewrite.h"
#include "plan/plan.h"

/* A program while its actions are being added. */
typedef struct {
    Plan *plan;
    Program *program;
    const Equation *equation;
    ExprMap numbers; /* from each reduction done so far to its result */
} Lowering;

/* lower.c and systems.c */
void lower_block(Lowering *lowering);
/* For a loop over points that are `half`. Adds the actions of the reductions that it holds. */
Expr *lower_expr(Lowering *lowering, Expr *e, Offset half);
void add_loop(Lowering *lowering, LoopPurpose purpose, const Rule *rule, Box box, int array,
              Expr *value);
/* Returns the system, whose solve is the last action; NULL if the equation has no open points. */
const System *lower_system(Lowering *lowering, const Equation *equation);

/* Whether its lines all have one matrix, of at most three diagonals once the conditions are folded
 * in. */
bool system_is_tridiagonal(const System *system);

/* Tuning: one file each. */
void fuse_loops(Plan *plan, Program *program);
void share_shifted_values(Plan *plan, Program *program);
void collect_weights(Plan *plan, Program *program);
void hoist_scales(Plan *plan, Program *program);
void share_inverses(Plan *plan, Program *program);
void merge_equations(Plan *plan, Program *program);
void tabulate_formulas(Plan *plan, Program *program);
void unroll_rows(Plan *plan, Program *program);
void mark_fixed_sides(Plan *plan, Program *program);

/* buffers.c and extents.c */
void seat_arrays(Plan *plan, Program *program);
void measure_extents(Plan *plan);

/* arrays.c */
int add_array(Plan *plan, Array array);
int add_temporary(Plan *plan, const char *name, const char *stem);
int level_array(Plan *plan, const Level *level);
int data_array(Plan *plan, int file);

/* actions.c */
/* Every node of the values once, arguments first. */
Exprs assignments_nodes(Assignments assignments);
/* Operations at each point, a slow one counting as several and a multiplication that feeds a sum as
 * none. */
int cost_of_nodes(Exprs nodes);
int cost_of_node(const Expr *e);
bool calls_libm(const Expr *e);
/* What compares, rounds or has a bounded domain must see the very number that the file's formula
 * gives. */
bool needs_exact_arguments(const Expr *e);
static inline bool varies_in_space(const Expr *e) { return e->traits & VARIES_IN_SPACE; }
/* Whether its value may differ from step to step. */
bool varies_in_time(const Plan *plan, const Expr *e);
void note_tuning(Plan *plan, const Program *program, const char *format, ...) PRINTF_LIKE(3);

#endif
