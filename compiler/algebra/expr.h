/* One graph of expressions. Equal subexpressions are one node, so pointers compare them.
 *
 * Constructors fold numbers and drop zeros and ones, and otherwise keep the form that the user
 * wrote. */
#ifndef ALGEBRA_EXPR_H
#define ALGEBRA_EXPR_H

#include "base/diagnostics.h"
#include "base/functions.h"

#include <flint/fmpq.h>
#include <stdint.h>

/* When optimizing, gcc takes a pointer to a fraction for one to its numerator, which comes first.
 */
#if __GNUC__ >= 11 && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

/* Space axes are 0 to 2. Where time is one more axis, it is TIME_AXIS. */
enum { MAX_AXES = 3, TIME_AXIS = 3 };

/* A shift in space, in half steps. */
typedef struct {
    int half[MAX_AXES];
} Offset;

/* A small fraction in lowest terms, with den > 0. */
typedef struct {
    int num, den;
} Ratio;

typedef enum {
    TAG_NONE,  /* no index yet; in a steady problem, the field itself */
    TAG_TIME,  /* u[n + time] */
    TAG_STAR,  /* u[*number] */
    TAG_STAGE, /* a value of the field that `step by` makes, at n + time */
    TAG_SLOPE, /* a u_t that `step by` makes, at n + time */
    TAG_INNER, /* made by the model: between two factors, a part of a `where` group, a copy */
} TagKind;

/* Which level of a field is meant. */
typedef struct {
    TagKind kind;
    int number;
    Ratio time;
} Tag;

typedef enum {
    /* Leaves. `which` is the param, axis, field or file. */
    EXPR_NUMBER,
    EXPR_PI,
    EXPR_PARAM,
    EXPR_STEP,       /* Δx, or Δt for TIME_AXIS */
    EXPR_CELLS,      /* the count of cells, or of steps for TIME_AXIS */
    EXPR_COORDINATE, /* at `offset`; t for TIME_AXIS, where a shift adds a multiple of Δt instead */
    EXPR_INDEX,      /* likewise */
    EXPR_READ,       /* a field, with `tag`, `offset` and `derivative` */
    EXPR_LOAD,       /* with `offset` */
    EXPR_HOLE,       /* what an operator will act on, at `offset` */
    EXPR_SYMBOL,     /* a constant known by `name` alone, for whoever needs one more variable */
    EXPR_STORED,     /* what a plan has stored: `which`, at `offset`, varying as `traits` says */
    /* The others have `args`. */
    EXPR_NAMED, /* a `let`: its one argument, and `name` */
    EXPR_APPLY, /* an operator, which is an expression in holes, acting on a value or an operator */
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_NEGATE,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_POWER,
    EXPR_CALL, /* `which` is the Function */
    EXPR_IF,
    EXPR_REDUCE, /* over the whole grid; `which` is the Reduction */
    /* Conditions. a > b is b < a. */
    EXPR_LESS,
    EXPR_LESS_EQUAL,
    EXPR_EQUAL,
    EXPR_EVEN,
    EXPR_ODD,
    EXPR_NOT,
    EXPR_AND,
    EXPR_OR,
} ExprKind;

typedef enum { REDUCE_MAX, REDUCE_MIN, REDUCE_INTEGRAL } Reduction;

/* What an expression holds, as bits. Bit a, for a space axis, says that it varies along it. */
enum {
    VARIES_IN_SPACE = 7,
    HOLDS_TIME = 1 << 3, /* t or the time index */
    HOLDS_READ = 1 << 4, /* also inside a reduction */
    HOLDS_HOLE = 1 << 5, /* not counting those of an operator that has been applied */
    HOLDS_DT = 1 << 6,
    HOLDS_LOAD = 1 << 7,
    HOLDS_REDUCE = 1 << 8,
    HOLDS_APPLY = 1 << 9,
    HOLDS_NAME = 1 << 10,
    HOLDS_DERIVATIVE = 1 << 11, /* of a field */
    HOLDS_PARAM = 1 << 12,      /* a param, a step, a count or a symbol */
};

typedef struct Graph Graph;
typedef struct Expr Expr;
typedef LIST(Expr *) Exprs;

/* Never changed once made. */
struct Expr {
    ExprKind kind;
    int which;
    Offset offset;
    Tag tag;
    int derivative[MAX_AXES + 1];
    const char *name;
    fmpq_t number;
    int arity;
    Expr *args[3];

    Graph *graph;
    int id; /* in the order of making, so a node's is above its arguments' */
    int depth;
    unsigned traits;
    uint64_t fingerprint; /* see expr_same */
    Expr *next_in_bucket;
    /* The exceptions: expr_evaluate's value of it, and the last walk that came by. */
    double scratch;
    uint64_t walk;
};

/* Past a limit on size, depth or digits, a constructor gives an error at the graph's place and
 * bails. */
Graph *graph_new(Diagnostics *diag, int dims);
void graph_free(Graph *graph);
/* Frees the pools of numbers that this thread has used. Call it before the thread ends. */
void algebra_end_thread(void);
Arena *graph_arena(const Graph *graph);
Diagnostics *graph_diagnostics(const Graph *graph);
void graph_set_place(Graph *graph, Span span);
Span graph_place(const Graph *graph);
/* While a graph is frugal, its limits on size are lower, so that what cannot fit is refused soon.
 */
void graph_set_frugal(Graph *graph, bool is_frugal);

/* A number for a node's `walk` that none has yet. */
uint64_t graph_new_walk(Graph *graph);

/* For passes that take memory without making nodes. */
void graph_check_size(Graph *graph);

Expr *expr_int(Graph *graph, long value);
Expr *expr_ratio(Graph *graph, long num, long den);
Expr *expr_number(Graph *graph, const fmpq_t value);
/* Digits as the scanner gives them: "12", ".5", "1e-3", "1/2". */
Expr *expr_decimal(Graph *graph, const char *text);
/* A leaf that needs no more than `which`, with no offset. */
Expr *expr_leaf(Graph *graph, ExprKind kind, int which);
Expr *expr_read(Graph *graph, int field, Tag tag, Offset offset);
Expr *expr_hole(Graph *graph, Offset offset);
Expr *expr_symbol(Graph *graph, const char *name);
/* The node that `pattern` describes, unsimplified: often a copy of a leaf with a member changed. */
Expr *expr_like(Expr pattern);

Expr *expr_add(Expr *a, Expr *b);
Expr *expr_subtract(Expr *a, Expr *b);
Expr *expr_negate(Expr *a);
Expr *expr_multiply(Expr *a, Expr *b);
Expr *expr_divide(Expr *a, Expr *b);
Expr *expr_power(Expr *base, Expr *exponent);
Expr *expr_named(const char *name, Expr *value);
Expr *expr_apply(Expr *operator_, Expr *operand);
Expr *expr_call(Function function, Expr *a, Expr *b);
Expr *expr_if(Expr *condition, Expr *then, Expr *otherwise);
Expr *expr_reduce(Reduction reduction, Expr *a);
/* `kind` is one of the conditions; b is NULL for those of one argument. */
Expr *expr_condition(ExprKind kind, Expr *a, Expr *b);
/* A node like `e` over other arguments. */
Expr *expr_rebuild(Expr *e, Expr *const args[3]);

/* Whether the two are equal as rational functions of their leaves and calls. Each node carries its
 * value modulo a 61-bit prime at a fixed arbitrary point, so this is immediate, and wrong about
 * once in 10¹⁶. An applied operator counts as a call: expand it first. */
bool expr_same(const Expr *a, const Expr *b);
bool expr_is_zero(const Expr *e);
/* Whether it is the same as a fraction of two-digit numbers. */
bool expr_is_constant_ratio(const Expr *e, Ratio *out);

bool expr_is_condition(const Expr *e);
/* Whether it is this very number. */
bool expr_is_int(const Expr *e, long value);
/* Whether it is a number with a small numerator and denominator. */
bool expr_as_ratio(const Expr *e, Ratio *out);
/* What the names around it stand for. */
Expr *expr_unwrap(Expr *e);

Ratio ratio_of(long num, long den);
Ratio ratio_add(Ratio a, Ratio b);
Ratio ratio_subtract(Ratio a, Ratio b);
Tag tag_at(Ratio time);
bool tag_equal(Tag a, Tag b);
Offset offset_along(int axis, int half);
Offset offset_add(Offset a, Offset b);
Offset offset_negate(Offset a);
bool offset_equal(Offset a, Offset b);
bool offset_is_zero(Offset a);

#endif
