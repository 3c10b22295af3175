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
} Rule;

typedef enum {
    ROLE_PAST,  /* known before the step: the level held, or an older one */
    ROLE_STAGE, /* lives within the step */
    ROLE_NEW,   /* held after it */
} Role;

typedef struct Level {
    int field;
    Tag tag;
    Offset half; /* 1 on each axis where it lives on half points */
    Role role;
    int age;                          /* of a past level: 0 if it is the one held */
    const char *name;                 /* "u[n+½]" */
    Box open;                         /* where its equation gives it */
    LIST(Rule) rules;                 /* in the order in which they are applied */
    Box wrapped;                      /* what is read of it across periodic ends */
    const char *derived[MAX_AXES][2]; /* for ORIGIN_DERIVED, the stage in terms of other levels */
} Level;

typedef LIST(Level *) Levels;

typedef enum { BY_DEFAULT, BY_JACOBI, BY_GAUSS_SEIDEL, BY_SOR } Iteration;

/* One scalar equation: residual = 0. Offsets count from the unknown's points, and every read has
 * its tag. */
typedef struct {
    Level *unknown;
    Expr *residual; /* linear in the unknowns of its equation; operators are expanded */
    Expr *written;  /* the same with its operators, and so its products, as in the file */
} Entry;

typedef struct {
    Span span;
    LIST(Entry) entries; /* solved together */
    Expr *where;         /* NULL without one; offsets count as in the first entry */
    bool otherwise;
    Iteration by;
    Expr *tolerance, *relaxation; /* NULL if not given */

    /* Set only among a block's `solves`. */
    const char *remark; /* how it came from the file's equation, or NULL */
    Expr *guess;        /* of a single entry, if iterations do not start from the level held */
    Expr *forbidden;    /* a condition under which a point reads one that is defined later */
    bool edges_only;    /* only points near the boundary are ever read, to `edge_depth` from it */
    int edge_depth;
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
    bool step_varies; /* Δt is found anew before each step */
    Expr *until;
    LIST(Field) fields;
    LIST(DataFile) files;
    LIST(Pde) pdes;
    Exprs lets; /* the EXPR_NAMED node of each scalar `let` without arguments */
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

#endif
