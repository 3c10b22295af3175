/* The state of one output file, and of one function in it. */
#ifndef EMIT_WRITER_H
#define EMIT_WRITER_H

#include "emit/lines.h"
#include "emit/names.h"

typedef struct {
    const char *body, *name;
} Written;

typedef struct {
    const Plan *plan;
    const Model *model;
    Arena *arena;
    Identifiers identifiers;
    const char *indices[MAX_AXES];
    const char **array_words, **array_tags; /* by array; a number has a tag among the values */

    ExprSet values; /* what each entry of frame->value holds */
    LIST(const char *) value_tags;
    int first_constant; /* the values from here on are set for each step */

    Text places, functions;
    LIST(Span) place_spans;
    LIST(const char *) place_names;
    LIST(Written) kernels;
    bool uses_in_box;
    bool is_hot; /* the loops being written run in every step */
} Writer;

/* The enumerator of a value's entry, which is made if need be. */
const char *writer_value(Writer *writer, Expr *e, const char *name);
/* The name of an FdsPlace. */
const char *writer_place(Writer *writer, Span span);
/* `{line, column, "excerpt"}` */
const char *writer_place_initializer(Writer *writer, Span span);
/* `{{1, FDS_LAST - 1}, …}` */
const char *writer_range(const Writer *writer, Box box);

/* The statements of a function: part 0 stands before its loops, and part a + 1 inside that of axis
 * a. */
typedef struct {
    Writer *writer;
    Identifiers identifiers;
    Text parts[MAX_AXES + 1];
    int depths[MAX_AXES + 1];
    bool uses_index[MAX_AXES], uses_frame;
    int vectors;             /* as in Action */
    bool computes_constants; /* else they are read from frame->value */
    ExprSet nodes;
    LIST(int) use_counts;
    ExprSet locals;
    LIST(const char *) local_names;
} Body;

Body body_new(Writer *writer);
/* Call it for every expression of the function before any is written, so that shared parts get
 * names. */
void body_count_uses(Body *body, Expr *e);
/* C for the expression. The locals that it needs are declared first. */
const char *body_expr(Body *body, Expr *e);
/* An array's element at the loop's point. */
const char *body_target(Body *body, int array);

/* kernels.c: each returns the name of the function that it has written. */
const char *write_loop(Writer *writer, const Action *loop);
const char *write_table(Writer *writer, int array);
const char *write_weights(Writer *writer, const Action *solve, const Group *group);

const char *write_term_size(Writer *writer, const Action *solve, int which);

/* programs.c: returns the name of the FdsProgram. */
const char *write_program(Writer *writer, const Program *program);

/* constants.c */
void declare_values(Writer *writer);
/* A function of the frame that returns one number. */
const char *write_formula(Writer *writer, const char *name, const char *comment, Expr *e);
void write_constants(Writer *writer);

#endif
