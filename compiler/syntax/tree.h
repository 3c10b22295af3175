/* The syntax tree: what a file says, with every spelling reduced to one. */
#ifndef SYNTAX_TREE_H
#define SYNTAX_TREE_H

#include "base/source.h"

#include <stdbool.h>

typedef enum {
    NODE_NUMBER, /* text: ASCII, as "12", ".5", "1e-3", or "1/2" for a fraction sign */
    NODE_NAME,   /* text: normalized, as "μx", "φ0", "Δt", "δ0x", "D₊x", "u_xx", "π", "pi" */
    NODE_STRING, /* text: without the quotes */
    NODE_STAR,   /* an index `*`, `**` or `*2`; stars: which */
    NODE_GROUP,  /* (child) */
    NODE_LIST,   /* [children] */
    NODE_RANGE,  /* first..last */
    NODE_INDEXED, /* first[others] */
    /* text(children), where text is a `let` with arguments or a built-in function that no
     * declaration hides. Any other name before a bracket is a product. √x is sqrt(x), ∂x(e) is
     * diff(e, x), and sin²(x) is a power of a call. */
    NODE_CALL,
    NODE_SUM,     /* children joined by PLUS or MINUS; a leading sign is the first one's joint */
    NODE_PRODUCT, /* two or more children, flat, because an operator acts on the rest of its term */
    NODE_POWER,   /* first^second */
    NODE_COMPARE, /* text: "<", "<=", ">", ">=", "==" or "!=" */
    NODE_NOT,
    NODE_AND, /* two children, as has NODE_OR */
    NODE_OR,
} NodeKind;

/* How a child of a sum or product is tied to what stands before it. */
typedef enum {
    JOINT_NONE,
    JOINT_PLUS,
    JOINT_MINUS,
    JOINT_TIMES,
    JOINT_DIVIDE,
    JOINT_SPACED, /* side by side, with a space */
    JOINT_TIGHT,  /* side by side, without */
} Joint;

typedef struct Node Node;
typedef LIST(Node *) Nodes;

struct Node {
    NodeKind kind;
    Joint joint;
    Span span;
    const char *text;
    int stars;
    bool is_sign; /* a call written √ or ∂, which no declaration hides */
    Nodes children;
};

/* `param a = 1`, `let Q(τ) = …`, `field H[n−½, j+½]`: one entry for each name declared. */
typedef struct {
    Node *name;
    Nodes arguments; /* a let's argument names, or a field's indices */
    Node *value;
} Declaration;

/* A `grid` or `time` line. What it leaves out is NULL. */
typedef struct {
    Span span;
    Node *name, *index, *from, *to;
    Node *count; /* `cells` or `steps`; exactly one of count and step is given */
    Node *step;
    bool periodic, centred;
    Node *centred_at; /* `centred` is false if this is given */
    Node *until;
} AxisLine;

/* `left = right` and the clauses that follow it. What it leaves out is NULL. */
typedef struct {
    Span span; /* of `left = right` alone */
    Node *left, *right;
    Node *where;
    bool otherwise;
    Node *by; /* a name, not checked; in `at`, it belongs to the one condition that it follows */
    Node *by_argument;
    Node *tol;
} EquationLine;

typedef LIST(EquationLine) EquationLines;

typedef struct {
    Span span;
    Node *axis, *end; /* both NULL for `boundary` */
} SideName;

typedef struct {
    Span span;
    LIST(SideName) sides;
    EquationLines conditions;
} AtLine;

typedef enum { BLOCK_STEP, BLOCK_START, BLOCK_SOLVE } BlockKind;

typedef struct {
    BlockKind kind;
    Span span;   /* of the keyword */
    Node *by;    /* the name in `step by rk4`, not checked */
    Node *steps; /* the count in `start steps 2` */
    EquationLines equations;
} BlockLines;

/* Each list is in the order of the file. A block's lets are among `lets`. */
typedef struct {
    LIST(Declaration) params, lets, fields;
    LIST(AxisLine) grids, times;
    EquationLines initials, exacts, pdes;
    LIST(AtLine) ats;
    LIST(BlockLines) blocks;
} Tree;

#endif
