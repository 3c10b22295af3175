/* A formula or a piece of prose as it is to be set: what the three renderers read. */
#ifndef REPORT_FORMULA_H
#define REPORT_FORMULA_H

#include "algebra/rewrite.h"
#include "report/document.h"

typedef enum {
    MATH_ROW,      /* parts */
    MATH_NAME,     /* text */
    MATH_FUNCTION, /* text, upright */
    MATH_NUMBER,   /* text */
    MATH_SIGN,     /* text, with no space around it */
    MATH_BINARY,   /* text: + − and their like; a line may break before it */
    MATH_RELATION, /* text; so may it before this */
    MATH_COMMA,    /* text */
    MATH_TIMES,    /* between two factors that stand side by side */
    MATH_FRACTION, /* body over below */
    MATH_SCRIPTS,  /* body, with below and above, of which one may be NULL */
    MATH_ROOT,     /* body */
    MATH_HAT,      /* body */
    MATH_FENCE,    /* body between text and closer */
    MATH_MATRIX,   /* parts, in rows of `columns` */
    MATH_PROSE,    /* parts: words, code, and anything else as a formula */
    MATH_WORDS,    /* text */
    MATH_CODE,     /* text */
} MathKind;

struct Math {
    MathKind kind;
    const char *text, *closer;
    Math *body, *below, *above;
    Maths parts;
    int columns;
    const char *plain; /* if set, what a terminal shows instead */
};

typedef struct {
    Expr *e;
    Math *shown;
} Alias;

/* What is needed to make formulas. */
typedef struct {
    Arena *arena;
    const Model *model;
    LIST(Alias) aliases;
} Notation;

/* Control characters and bytes that are not UTF-8 are replaced. */
Math *math_leaf(Arena *arena, MathKind kind, const char *text);
Math *math_row(Arena *arena);
/* A row that is added is spliced in. */
void math_add(Arena *arena, Math *row, Math *part);
Math *math_fraction(Arena *arena, Math *over, Math *under);
Math *math_scripts(Arena *arena, Math *body, Math *below, Math *above);
/* `kind` is a root or a hat. */
Math *math_around(Arena *arena, MathKind kind, Math *body);
Math *math_fence(Arena *arena, const char *opener, Math *body, const char *closer);
Math *math_real(Arena *arena, double value);
/* "μx" and "u_xx" get their subscripts. */
Math *math_name(const Notation *notation, const char *name);
/* An index such as j−½; `name` may be NULL for the shift alone. */
Math *math_index(const Notation *notation, const char *name, Ratio shift);

/* A row of one part is that part. */
Math *math_only(Math *math);
/* Whether it has a + or − outside all brackets, a leading one included. */
bool math_is_sum(Math *math);
bool math_is_tall(const Math *math);
/* (a_x)² as a_x², for renderers that stack scripts. */
Math math_merge_scripts(const Math *scripts);

/* Takes the next character off a string; a byte that is not UTF-8 gives U+FFFD. */
int take_character(const char **text);
bool is_greek(int character);

Math *math_of_expr(const Notation *notation, Expr *e);
/* Also of an EXPR_NAMED, if its name and indices can say what it is. */
Math *math_of_leaf(const Notation *notation, Expr *e);
bool let_has_name(const Notation *notation, Expr *e);
/* The formats of document.h. */
Math *math_of_format(const Notation *notation, bool is_prose, const char *format, va_list *values);

/* On one line, in Unicode. */
const char *math_as_text(Arena *arena, const Math *math);

/* Widths are in characters. */
typedef double (*Measure)(Arena *arena, const Math *math);
double math_typeset_width(Arena *arena, const Math *math);

/* Rows that are no wider than `width`, where that can be done. */
Maths math_break(Arena *arena, const Math *math, double width, Measure measure);

#endif
