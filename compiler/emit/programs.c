/* The tables that tell the runtime what to run, in which order, and on which arrays. */
#include "emit/writer.h"
#include "model/print.h"

static const char *flags(const Writer *writer, Offset half) {
    Text text = {.arena = writer->arena};
    for (int a = 0; a < writer->model->dims; a++)
        text_printf(&text, "%s%s", a ? ", " : "{", half.half[a] ? "true" : "false");
    text_put(&text, "}");
    return text.bytes;
}

static const char *taps_of(const Writer *writer, const Group *group) {
    Text text = {.arena = writer->arena};
    EACH (t, group->taps) {
        text_printf(&text, "%s{%d, ", t ? ", " : "", group->taps.items[t].component);
        for (int a = 0; a < writer->model->dims; a++)
            text_printf(&text, "%s%d", a ? ", " : "{", group->taps.items[t].offset[a]);
        text_put(&text, "}}");
    }
    return text_string(&text);
}

static void write_group(Writer *writer, Text *out, const Action *solve, const Group *group) {
    unsigned varies = 0;
    EACH (t, group->taps) varies |= group->taps.items[t].weight->traits & VARIES_IN_SPACE;
    put_line(out, 2, "{.component = %d, .range = %s,", group->component,
             writer_range(writer, group->box));
    if (group->rule)
        put_line(out, 2, " .is_condition = true, .axis = %d, .end = %d,", group->rule->axis,
                 group->rule->end);
    put_line(out, 2, " .tap_count = %d, .taps = (const FdsTap[]){%s},", group->taps.count,
             taps_of(writer, group));
    writer->is_hot = system_is_weighed_often(solve->system);
    put_line(out, 2, " .weights = %s, .varies = %u},", write_weights(writer, solve, group), varies);
}

static const char *setting_of(Writer *writer, Expr *e, const char *name) {
    return e ? writer_value(writer, e, name) : "-1";
}

static const char *write_system(Writer *writer, const Action *solve) {
    static const char *const methods[] = {"lines",  "sweep",        "general",
                                          "jacobi", "gauss_seidel", "sor"};
    static const char *const on_ranks[] = {"lines", "sweep", "hypre", "hypre_jacobi"};
    const System *system = solve->system;
    const char *name = claim_identifier(
        &writer->identifiers, arena_printf(writer->arena, "system_for_%s",
                                           writer->array_words[system->components.items[0].array]));
    Text text = {.arena = writer->arena};
    put_line(&text, 0, "static const FdsSystem %s = {", name);
    put_line(&text, 1, ".method = &fds_method_%s, .axis = %d, .moves = %s,",
             (writer->plan->on_ranks ? on_ranks : methods)[system->method], system->axis,
             system->moves ? "true" : "false");
    const char *tolerance = setting_of(writer, solve->equation->tolerance, "tolerance");
    put_line(&text, 1, ".tolerance = %s, .relaxation = %s,", tolerance,
             setting_of(writer, solve->equation->relaxation, "relaxation"));
    put_line(&text, 1, ".place = %s,", writer_place_initializer(writer, solve->equation->span));
    put_line(&text, 1, ".component_count = %d, .components = (const FdsComponent[]){",
             system->components.count);
    EACH (i, system->components) {
        const Component *component = &system->components.items[i];
        const char *term_sizes = component->term_size ? write_term_size(writer, solve, i) : "NULL";
        put_line(&text, 2, "{%s, %s, %s, %s, %s},", c_string(writer->arena, component->level->name),
                 writer->array_tags[component->array],
                 component->guess < 0 ? "-1" : writer->array_tags[component->guess],
                 flags(writer, component->level->half), term_sizes);
    }
    put_line(&text, 1, "},");
    put_line(&text, 1, ".group_count = %d, .groups = (const FdsRows[]){", system->groups.count);
    EACH (g, system->groups) write_group(writer, &text, solve, &system->groups.items[g]);
    put_line(&text, 1, "},");
    text_printf(&writer->functions, "\n%s};\n", text.bytes);
    return name;
}

static int fixed_value_of(const Action *action, int array) {
    EACH (i, action->assignments)
        if (action->assignments.items[i].array == array) return action->assignments.items[i].fixed;
    return 0;
}

static const char *uses_of(const Writer *writer, const Action *action) {
    Accesses accesses = action_accesses(writer->plan, action);
    Text text = {.arena = writer->arena};
    EACH (i, accesses) {
        const Access *access = &accesses.items[i];
        const char *tag = writer->array_tags[access->array];
        text_put(&text, i ? ", " : "");
        if (access->writes && fixed_value_of(action, access->array)) {
            text_printf(&text, "FDS_FIXES(%s, %d)", tag, fixed_value_of(action, access->array));
            continue;
        }
        if (box_equal(access->offsets, (Box){{{0}}})) {
            text_printf(&text, "FDS_%s(%s)", access->writes ? "WRITES" : "READS", tag);
            continue;
        }
        text_printf(&text, "FDS_READS_AT(%s", tag);
        for (int a = 0; a < writer->model->dims; a++)
            text_printf(&text, ", {%d, %d}", access->offsets.bound[a][0],
                        access->offsets.bound[a][1]);
        text_put(&text, ")");
    }
    return text_string(&text);
}

static const char *details_of(Writer *writer, const Action *action) {
    static const char *const reductions[] = {"MAXOF", "MINOF", "INTEGRAL"};
    Arena *arena = writer->arena;
    switch (action->kind) {
    case ACTION_LOOP: {
        const bool feeds_solve =
            action->purpose == LOOP_RIGHT_SIDE || action->purpose == LOOP_RULE_DATA;
        return arena_printf(arena, "FDS_LOOP, .kernel = %s%s",
                            action->is_idle ? "NULL" : write_loop(writer, action),
                            feeds_solve ? ", .feeds_solve = true" : "");
    }
    case ACTION_WRAP: return arena_printf(arena, "FDS_WRAP, .axis = %d", action->axis);
    case ACTION_SOLVE:
        return arena_printf(arena, "FDS_SOLVE, .system = &%s", write_system(writer, action));
    case ACTION_REDUCE:
        return arena_printf(arena, "FDS_%s, .value = %s, .half = %s", reductions[action->reduction],
                            writer->array_tags[action->number], flags(writer, action->half));
    default:
        return arena_printf(arena, "FDS_GUARD, .half = %s, .place = &%s, .message = %s",
                            flags(writer, action->half),
                            writer_place(writer, action->equation->span),
                            c_string(arena, action->message));
    }
}

static void write_seats(const Writer *writer, Text *out, const Program *program) {
    Text seats = {.arena = writer->arena}, outcome = {.arena = writer->arena};
    EACH (i, program->seats)
        text_printf(&seats, "%s{%s, %d}", i ? ", " : "",
                    writer->array_tags[program->seats.items[i].array],
                    program->seats.items[i].buffer);
    EACH (i, program->outcome)
        text_printf(&outcome, "%s%d", i ? ", " : "", program->outcome.items[i]);
    put_line(out, 1, ".seat_count = %d, .seats = (const FdsSeat[]){%s},", program->seats.count,
             seats.bytes);
    if (outcome.length) put_line(out, 1, ".outcome = (const int[]){%s},", outcome.bytes);
}

const char *write_program(Writer *writer, const Program *program) {
    const char *name = claim_identifier(&writer->identifiers,
                                        arena_printf(writer->arena, "%s_program", program->name));
    Text text = {.arena = writer->arena};
    put_line(&text, 0, "static const FdsProgram %s = {", name);
    if (program->actions.count)
        put_line(&text, 1, ".action_count = %d, .actions = (const FdsAction[]){",
                 program->actions.count);
    EACH (i, program->actions) {
        const Action *action = &program->actions.items[i];
        writer->is_hot =
            program->repeats || (program == writer->plan->clock && writer->model->step_varies);
        if (action->rule)
            put_comment(&text, 2, "%s",
                        print_side(writer->model, action->rule->axis, action->rule->end));
        put_line(&text, 2, "{.kind = %s,", details_of(writer, action));
        put_line(&text, 2, " .range = %s, .uses = FDS_USES(%s)},",
                 writer_range(writer, action->box), uses_of(writer, action));
    }
    if (program->actions.count) put_line(&text, 1, "},");
    write_seats(writer, &text, program);
    if (program->result) {
        const bool is_clock = program == writer->plan->clock;
        put_line(&text, 1, ".result = %s,",
                 write_formula(writer, is_clock ? "time_step" : "should_stop",
                               is_clock ? "The next time step." : "The condition of `until`.",
                               program->result));
    }
    text_printf(&writer->functions, "\n%s};\n", text.bytes);
    return name;
}
