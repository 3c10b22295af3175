/* An implicit equation as a linear system: its rows, its right sides, and the way to solve it. */
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "plan/passes.h"

#include <stdlib.h>

static int component_of(const Equation *equation, const Level *level) {
    int component = 0;
    while (equation->entries.items[component].unknown != level) component++;
    return component;
}

/* Rows, with their weights and right side still in the model's terms. */
typedef struct {
    Group group;
    const Level *level;
    Expr *right_side;
} Draft;

typedef LIST(Draft) Drafts;

static Expr *negated(Expr *e) {
    return e->kind == EXPR_SUBTRACT ? expr_subtract(e->args[1], e->args[0]) : expr_negate(e);
}

static Draft draft_of(const Lowering *lowering, const Equation *equation, Level *level,
                      Expr *residual, const Rule *rule) {
    LinearForm form = linear_split_loosely(
        residual,
        equation_unknown_reads(equation, &(Entry){.unknown = level, .residual = residual}));
    Draft draft = {{.component = component_of(equation, level),
                    .box = rule ? rule->box : level->open,
                    .rule = rule},
                   level,
                   negated(form.rest)};
    Expr *own = expr_read(residual->graph, level->field, level->tag, (Offset){{0}}),
         *scale = expr_int(residual->graph, 1);
    for (int t = 0; rule && t < form.terms.count; t++)
        if (form.terms.items[t].variable == own) {
            Term first = form.terms.items[0];
            form.terms.items[0] = form.terms.items[t];
            form.terms.items[t] = first;
            scale = expr_simplify(form.terms.items[0].weight);
        }
    draft.right_side = expr_divide(draft.right_side, scale);
    EACH (t, form.terms) {
        const Level *reached =
            block_level_of(lowering->program->block, form.terms.items[t].variable, level->half);
        Tap tap = {.component = component_of(equation, reached),
                   .weight = expr_simplify(expr_divide(form.terms.items[t].weight, scale))};
        level_index_offset(reached, form.terms.items[t].variable, level->half, tap.offset);
        PUSH(lowering->plan->arena, draft.group.taps, tap);
    }
    return draft;
}

static bool lies_along(const Group *group, int axis) {
    EACH (t, group->taps)
        for (int a = 0; a < MAX_AXES; a++)
            if (a != axis && group->taps.items[t].offset[a]) return false;
    return true;
}

static Box with_range_of(Box box, int axis, Box other) {
    box.bound[axis][0] = other.bound[axis][0];
    box.bound[axis][1] = other.bound[axis][1];
    return box;
}

/* The rows that the lines along an axis meet; none if the system does not fall into such lines. */
static Drafts on_lines(Arena *arena, Drafts all, int axis) {
    const Box lines = all.items[0].group.box;
    Drafts kept = {0};
    EACH (i, all) {
        Draft draft = all.items[i];
        const Box crossing = with_range_of(lines, axis, draft.group.box);
        if (draft.group.rule &&
            (draft.group.rule->axis != axis || !box_contains(draft.group.box, crossing)))
            continue;
        if (!lies_along(&draft.group, axis) ||
            (!draft.group.rule && !box_equal(crossing, draft.group.box)))
            return (Drafts){0};
        draft.group.box = crossing;
        PUSH(arena, kept, draft);
    }
    return kept;
}

static Drafts choose_method(const Plan *plan, const Equation *equation, Drafts all,
                            System *system) {
    system->method =
        equation->by ? (Method)(METHOD_JACOBI + equation->by - BY_JACOBI) : METHOD_GENERAL;
    for (int axis = plan->model->dims - 1; axis >= 0 && !equation->by; axis--) {
        Drafts lines = on_lines(plan->arena, all, axis);
        if (!lines.count) continue;
        system->method = plan->is_plain ? METHOD_LINES : METHOD_SWEEP;
        system->axis = axis;
        return lines;
    }
    return all;
}

static int guess_for(Lowering *lowering, const Equation *equation, const Level *level) {
    Plan *plan = lowering->plan;
    const Field *field = &plan->model->fields.items[level->field];
    if (equation->guess) {
        int guess = add_temporary(plan, "the first guess", "guess");
        add_loop(lowering, LOOP_HELPER, NULL, level->open, guess,
                 lower_expr(lowering, equation->guess, level->half));
        return guess;
    }
    const Level *held = block_level_of(
        lowering->program->block,
        expr_read(plan->model->graph, level->field, tag_at(field->held), (Offset){{0}}),
        level->half);
    return held && field->initial && level->tag.kind != TAG_SLOPE ? level_array(plan, held) : -1;
}

static Expr *size_of_terms(Rewriter *self, Expr *e) {
    if (e->kind == EXPR_NAMED || e->kind == EXPR_NEGATE) return rewrite(self, e->args[0]);
    if (e->kind == EXPR_MULTIPLY && varies_in_space(e)) return NULL;
    if (e->kind == EXPR_DIVIDE && varies_in_space(e))
        return expr_divide(rewrite(self, e->args[0]), expr_call(FUNCTION_ABS, e->args[1], NULL));
    if ((e->kind != EXPR_ADD && e->kind != EXPR_SUBTRACT) || !varies_in_space(e))
        return expr_call(FUNCTION_ABS, e, NULL);
    Expr *first = rewrite(self, e->args[0]);
    return expr_add(first, rewrite(self, e->args[1]));
}

/* A source such as the divergence of a flow that has none is all rounding, and only its terms show
 * that. */
static Expr *term_size_of(Drafts drafts, const Draft *own) {
    EACH (i, drafts) {
        Expr *sum = expr_int(own->right_side->graph, 0);
        EACH (t, drafts.items[i].group.taps)
            if (drafts.items[i].group.taps.items[t].component == own->group.component)
                sum = expr_add(sum, drafts.items[i].group.taps.items[t].weight);
        if (!expr_is_zero(sum)) return NULL;
    }
    return rewrite(&(Rewriter){.visit = size_of_terms}, own->right_side);
}

static bool lines_are_alike(const System *system) {
    EACH (g, system->groups)
        EACH (t, system->groups.items[g].taps)
            if (system->groups.items[g].taps.items[t].weight->traits & VARIES_IN_SPACE &
                ~(1U << system->axis))
                return false;
    return true;
}

static bool has_three_diagonals(const System *system) {
    EACH (g, system->groups)
        EACH (t, system->groups.items[g].taps)
            if (abs(system->groups.items[g].taps.items[t].offset[system->axis]) >
                (system->groups.items[g].rule ? 2 : 1))
                return false;
    return system->components.count == 1;
}

bool system_is_tridiagonal(const System *system) {
    return has_three_diagonals(system) && lines_are_alike(system);
}

bool system_is_weighed_often(const System *system) {
    if (system->moves) return true;
    if (system->method > METHOD_SWEEP || lines_are_alike(system)) return false;
    return system->method == METHOD_LINES || has_three_diagonals(system);
}

const System *lower_system(Lowering *lowering, const Equation *equation) {
    Plan *plan = lowering->plan;
    Drafts drafts = {0};
    bool has_points = false;
    EACH (k, equation->entries) {
        const Entry *entry = &equation->entries.items[k];
        Draft draft = draft_of(lowering, equation, entry->unknown, entry->residual, NULL);
        PUSH(plan->arena, drafts, draft);
        has_points |= !box_is_empty(entry->unknown->open);
    }
    if (!has_points) return NULL;
    EACH (i, equation->fills) {
        Fill fill = equation->fills.items[i];
        Draft draft = draft_of(lowering, equation, fill.level, fill.rule->residual, fill.rule);
        PUSH(plan->arena, drafts, draft);
    }
    System *system = NEW(plan->arena, System);
    drafts = choose_method(plan, equation, drafts, system);

    /* Reductions and guesses come first, so that the right sides stand next to their solve. */
    Action solve = {
        .kind = ACTION_SOLVE, .box = box_empty(), .equation = equation, .system = system};
    EACH (i, drafts) {
        Draft *draft = &drafts.items[i];
        draft->right_side = lower_expr(lowering, draft->right_side, draft->level->half);
        EACH (t, draft->group.taps) {
            Expr **weight = &draft->group.taps.items[t].weight;
            *weight = lower_expr(lowering, *weight, draft->level->half);
            system->moves |= varies_in_time(plan, *weight);
        }
        PUSH(plan->arena, system->groups, draft->group);
        if (draft->group.rule) continue;
        Component component = {
            draft->level, level_array(plan, draft->level),
            system->method > METHOD_SWEEP ? guess_for(lowering, equation, draft->level) : -1,
            term_size_of(drafts, draft)};
        PUSH(plan->arena, system->components, component);
        solve.box = box_hull(solve.box, draft->group.box);
    }
    /* One line has no neighbours to share a vector with. */
    if (system->method == METHOD_SWEEP && plan->model->dims == 1 && !system_is_tridiagonal(system))
        system->method = METHOD_LINES;
    EACH (i, drafts) {
        const Draft *draft = &drafts.items[i];
        add_loop(lowering, draft->group.rule ? LOOP_RULE_DATA : LOOP_RIGHT_SIDE, draft->group.rule,
                 draft->group.box, level_array(plan, draft->level), draft->right_side);
    }
    PUSH(plan->arena, lowering->program->actions, solve);
    return system;
}
