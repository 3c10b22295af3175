/* What will be computed: for each equation its stencil, its solver and its boundary rows; then the
 * tuning. */
#include "report/explain.h"

#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "model/print.h"

#include <math.h>
#include <string.h>

enum { MOST_WEIGHTS = 130 };

static const Action *solve_of(const Program *program, const Equation *equation) {
    EACH (i, program->actions)
        if (program->actions.items[i].system && program->actions.items[i].equation == equation)
            return &program->actions.items[i];
    return NULL;
}

static const char *sweep_text(const Plan *plan, const System *system) {
    const Axis *axis = &plan->model->axes[system->axis];
    int lowest = 0, highest = 0;
    unsigned varies = 0;
    EACH (g, system->groups)
        EACH (t, system->groups.items[g].taps) {
            const Tap *tap = &system->groups.items[g].taps.items[t];
            varies |= tap->weight->traits & VARIES_IN_SPACE & ~(1U << system->axis);
            if (system->groups.items[g].rule) continue;
            lowest = tap->offset[system->axis] < lowest ? tap->offset[system->axis] : lowest;
            highest = tap->offset[system->axis] > highest ? tap->offset[system->axis] : highest;
        }
    const char *band =
        lowest < -1 || highest > 1
            ? arena_printf(plan->arena, "banded (%d diagonals)", highest - lowest + 1)
        : lowest && highest ? "tridiagonal"
        : lowest || highest ? "bidiagonal"
                            : "diagonal";
    const char *factoring = system->moves                     ? "factored in each step"
                            : system_is_weighed_often(system) ? "each line factored in each step"
                                                              : "factored once";
    return arena_printf(plan->arena, "%s%s%s sweeps along %s, %s%s",
                        axis->periodic ? "cyclic " : "",
                        system->components.count > 1 ? "block-" : "", band, axis->name, factoring,
                        varies ? "" : " for all lines");
}

static const char *solver_text(const Plan *plan, const Action *solve) {
    if (!solve) return "an explicit loop";
    switch (solve->system->method) {
    case METHOD_GENERAL: return "the general solver: a Krylov method with multigrid";
    case METHOD_JACOBI: return "Jacobi's iteration";
    case METHOD_GAUSS_SEIDEL: return "Gauss–Seidel iteration";
    case METHOD_SOR:
        return solve->equation->relaxation ? "successive over-relaxation"
                                           : "successive over-relaxation, its factor estimated";
    default: return sweep_text(plan, solve->system);
    }
}

static const char *bound_text(const Model *model, const Level *level, int axis, int bound) {
    Arena *arena = model->arena;
    const Axis *line = &model->axes[axis];
    const int halves = level->half.half[axis];
    if (bound > LAST / 2) {
        const int fewer = line->periodic || line->centred[0] || line->centred[1];
        return arena_printf(arena, "N%s%s", line->name,
                            print_shift(arena, ratio_of(2L * (bound - LAST - fewer) + halves, 2)));
    }
    const char *shift = print_shift(arena, ratio_of(2L * bound + halves, 2));
    return !*shift ? "0" : shift + (*shift == '+');
}

static const char *box_text(const Model *model, const Level *level, Box box) {
    if (box_is_empty(box)) return "no points";
    Text text = {.arena = model->arena};
    for (int a = 0; a < model->dims; a++) {
        text_printf(&text, "%s%s = %s", a ? ", " : "", print_index(model, a),
                    bound_text(model, level, a, box.bound[a][0]));
        if (box.bound[a][1] != box.bound[a][0])
            text_printf(&text, " … %s", bound_text(model, level, a, box.bound[a][1]));
    }
    return text_string(&text);
}

/* The weights of a residual: on its unknowns as they stand, and on known levels as on the right
 * side. */
static LinearForm stencil_of(const Equation *equation, const Entry *entry, bool of_unknowns) {
    LinearForm form =
        linear_split_loosely(entry->residual, equation_unknown_reads(equation, entry));
    if (!of_unknowns) {
        Expr *right_side = expr_negate(form.rest);
        Exprs reads = expr_collect(right_side, EXPR_READ);
        if (reads.count > MOST_WEIGHTS || !linear_split(right_side, reads, &form))
            return (LinearForm){.rest = right_side};
    }
    for (int t = 0; t < form.terms.count && t < MOST_WEIGHTS; t++)
        form.terms.items[t].weight = expr_simplify(form.terms.items[t].weight);
    return form;
}

static void write_weights(Text *out, const Binding *binding, const char *title, LinearForm form) {
    const Model *model = binding->model;
    if (!form.terms.count && expr_is_zero(form.rest)) return;
    text_printf(out, "   %s\n", title);
    for (int t = 0; t < form.terms.count && t < MOST_WEIGHTS; t++) {
        const Term term = form.terms.items[t];
        const char *read = print_expr(model, term.variable);
        const int padding = 26 - display_width(read, strlen(read));
        const double value = binding_value(binding, term.weight);
        text_printf(out, "     %s%*s%s", read, padding > 1 ? padding : 1, "",
                    print_expr(model, term.weight));
        if (isfinite(value) && term.weight->kind != EXPR_NUMBER)
            text_printf(out, " = %.6g", value + 0.0);
        text_put(out, "\n");
    }
    if (!expr_is_zero(form.rest))
        text_printf(out, "     %s%s\n", form.terms.count ? "and " : "",
                    print_expr(model, form.rest));
}

/* The number of the language's rule for stages; 0 for a field's own level. */
static int stage_rule(const Level *level, const Rule *rule) {
    if (level->role != ROLE_STAGE) return 0;
    return rule->origin == ORIGIN_WRITTEN   ? 1
           : rule->origin == ORIGIN_DERIVED ? 2
           : rule->origin == ORIGIN_FIELD   ? 3
                                            : 4;
}

static const char *rule_text(const Model *model, const Level *level, const Rule *rule) {
    Expr *point = expr_read(model->graph, level->field, level->tag, (Offset){{0}});
    return arena_printf(model->arena, "%s = %s", print_expr(model, point),
                        print_expr(model, linear_solve(rule->residual, point)));
}

static bool goes_to_the_side(const Model *model, const Level *level, int axis, int end) {
    const int beyond =
        level->open.bound[axis][end] - model_points(model, level->half).bound[axis][end];
    EACH (i, level->rules)
        if (level->rules.items[i].axis == axis && level->rules.items[i].end == end) return false;
    return level->role == ROLE_STAGE && level->tag.kind != TAG_SLOPE &&
           !model->axes[axis].periodic && !box_is_empty(level->open) &&
           (end ? beyond >= 0 : beyond <= 0);
}

static void write_rules(Text *out, const Model *model, const Level *level) {
    static const char *const origins[] = {
        "", "rule 1, a condition written for this stage", "rule 2, from the step's equations",
        "rule 3, the field's condition", "not read where the equation holds"};
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        const int number = stage_rule(level, rule);
        text_printf(out, "   at %s: %s\n", print_side(model, rule->axis, rule->end),
                    number ? origins[number]
                           : source_quote(model->diag->source, model->arena, rule->span));
        if (rule->relation)
            text_printf(out, "     since %s = %s\n", print_level(model, level->field, level->tag),
                        print_expr(model, rule->relation));
        text_printf(out, "     on %s: %s\n", box_text(model, level, rule->box),
                    rule_text(model, level, rule));
    }
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2; end++)
            if (goes_to_the_side(model, level, a, end))
                text_printf(out, "   at %s: rule 4, its own equation\n", print_side(model, a, end));
}

static void write_equation(Text *out, const Plan *plan, const Binding *binding,
                           const Program *program, int number) {
    const Model *model = plan->model;
    const Equation *equation = program->block->solves.items[number];
    if (equation->is_written_out && !equation->remark)
        text_printf(out, "\n%d. %s\n", number + 1, equation->entries.items[0].unknown->name);
    else
        text_printf(out, "\n%d. %s\n", number + 1,
                    source_quote(model->diag->source, model->arena, equation->span));
    if (equation->remark) text_printf(out, "   %s\n", equation->remark);
    EACH (k, equation->entries) {
        const Entry *entry = &equation->entries.items[k];
        const Level *level = entry->unknown;
        text_printf(out, "   gives %s", level->name);
        if (level->tag.kind == TAG_INNER)
            text_printf(out, ", written %s,", print_level(model, level->field, level->tag));
        text_printf(out, " on %s\n",
                    equation->edges_only ? "the points near the sides"
                                         : box_text(model, level, level->open));
        text_printf(out, "   by %s\n", solver_text(plan, solve_of(program, equation)));
        LinearForm unknowns = stencil_of(equation, entry, true);
        unknowns.rest = expr_int(model->graph, 0);
        write_weights(out, binding, "left side", unknowns);
        write_weights(out, binding, "right side", stencil_of(equation, entry, false));
        write_rules(out, model, level);
    }
}

typedef struct {
    int operations, bytes;
} Cost;

/* Of one step, for a point inside the grid, if nothing stayed in the cache. A general solve is left
 * out. */
static Cost cost_of_step(const Plan *plan) {
    Cost cost = {0};
    EACH (i, plan->step->actions) {
        const Action *action = &plan->step->actions.items[i];
        if (action->is_idle || action->kind == ACTION_WRAP || !action_fills_grid(plan, action))
            continue;
        if (action->system && action->system->method > METHOD_SWEEP) continue;
        cost.operations += assignments_operations(action->assignments);
        for (int g = 0; action->system && g < action->system->components.count; g++)
            cost.operations += 2 * action->system->groups.items[g].taps.count - 1;
        if (!action->system)
            cost.bytes += (int)sizeof(double) * action_accesses(plan, action).count;
    }
    return cost;
}

static void write_grid(Text *out, const Model *model, const Binding *binding) {
    for (int a = 0; a <= TIME_AXIS; a++) {
        const Axis *axis = &model->axes[a];
        if (!axis->name) continue;
        text_printf(out, "%s from %.6g to %.6g", axis->name, binding->from[a], binding->to[a]);
        if (isnan(binding->step[a]))
            text_printf(out, ", Δ%s = %s\n", axis->name, print_expr(model, axis->step));
        else
            text_printf(out, ", %s%s = %.0f, Δ%s = %.6g%s%s\n", a == TIME_AXIS ? "steps" : "N",
                        a == TIME_AXIS ? "" : axis->name, binding->count[a], axis->name,
                        binding->step[a], axis->periodic ? ", periodic" : "",
                        axis->centred[0] || axis->centred[1] ? ", centred" : "");
    }
}

void explain_as_text(Text *out, const Plan *plan, const Binding *binding) {
    write_grid(out, plan->model, binding);
    const Program *programs[] = {plan->start, plan->step};
    for (int p = 0; p < COUNT_OF(programs); p++) {
        if (!programs[p]) continue;
        text_printf(out, "\n%s%s%s\n", programs[p]->name, programs[p]->block->method ? " by " : "",
                    programs[p]->block->method ? programs[p]->block->method : "");
        EACH (i, programs[p]->block->solves) write_equation(out, plan, binding, programs[p], i);
    }
    text_printf(out, "\ntuning%s\n", plan->is_plain ? ": none" : "");
    EACH (i, plan->tunings) text_printf(out, "   %s\n", plan->tunings.items[i]);
    const Cost cost = cost_of_step(plan);
    text_printf(out,
                "\ncost of a point in one step, iterations aside\n   %d operations; %d bytes read "
                "and written, before the cache helps; %d arrays in all\n",
                cost.operations, cost.bytes, plan->buffer_count);
}

static void weights_as_json(Json *json, const Binding *binding, const char *key, LinearForm form) {
    json_open_list(json, key);
    for (int t = 0; t < form.terms.count && t < MOST_WEIGHTS; t++) {
        json_open_object(json, NULL);
        json_string(json, "point", print_expr(binding->model, form.terms.items[t].variable));
        json_string(json, "weight", print_expr(binding->model, form.terms.items[t].weight));
        json_number(json, "value", binding_value(binding, form.terms.items[t].weight));
        json_close_object(json);
    }
    json_close_list(json);
}

static void entry_as_json(Json *json, const Plan *plan, const Binding *binding,
                          const Program *program, const Equation *equation, const Entry *entry) {
    const Model *model = plan->model;
    const Level *level = entry->unknown;
    json_open_object(json, NULL);
    json_number(json, "line", source_position(model->diag->source, equation->span.start).line);
    json_string(json, "unknown", level->name);
    json_string(json, "points", box_text(model, level, level->open));
    json_string(json, "solver", solver_text(plan, solve_of(program, equation)));
    json_string(json, "factor", equation->remark);
    weights_as_json(json, binding, "left", stencil_of(equation, entry, true));
    weights_as_json(json, binding, "right", stencil_of(equation, entry, false));
    json_open_list(json, "boundary");
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        json_open_object(json, NULL);
        json_string(json, "side", print_side(model, rule->axis, rule->end));
        json_string(json, "points", box_text(model, level, rule->box));
        json_string(json, "row", rule_text(model, level, rule));
        json_number(json, "stage_rule",
                    stage_rule(level, rule) ? (double)stage_rule(level, rule) : NAN);
        json_close_object(json);
    }
    json_close_list(json);
    json_close_object(json);
}

void explain_as_json(Json *json, const Plan *plan, const Binding *binding) {
    const Program *programs[] = {plan->start, plan->step};
    for (int p = 0; p < COUNT_OF(programs); p++) {
        if (!programs[p]) continue;
        json_open_list(json, programs[p]->name);
        EACH (i, programs[p]->block->solves) {
            const Equation *equation = programs[p]->block->solves.items[i];
            EACH (k, equation->entries)
                entry_as_json(json, plan, binding, programs[p], equation,
                              &equation->entries.items[k]);
        }
        json_close_list(json);
    }
    json_open_list(json, "tuning");
    EACH (i, plan->tunings) json_string(json, NULL, plan->tunings.items[i]);
    json_close_list(json);
    const Cost cost = cost_of_step(plan);
    json_number(json, "operations_per_point", cost.operations);
    json_number(json, "bytes_per_point", cost.bytes);
    json_number(json, "arrays", plan->buffer_count);
}
