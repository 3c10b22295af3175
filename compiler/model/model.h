/* What a file means. The plan and the analysis both read this, and nothing else of the file. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "algebra/expr.h"
#include "model/box.h"
#include "syntax/tree.h"

typedef struct {
    const char *name;
    Span span;
    Expr *value; /* the default; it may hold other params */
} Param;

/* A space axis, or time. */
typedef struct {
    const char *name;
    const char *index; /* NULL if the file names none */
    Span span;
    Expr *from, *to;
    Expr *count, *step; /* as written; one of them is NULL */
    bool periodic;
    bool centred[2]; /* that end lies half a step outside the whole points */
    const char *end_text[2];
} Axis;

typedef struct {
    const char *name;
    Span span;
    Offset half; /* 1 on each axis where it lives on half points */
    Ratio held;  /* the level held between steps is n + held */
    int history; /* how many older levels a step reads */
    /* Formulas of the field's own point, and of t at the level's own time. Either may be NULL. */
    Expr *initial, *exact;
    Span initial_span, exact_span;
} Field;

typedef struct {
    const char *path;
    Span span;
} DataFile;

typedef enum { RULE_VALUE, RULE_GHOST, RULE_ONE_SIDED, RULE_CLOSURE } RuleKind;

/* Where a level's boundary values on one side come from: for a stage, the language's four rules. */
typedef enum {
    ORIGIN_NONE,    /* nothing is set there */
    ORIGIN_WRITTEN, /* a condition for this level alone */
    ORIGIN_DERIVED, /* the step's own equations */
    ORIGIN_FIELD,   /* the field's condition */
} Origin;

/* A boundary condition as it applies to one level: it gives one layer of points or ghosts. */
typedef struct {
    RuleKind kind;
    Origin origin;
    int axis, end;
    int statement; /* of two rules for one point, that of the later statement wins */
    Span span;
    Box box;
    Expr *residual; /* = 0, linear in the level; offsets count from the point given, whose weight is
                       not 0 */
    Expr *stated;   /* = 0, as written, with derivatives; offsets count from the boundary. NULL if
                       derived. */

    /* Of a derived rule: the stage in terms of other levels, and the rule that holds instead, if
     * any, where that reads what nothing covers. */
    Expr *relation, *fallback;
    Box valid;
    bool uses_data; /* the relation holds on the boundary alone */
} Rule;

typedef LIST(Rule) Rules;

typedef enum {
    ROLE_PAST,  /* known before the step: the level held, or an older one */
    ROLE_STAGE, /* lives within the step */
    ROLE_NEW,   /* held after it */
} Role;

/* Points of a level that something reads. */
typedef struct {
    Box box;
    Span span;
    const char *name;           /* of the level, as its reader knows it */
    const struct Level *reader; /* whose equation or rule reads it; NULL for any other use */
    bool is_reduced;            /* it is read for a value over the whole grid */
} Need;

typedef LIST(Need) Needs;

typedef struct Level {
    int field;
    Tag tag;
    Offset half; /* 1 on each axis where it lives on half points */
    Role role;
    int age;          /* of a past level: 0 if it is the one held */
    const char *name; /* "u[n+½]" */
    Box open;         /* where its equation gives it */
    Rules rules;      /* in the order in which they are applied */
    Box wrapped;      /* what is read of it, if that crosses periodic ends; else empty */

    /* While the model is built. */
    int position; /* of its equation among the block's solves; -1 if it is past */
    Box reach;    /* how far its points and ghosts extend */
    bool stands_for_field;
    Needs needs;
} Level;

typedef LIST(Level *) Levels;

typedef enum { BY_DEFAULT, BY_JACOBI, BY_GAUSS_SEIDEL, BY_SOR } Iteration;

/* One scalar equation: residual = 0. Offsets count from the unknown's points, and every read has
 * its tag. */
typedef struct {
    Level *unknown;
    Expr *residual; /* linear in the unknowns of its equation; operators are expanded */
    Expr *written;  /* the same with its operators, and so its products, as in the file */
    Expr *where;    /* the equation's, with offsets as in this entry */
    Offset placed;  /* from the unknown's point to the index as the file writes it */
} Entry;

/* An error that shows only at run time: no point of the box may meet the condition. */
typedef struct {
    Box box;
    Offset half;
    Expr *condition;
    const char *message;
} Guard;

typedef struct {
    Level *level;
    const Rule *rule;
} Fill;

typedef struct {
    Span span;
    LIST(Entry) entries; /* solved together */
    Expr *where;         /* NULL without one; offsets count as in the first entry */
    bool otherwise;
    Iteration by;
    Expr *tolerance, *relaxation; /* NULL if not given */

    /* Set only among a block's `solves`. */
    const char *remark;  /* how it came from the file's equation, or NULL */
    bool is_written_out; /* the file has no equation for its unknown: it is a factor, a part or a
                            copy */
    Expr *guess;         /* of a single entry, if iterations do not start from the level held */
    LIST(Guard) guards;
    bool edges_only; /* it is read near the boundary alone, and computed on `pieces` */
    Boxes pieces;
    LIST(Fill) fills; /* the unknowns' rules, in the order in which they are applied */
} Equation;

typedef LIST(Equation *) Equations;

typedef struct {
    Span span;
    const char *method; /* of `step by`, or NULL */
    Levels levels;
    /* The scheme as the file states it, in order, with `step by` written out as stages. */
    Equations equations;
    /* The same as it is computed: one equation a factor, and `where` turned into masks. */
    Equations solves;
} Block;

/* What must hold of the params: checked by fdsc, and again when a solver starts. */
typedef struct {
    Span span;
    Expr *holds;
    const char *message; /* with a %s for each of `shown` */
    Expr *shown[2];
} Requirement;

/* A param, a count or a step, and its value unless `--set` gives one. */
typedef struct {
    Expr *leaf, *value;
} Definition;

typedef struct {
    Expr *residual; /* = 0, in reads with derivatives and no tag */
    Span span;
} Pde;

typedef struct {
    Arena *arena;
    Diagnostics *diag;
    Graph *graph;
    const Tree *tree;

    LIST(Param) params;
    int dims;
    Axis axes[MAX_AXES + 1]; /* time is axes[TIME_AXIS] */
    bool steady;
    bool step_varies;  /* Δt is found anew before each step */
    Span earlier_time; /* where a formula is taken before the level held; empty if none is */
    Expr *until;
    /* Each after those that it holds. A varying Δt is not among them; a fixed one may hold a
     * reduction. */
    LIST(Definition) definitions;
    LIST(Field) fields;
    LIST(DataFile) files;
    LIST(Pde) pdes;
    uint64_t identity; /* of what the file says, whatever its spelling and its params' defaults */
    Exprs lets;        /* the EXPR_NAMED node of each scalar `let` without arguments */
    LIST(Requirement) requirements;

    Block *initial; /* gives each field its first level, as ROLE_NEW */
    Block *start;   /* NULL without one */
    Expr *start_steps;
    Block *step; /* or the `solve` block */
} Model;

/* NULL after errors. */
Model *model_build(Diagnostics *diag, const Tree *tree);
void model_free(Model *model);

/* The level that a read means, in an expression whose offsets count from points that are `half`; or
 * NULL. */
Level *block_level_of(const Block *block, const Expr *read, Offset half);

/* That read's offset in the level's own indices. */
void level_index_offset(const Level *level, const Expr *read, Offset half, int offset[MAX_AXES]);

/* All points of a level that lives on `half`, those on the boundary included. */
Box model_points(const Model *model, Offset half);

/* The points over which a reduction runs. */
Offset block_reduction_half(const Block *block, Expr *reduction);

/* The entry's reads of the equation's unknowns. */
Exprs equation_unknown_reads(const Equation *equation, const Entry *entry);

/* The axes along which an equation ties its unknowns' points together, as bits. */
unsigned equation_axes(const Equation *equation);

/* The last whole index of an axis. */
Expr *model_last_index(const Model *model, int axis);

#endif
