/* How a model is computed: programs of loops and solves over arrays.
 *
 * Expressions here have no reads, loads or reductions, only EXPR_STORED, whose `which` is an array
 * and whose offsets are whole. Offsets of coordinates count from the loop's whole index. */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include "model/model.h"

typedef enum {
    ARRAY_LEVEL,
    ARRAY_TEMPORARY,
    ARRAY_TABLE,  /* values of a formula, over some of the axes */
    ARRAY_DATA,   /* a loaded file */
    ARRAY_NUMBER, /* the result of a reduction */
} ArrayKind;

typedef struct {
    ArrayKind kind;
    const char *name; /* for people: "u[n+½]" */
    const char *stem; /* for C, though it may still hold Greek: "u_half" */
    unsigned traits;
    const Level *level;
    int file;
    /* Of a table. Its traits give the axes that index it; on the others its box is one point thick.
     */
    Expr *formula;
    Box box;
} Array;

typedef struct {
    int array;
    Expr *value;
    int fixed; /* if not 0, it numbers a value that is the same in every step */
} Assignment;

typedef LIST(Assignment) Assignments;

typedef struct {
    int component;
    int offset[MAX_AXES];
    Expr *weight;
} Tap;

/* Rows of a system: an entry of the equation, or one of the rules. */
typedef struct {
    int component;
    Box box;
    const Rule *rule;
    LIST(Tap) taps;
} Group;

typedef struct {
    const Level *level;
    int array, guess; /* the guess is -1 for zero */
    Expr *term_size; /* of the right side before it cancels, if the unknown may float by a constant;
                        else NULL */
} Component;

typedef enum {
    METHOD_LINES,
    METHOD_SWEEP,
    METHOD_GENERAL,
    METHOD_JACOBI,
    METHOD_GAUSS_SEIDEL,
    METHOD_SOR
} Method;

typedef struct {
    Method method;
    int axis; /* of the lines */
    bool moves;
    LIST(Component) components;
    LIST(Group) groups;
} System;

typedef enum { ACTION_LOOP, ACTION_WRAP, ACTION_SOLVE, ACTION_REDUCE, ACTION_GUARD } ActionKind;

typedef enum { LOOP_EQUATION, LOOP_RIGHT_SIDE, LOOP_RULE, LOOP_RULE_DATA, LOOP_HELPER } LoopPurpose;

typedef struct {
    ActionKind kind;
    Box box;
    const Equation *equation; /* NULL if it serves none */
    /* Of a loop. All values of a point are found before any is stored. */
    Assignments assignments;
    LIST(const Equation *) also; /* further ones that it serves */
    LoopPurpose purpose;
    bool is_idle; /* it would copy a buffer onto itself */
    int vectors;  /* how many its rows take at a time; 0 leaves that to the C compiler */
    const Rule *rule;
    /* Of the others. */
    int array, axis;
    System *system;
    Reduction reduction;
    int number; /* the array of kind ARRAY_NUMBER that takes the result */
    Offset half;
    const char *message;
} Action;

typedef LIST(Action) Actions;

typedef struct {
    int array, buffer;
} Seat;

typedef struct {
    const char *name;
    const Block *block;
    bool advances; /* it replaces the state */
    bool repeats;  /* it takes steps, and so is worth tuning */
    Actions actions;
    Expr *result;
    int output; /* the array that an exact solution is left in; else -1 */
    LIST(Seat) seats;
    LIST(int) outcome; /* the buffer of each level of the state, afterwards */
} Program;

typedef struct {
    const Model *model;
    Arena *arena;
    bool is_plain, on_ranks;
    LIST(Array) arrays;
    LIST(Program *) programs; /* all of those below */
    Program *clock, *initial, *start, *step;
    Program **exact; /* by field */
    /* The model's, with each reduction made a number of the clock program. */
    LIST(Definition) definitions;
    LIST(Requirement) requirements;

    int buffer_count;
    int halo[MAX_AXES], depth[MAX_AXES], aligned_index;
    int table_reach[MAX_AXES]; /* the greatest offset at which a table, data or a coordinate is read
                                */
    bool reads_half_points[MAX_AXES], reads_index[MAX_AXES];
    LIST(const char *) tunings; /* what the tuning passes did, in words */
} Plan;

/* The plain plan is the obvious loops, untuned. NULL after errors. */
Plan *plan_build(const Model *model, bool plain);

/* Makes it a plan for MPI, which changes no loop. What has no meaning there is an error. */
void plan_for_ranks(Plan *plan);

/* The folders of runtime/ that the solver needs besides engine and shell, ending in NULL. */
const char *const *plan_runtime_parts(const Plan *plan);

/* The offset, in whole steps, may be NULL. */
Expr *array_read(const Plan *plan, int array, const int offset[MAX_AXES]);

/* A level or temporary that an action touches, and the range of its offsets. */
typedef struct {
    int array;
    bool writes;
    Box offsets;
} Access;

typedef LIST(Access) Accesses;

/* Writes first; for a reduction or a guard, the array that it looks at. */
Accesses action_accesses(const Plan *plan, const Action *action);

/* Whether its weights are found again in every step. */
bool system_is_weighed_often(const System *system);

/* Whether it works inside the grid, and not just along a side. */
bool action_fills_grid(const Plan *plan, const Action *action);

/* Arithmetic operations that are done at each point: those of the values that vary in space. */
int assignments_operations(Assignments assignments);

/* A field's points, and the ghosts that its conditions give. */
Box plan_field_extent(const Plan *plan, int field);

#endif
