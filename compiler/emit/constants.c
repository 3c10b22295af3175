/* The functions that deal in single numbers: params, steps, checks, and each step's constants. */
#include "algebra/rewrite.h"
#include "emit/writer.h"
#include "model/print.h"

/* A value that no expression names. */
static Expr *end_of_axis(Graph *graph, int axis, int end) {
    return expr_symbol(graph, arena_printf(graph_arena(graph), "end %d of axis %d", end, axis));
}

/* In the order that the runtime expects. */
void declare_values(Writer *writer) {
    const Model *model = writer->model;
    Graph *graph = model->graph;
    EACH (i, model->params)
        writer_value(writer, expr_leaf(graph, EXPR_PARAM, i), model->params.items[i].name);
    for (int a = 0; a <= TIME_AXIS; a++) {
        const char *name = model->axes[a].name ? model->axes[a].name : "unused";
        writer_value(writer, end_of_axis(graph, a, 0),
                     arena_printf(writer->arena, "%s_from", name));
        writer_value(writer, end_of_axis(graph, a, 1), arena_printf(writer->arena, "%s_to", name));
        writer_value(
            writer, expr_leaf(graph, EXPR_CELLS, a),
            arena_printf(writer->arena, "%s_%s", name, a == TIME_AXIS ? "steps" : "cells"));
        writer_value(writer, expr_leaf(graph, EXPR_STEP, a),
                     model->axes[a].name ? arena_printf(writer->arena, "d%s", name)
                                         : "unused_step");
    }
    EACH (i, writer->plan->arrays) {
        const Array *array = &writer->plan->arrays.items[i];
        if (array->kind == ARRAY_NUMBER)
            writer->array_tags[i] =
                writer_value(writer, array_read(writer->plan, i, NULL), array->stem);
    }
    writer->first_constant = writer->values.members.count;
}

static Body scalar_body(Writer *writer) {
    Body body = body_new(writer);
    body.computes_constants = true;
    return body;
}

static void write_function(Body *body, const char *comment, const char *head, const char *tail) {
    Text *out = &body->writer->functions;
    text_put(out, "\n");
    put_comment(out, 0, "%s", comment);
    put_line(out, 0, "static %s {", head);
    if (!body->uses_frame) put_line(out, 1, "(void)frame;");
    text_put(out, text_string(&body->parts[0]));
    if (tail) put_line(out, 1, "%s", tail);
    put_line(out, 0, "}");
}

const char *write_formula(Writer *writer, const char *name, const char *comment, Expr *e) {
    Body body = scalar_body(writer);
    body_count_uses(&body, e);
    const char *result = arena_printf(writer->arena, "return %s;", body_expr(&body, e));
    name = claim_identifier(&writer->identifiers, name);
    write_function(&body, comment,
                   arena_printf(writer->arena, "double %s(const FdsFrame *frame)", name), result);
    return name;
}

static void assign(Body *body, const char *guard, Expr *target, Expr *value) {
    const char *code = body_expr(body, value);
    put_line(&body->parts[0], 1, "%sframe->value[%s] = %s;", guard,
             writer_value(body->writer, target, NULL), code);
    body->uses_frame = true;
}

static void write_definitions(Writer *writer) {
    const Model *model = writer->model;
    Body body = scalar_body(writer);
    if (!model->params.count) put_line(&body.parts[0], 1, "(void)given;");
    EACH (i, writer->plan->definitions)
        body_count_uses(&body, writer->plan->definitions.items[i].value);
    EACH (i, writer->plan->definitions) {
        const Definition *definition = &writer->plan->definitions.items[i];
        const char *tag = writer_value(writer, definition->leaf, NULL);
        assign(&body,
               definition->leaf->kind == EXPR_PARAM
                   ? arena_printf(writer->arena, "if (!given[%s]) ", tag)
                   : "",
               definition->leaf, definition->value);
    }
    for (int a = 0; a <= TIME_AXIS; a++)
        for (int end = 0; end < 2 && model->axes[a].name; end++)
            assign(&body, "", end_of_axis(model->graph, a, end),
                   end ? model->axes[a].to : model->axes[a].from);
    write_function(&body, "The params that `--set` has left alone, and the grid.",
                   "void define_values(const FdsFrame *frame, const bool *given)", NULL);
}

static bool is_late(const Writer *writer, const Expr *e) {
    return e->traits & HOLDS_REDUCE || (e->traits & HOLDS_DT && writer->plan->clock);
}

static void write_checks(Writer *writer) {
    Body body = scalar_body(writer);
    bool uses_late = false, uses_error = false;
    EACH (i, writer->plan->requirements) {
        const Requirement *requirement = &writer->plan->requirements.items[i];
        /* fdsc has seen to those of plain numbers. */
        if (!(requirement->holds->traits & (HOLDS_PARAM | HOLDS_REDUCE))) continue;
        const char *holds = body_expr(&body, requirement->holds), *shown[2];
        for (int k = 0; k < 2; k++)
            shown[k] = requirement->shown[k] ? body_expr(&body, requirement->shown[k]) : "0";
        uses_late |= is_late(writer, requirement->holds);
        uses_error = true;
        put_line(&body.parts[0], 1, "if (%s!(%s))",
                 is_late(writer, requirement->holds) ? "late && " : "", holds);
        put_line(&body.parts[0], 2, "return fds_refuse(error, &%s, %s, %s, %s);",
                 writer_place(writer, requirement->span),
                 c_string(writer->arena, requirement->message), shown[0], shown[1]);
    }
    if (!uses_late) put_line(&body.parts[0], 1, "(void)late;");
    if (!uses_error) put_line(&body.parts[0], 1, "(void)error;");
    write_function(&body, "What must hold of them.",
                   "FdsStatus check_values(const FdsFrame *frame, bool late, FdsError *error)",
                   "return FDS_OK;");
}

void write_constants(Writer *writer) {
    write_definitions(writer);
    write_checks(writer);
    Body body = scalar_body(writer);
    const Exprs values = writer->values.members;
    for (int i = writer->first_constant; i < values.count; i++)
        body_count_uses(&body, values.items[i]);
    for (int i = writer->first_constant; i < values.count; i++)
        assign(&body, "", values.items[i], values.items[i]);
    write_function(&body, "What is the same at every point of a step.",
                   "void begin_step(const FdsFrame *frame)", NULL);
}
