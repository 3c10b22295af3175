/* The functions that loop over a box, each under the equation that it computes. */
#include "emit/writer.h"
#include "model/print.h"

#include <string.h>

static bool is_thin(Box box, int axis) { return box.bound[axis][0] == box.bound[axis][1]; }

static Body body_over(Writer *writer, Box box) {
    Body body = body_new(writer);
    body.computes_constants = !writer->is_hot;
    for (int a = 0; a < writer->model->dims; a++)
        body.depths[a + 1] = body.depths[a] + !is_thin(box, a);
    return body;
}

static Text *innermost(Body *body) { return &body->parts[body->writer->model->dims]; }
static int innermost_depth(const Body *body) { return body->depths[body->writer->model->dims]; }

static void open_loop(const Body *body, Text *text, int axis) {
    const Writer *writer = body->writer;
    const char *index = writer->indices[axis];
    const int depth = body->depths[axis];
    const bool is_row = axis == writer->model->dims - 1;
    if (is_row && body->vectors) {
        put_line(text, depth, "FDS_FOR_ROW(%s, box.lo[%d], box.hi[%d], %d,", index, axis, axis,
                 body->vectors);
        return;
    }
    if (is_row && writer->is_hot && !writer->plan->is_plain)
        put_line(text, depth, "FDS_VECTOR_LOOP");
    put_line(text, depth, "for (ptrdiff_t %s = box.lo[%d]; %s < box.hi[%d]; %s++) {", index, axis,
             index, axis, index);
}

/* Writes the function, unless one with the same statements has been written. */
static const char *finish(Body *body, Box box, const Text *comment, const char *name,
                          const char *more_parameters) {
    Writer *writer = body->writer;
    const int dims = writer->model->dims;
    Text text = {.arena = writer->arena};
    if (!body->uses_frame) put_line(&text, 1, "(void)frame;");
    bool uses_box = false;
    text_put(&text, text_string(&body->parts[0]));
    for (int a = 0; a < dims; a++) {
        const char *index = writer->indices[a];
        uses_box |= body->uses_index[a] || !is_thin(box, a);
        if (is_thin(box, a) && body->uses_index[a])
            put_line(&text, body->depths[a], "const ptrdiff_t %s = box.lo[%d];", index, a);
        if (!is_thin(box, a)) open_loop(body, &text, a);
        text_put(&text, text_string(&body->parts[a + 1]));
    }
    for (int depth = innermost_depth(body) - 1; depth > 0; depth--)
        put_line(&text, depth, body->vectors && depth == innermost_depth(body) - 1 ? ")" : "}");
    if (!uses_box) put_line(&text, 1, "(void)box;");

    EACH (i, writer->kernels)
        if (strcmp(writer->kernels.items[i].body, text.bytes) == 0)
            return writer->kernels.items[i].name;
    name = claim_identifier(&writer->identifiers, name);
    PUSH(writer->arena, writer->kernels, (Written){text.bytes, name});
    text_printf(&writer->functions, "\n%s", text_string(comment));
    put_line(&writer->functions, 0, "static %svoid %s(const FdsFrame *frame, FdsBox box%s) {",
             writer->is_hot ? "" : "FDS_SELDOM ", name, more_parameters);
    text_printf(&writer->functions, "%s}\n", text.bytes);
    return name;
}

static void write_assignments(Body *body, Assignments assignments) {
    Writer *writer = body->writer;
    const char **targets = NEW_ARRAY(writer->arena, const char *, assignments.count),
               **values = NEW_ARRAY(writer->arena, const char *, assignments.count);
    EACH (i, assignments) {
        targets[i] = body_target(body, assignments.items[i].array);
        body_count_uses(body, assignments.items[i].value);
    }
    EACH (i, assignments) {
        values[i] = body_expr(body, assignments.items[i].value);
        if (assignments.count == 1) continue;
        /* A target may share its buffer with something that another value reads. */
        const char *local = claim_identifier(
            &body->identifiers, arena_printf(writer->arena, "%s_here",
                                             writer->array_words[assignments.items[i].array]));
        put_line(innermost(body), innermost_depth(body), "const double %s = %s;", local, values[i]);
        values[i] = local;
    }
    EACH (i, assignments)
        put_line(innermost(body), innermost_depth(body), "%s = %s;", targets[i], values[i]);
}

static const char *quote(const Writer *writer, Span span) {
    return source_quote(writer->model->diag->source, writer->arena, span);
}

static void comment_on_rule(const Writer *writer, Text *comment, const char *level,
                            const Rule *rule) {
    if (rule->relation)
        put_comment(comment, 0, "%s = %s, from the step's equations, and", level,
                    print_expr(writer->model, rule->relation));
    put_comment(comment, 0, "%s",
                rule->origin || rule->stated ? quote(writer, rule->span)
                                             : "Not read where the equation holds.");
}

static void comment_on_equation(const Writer *writer, Text *comment, const Equation *equation) {
    const Model *model = writer->model;
    if (equation == model->initial->solves.items[0])
        put_comment(comment, 0, "The initial values.");
    else if (equation->is_written_out && !equation->remark)
        put_comment(comment, 0, "%s = 0", print_expr(model, equation->entries.items[0].residual));
    else
        put_comment(comment, 0, "%s", quote(writer, equation->span));
    if (equation->remark) put_comment(comment, 0, "This is %s.", equation->remark);
}

const char *write_loop(Writer *writer, const Action *loop) {
    static const char *const names[] = {"find_%s", "right_side_for_%s", "boundary_of_%s",
                                        "boundary_data_for_%s", "find_%s"};
    static const char *const sentences[] = {
        "Gives %s.", "The right side of the system for %s.", "Gives %s along a side.",
        "The right side of this row of the system for %s.", "Stores %s."};
    const int first = loop->assignments.items[0].array;
    Text comment = {.arena = writer->arena}, targets = {.arena = writer->arena};
    EACH (i, loop->assignments)
        text_printf(&targets, "%s%s", i ? ", " : "",
                    writer->plan->arrays.items[loop->assignments.items[i].array].name);
    if (loop->rule)
        comment_on_rule(writer, &comment, targets.bytes, loop->rule);
    else if (loop->equation)
        comment_on_equation(writer, &comment, loop->equation);
    EACH (i, loop->also) comment_on_equation(writer, &comment, loop->also.items[i]);
    put_comment(&comment, 0, "%s Operations a point: %d.",
                arena_printf(writer->arena, sentences[loop->purpose], targets.bytes),
                assignments_operations(loop->assignments));
    Body body = body_over(writer, loop->box);
    body.vectors = loop->vectors;
    write_assignments(&body, loop->assignments);
    return finish(&body, loop->box, &comment,
                  arena_printf(writer->arena, names[loop->purpose], writer->array_words[first]),
                  "");
}

const char *write_table(Writer *writer, int array) {
    const Array *table = &writer->plan->arrays.items[array];
    Text comment = {.arena = writer->arena};
    put_comment(&comment, 0, "A table of %s.", table->name);
    writer->is_hot = table->traits & HOLDS_TIME;
    Body body = body_over(writer, table->box);
    write_assignments(
        &body,
        (Assignments){.items = &(Assignment){.array = array, .value = table->formula}, .count = 1});
    return finish(&body, table->box, &comment,
                  arena_printf(writer->arena, "tabulate_%s", writer->array_words[array]), "");
}

static const char *tap_text(const Writer *writer, const System *system, const Tap *tap) {
    const Level *level = system->components.items[tap->component].level;
    Offset offset = {{2 * tap->offset[0], 2 * tap->offset[1], 2 * tap->offset[2]}};
    return print_expr(writer->model,
                      expr_read(writer->model->graph, level->field, level->tag, offset));
}

static const char *point_in_box(Body *body) {
    Writer *writer = body->writer;
    Text point = {.arena = writer->arena};
    for (int a = 0; a < writer->model->dims; a++) {
        body->uses_index[a] = writer->uses_in_box = true;
        text_printf(&point, "%s%s", a ? ", " : "IN_BOX(", writer->indices[a]);
    }
    return arena_printf(writer->arena, "%s)", point.bytes);
}

const char *write_term_size(Writer *writer, const Action *solve, int which) {
    const Component *component = &solve->system->components.items[which];
    const Box box = solve->system->groups.items[which].box;
    Text comment = {.arena = writer->arena};
    put_comment(&comment, 0,
                "The size of the terms on the right side for %s, by which rounding is judged.",
                component->level->name);
    writer->is_hot = false;
    Body body = body_over(writer, box);
    body_count_uses(&body, component->term_size);
    const char *size = body_expr(&body, component->term_size);
    put_line(innermost(&body), innermost_depth(&body), "out[%s] = %s;", point_in_box(&body), size);
    return finish(
        &body, box, &comment,
        arena_printf(writer->arena, "term_sizes_for_%s", writer->array_words[component->array]),
        ", double *out");
}

const char *write_weights(Writer *writer, const Action *solve, const Group *group) {
    const Component *component = &solve->system->components.items[group->component];
    Text comment = {.arena = writer->arena};
    if (group->rule)
        comment_on_rule(writer, &comment, component->level->name, group->rule);
    else
        comment_on_equation(writer, &comment, solve->equation);
    put_comment(&comment, 0, "The weights on the unknown in these rows of the system.");

    Body body = body_over(writer, group->box);
    put_line(&body.parts[0], 1, "const ptrdiff_t points = fds_box_points(box);");
    EACH (t, group->taps) body_count_uses(&body, group->taps.items[t].weight);
    EACH (t, group->taps) {
        const char *weight = body_expr(&body, group->taps.items[t].weight);
        if (group->taps.count > 1)
            put_comment(innermost(&body), innermost_depth(&body), "%s",
                        tap_text(writer, solve->system, &group->taps.items[t]));
        put_line(innermost(&body), innermost_depth(&body), "out[%d * points + %s] = %s;", t,
                 point_in_box(&body), weight);
    }
    const char *name =
        arena_printf(writer->arena, "%sweights_for_%s", group->rule ? "boundary_" : "",
                     writer->array_words[component->array]);
    return finish(&body, group->box, &comment, name, ", double *out");
}
