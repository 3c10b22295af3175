#include "commands/ladder.h"

#include "analysis/step_params.h"

#include <math.h>
#include <string.h>

static bool has_axis(const Model *model, int axis) {
    return axis == TIME_AXIS ? !model->steady : axis < model->dims;
}

static bool is_refined(const Convergence *study, int axis) {
    return axis == TIME_AXIS ? study->refines_time : study->refines_space;
}

/* ---- Params that stand for a step or a count ---- */

static bool is_set(const Scheme *scheme, int param) {
    EACH (i, scheme->settings)
        if (scheme->settings.items[i].param == param) return true;
    return false;
}

static void mark_params(const Scheme *scheme, Expr *e, bool *marked) {
    Exprs nodes = e ? expr_nodes(e, true) : (Exprs){0};
    EACH (i, nodes) {
        int param = nodes.items[i]->which;
        if (nodes.items[i]->kind != EXPR_PARAM || marked[param]) continue;
        marked[param] = true;
        if (!is_set(scheme, param))
            mark_params(scheme, scheme->model->params.items[param].value, marked);
    }
}

static void mark_block(const Scheme *scheme, const Block *block, bool *marked) {
    if (!block) return;
    EACH (i, block->equations) {
        const Equation *equation = block->equations.items[i];
        EACH (k, equation->entries)
            mark_params(scheme, equation->entries.items[k].residual, marked);
        mark_params(scheme, equation->where, marked);
        mark_params(scheme, equation->relaxation, marked);
    }
    EACH (i, block->levels)
        EACH (k, block->levels.items[i]->rules)
            mark_params(scheme, block->levels.items[i]->rules.items[k].residual, marked);
}

static bool *params_in_use(const Scheme *scheme, bool time_formula_too) {
    const Model *model = scheme->model;
    bool *used = NEW_ARRAY(model->arena, bool, model->params.count + 1);
    mark_block(scheme, model->initial, used);
    mark_block(scheme, model->start, used);
    mark_block(scheme, model->step, used);
    EACH (f, model->fields) mark_params(scheme, model->fields.items[f].exact, used);
    if (time_formula_too) mark_params(scheme, model->axes[TIME_AXIS].step, used);
    return used;
}

/* With each param that follows from others written out, but for `kept`. */
static Expr *in_free_params(const Scheme *scheme, Expr *e, int kept) {
    for (Expr *before = NULL; e != before;) {
        Exprs params = expr_collect(before = e, EXPR_PARAM);
        EACH (i, params) {
            int param = params.items[i]->which;
            Expr *value = scheme->model->params.items[param].value;
            if (param != kept && !is_set(scheme, param) && (value->traits & HOLDS_PARAM))
                e = expr_replace(e, params.items[i], value);
        }
    }
    return e;
}

static bool is_mirror(const Scheme *scheme, int param, int a, Mirror *out) {
    const Axis *axis = &scheme->model->axes[a];
    Expr *leaf = expr_leaf(scheme->model->graph, EXPR_PARAM, param);
    Expr *given = in_free_params(scheme, axis->step ? axis->step : axis->count, param);
    Expr *length = in_free_params(scheme, expr_subtract(axis->to, axis->from), param);
    Graph *graph = leaf->graph;
    if (!expr_same(length, expr_replace(length, leaf, expr_add(leaf, leaf)))) return false;
    Expr *quotient = expr_divide(length, given);
    *out = (Mirror){param, a, expr_leaf(graph, EXPR_STEP, a)};
    if (expr_same(axis->step ? given : quotient, leaf)) return true;

    /* It may count points rather than cells, as in `cells N − 1`. */
    Expr *count = axis->step ? quotient : given;
    if (axis->step && axis->centred[0] != axis->centred[1])
        count = expr_add(count, expr_ratio(graph, 1, 2));
    for (int more = -1; more <= 1; more++) {
        out->follows = expr_add(expr_leaf(graph, EXPR_CELLS, a), expr_int(graph, more));
        if (expr_same(expr_add(count, expr_int(graph, more)), leaf)) return true;
    }
    return false;
}

static bool is_mirror_in_space(const Scheme *scheme, int param, Mirror *out) {
    for (int a = 0; a < scheme->model->dims; a++)
        if (is_mirror(scheme, param, a, out)) return true;
    return false;
}

static bool holds_space_step(const Scheme *scheme, Expr *formula) {
    const Model *model = scheme->model;
    bool *held = NEW_ARRAY(model->arena, bool, model->params.count + 1);
    mark_params(scheme, formula, held);
    Mirror mirror;
    EACH (p, model->params)
        if (held[p] && is_mirror_in_space(scheme, p, &mirror) && mirror.follows->kind == EXPR_STEP)
            return true;
    Exprs nodes = expr_nodes(formula, true);
    EACH (i, nodes)
        if (nodes.items[i]->kind == EXPR_STEP && nodes.items[i]->which != TIME_AXIS) return true;
    return false;
}

static void warn_of_kept_param(const Scheme *scheme, int param, int a) {
    const Model *model = scheme->model;
    const char *name = model->params.items[param].name;
    diag_warning(
        model->diag, model->axes[a].span,
        "`%s` sets this step, and the scheme uses it too; there it keeps its value at every level",
        name);
    diag_fix(model->diag, "if the scheme means the step by it, write `Δ%s` there",
             model->axes[a].name);
}

static void find_mirrors(Ladder *ladder) {
    const Scheme *scheme = ladder->original;
    const Model *model = scheme->model;
    bool keeps_formula = ladder->study->follows_formula || model->step_varies;
    const bool *used = params_in_use(scheme, keeps_formula);
    ExprMap in_steps = params_as_steps(scheme->binding);
    for (int a = 0; a <= TIME_AXIS; a++) {
        if (!has_axis(model, a) || (a == TIME_AXIS && keeps_formula)) continue;
        const Axis *axis = &model->axes[a];
        bool *sets_step = NEW_ARRAY(model->arena, bool, model->params.count + 1);
        bool *sets_ends = NEW_ARRAY(model->arena, bool, model->params.count + 1);
        mark_params(scheme, axis->step ? axis->step : axis->count, sets_step);
        mark_params(scheme, expr_subtract(axis->to, axis->from), sets_ends);
        int doubtful = -1;
        bool found = false;
        EACH (p, model->params) {
            Mirror mirror;
            if (!sets_step[p] || sets_ends[p]) continue;
            if (is_mirror(scheme, p, a, &mirror)) {
                if (used[p]) PUSH(model->arena, ladder->mirrors, mirror);
                found = true;
            } else if (used[p] && !is_mirror_in_space(scheme, p, &mirror)) {
                Expr *ratio = map_get(&in_steps, expr_leaf(model->graph, EXPR_PARAM, p));
                if (ratio) PUSH(model->arena, ladder->mirrors, (Mirror){p, a, ratio});
                if (!ratio) doubtful = p;
            }
        }
        if (doubtful >= 0 && !found && is_refined(ladder->study, a))
            warn_of_kept_param(scheme, doubtful, a);
    }
}

/* ---- The rewritten file ---- */

static Node *new_node(Arena *arena, NodeKind kind, Span span, const char *text) {
    Node *node = NEW(arena, Node);
    *node = (Node){.kind = kind, .span = span, .text = text};
    return node;
}

static Node *divided(Arena *arena, Node *over, Node *under) {
    Node *group = new_node(arena, NODE_GROUP, over->span, NULL);
    Node *quotient = new_node(arena, NODE_PRODUCT, over->span, NULL);
    PUSH(arena, group->children, over);
    PUSH(arena, quotient->children, group);
    under->joint = JOINT_DIVIDE;
    PUSH(arena, quotient->children, under);
    return quotient;
}

static double knob_value(const Ladder *ladder, int axis, int level) {
    const Binding *binding = ladder->original->binding;
    double first = axis == TIME_AXIS && binding->model->step_varies ? 1 : binding->count[axis];
    return is_refined(ladder->study, axis) ? ldexp(first, level) : first;
}

static AxisLine with_knob(Call *call, Ladder *ladder, Tree *tree, AxisLine line, int axis) {
    Arena *arena = call->arena;
    const char *name = arena_printf(arena, "refined%d", axis);
    while (strstr(call->diag.source->text, name)) name = arena_printf(arena, "%s0", name);
    ladder->knobs[axis] = name;
    Span span = (line.step ? line.step : line.count)->span;
    Node *first =
        new_node(arena, NODE_NUMBER, span, text_number(arena, knob_value(ladder, axis, 0)));
    PUSH(arena, tree->params,
         (Declaration){.name = new_node(arena, NODE_NAME, span, name), .value = first});
    Node *knob = new_node(arena, NODE_NAME, span, name);
    bool varies = axis == TIME_AXIS && ladder->original->model->step_varies;
    line.step = varies ? divided(arena, line.step, knob) : NULL;
    line.count = varies ? NULL : knob;
    return line;
}

static Tree *rewritten_tree(Call *call, Ladder *ladder) {
    const Tree *original = ladder->original->model->tree;
    Tree *tree = NEW(call->arena, Tree);
    *tree = *original;
    /* With no room left, the first push makes a copy. */
    tree->params.capacity = tree->params.count;
    tree->grids.count = tree->grids.capacity = tree->times.count = tree->times.capacity = 0;
    EACH (a, original->grids) {
        AxisLine line = with_knob(call, ladder, tree, original->grids.items[a], a);
        PUSH(call->arena, tree->grids, line);
    }
    EACH (i, original->times) {
        AxisLine line = original->times.items[i];
        if (!ladder->study->follows_formula) line = with_knob(call, ladder, tree, line, TIME_AXIS);
        PUSH(call->arena, tree->times, line);
    }
    return tree;
}

static void refuse_what_cannot_be_refined(const Model *model, const Convergence *study,
                                          bool on_space_step) {
    if (study->refines_space && model->files.count) {
        diag_error(model->diag, model->files.items[0].span,
                   "the grid cannot be refined, since `%s` has values for this one only",
                   model->files.items[0].path);
        diag_fix(model->diag, "give the data as a formula%s",
                 model->steady ? "" : ", or use `--only time`");
    }
    if (!study->refines_time && model->step_varies && on_space_step)
        diag_error(model->diag, model->axes[TIME_AXIS].span,
                   "`--only space` must keep the time steps, and these are found anew from the "
                   "grid and the solution");
}

Status ladder_build(Call *call, Ladder *ladder) {
    const Model *model = ladder->original->model;
    Convergence *study = ladder->study;
    Expr *formula = model->steady ? NULL : model->axes[TIME_AXIS].step;
    bool on_space_step = formula && holds_space_step(ladder->original, formula);
    study->follows_formula = on_space_step && study->refines_space && study->refines_time;
    refuse_what_cannot_be_refined(model, study, on_space_step);
    find_mirrors(ladder);
    EACH (i, ladder->mirrors) {
        Mirror mirror = ladder->mirrors.items[i];
        const char *name = model->params.items[mirror.param].name;
        bool is_new = mirror.follows->traits & HOLDS_DT && mirror.follows->arity;
        is_new |= is_refined(study, mirror.axis);
        EACH (k, study->refined_params) is_new &= study->refined_params.items[k] != name;
        if (is_new) PUSH(call->arena, study->refined_params, name);
    }
    if (call_print_diagnostics(call)) return STATUS_BAD_SCHEME;
    ladder->model = model_build(&call->diag, rewritten_tree(call, ladder));
    if (!ladder->model) return STATUS_BAD_SCHEME;
    call->diag.all.count = call->diagnostics_printed; /* the same warnings again */
    return STATUS_DONE;
}

/* ---- Levels ---- */

/* Replaces an earlier setting of the same param. */
static void set(Call *call, Scheme *scheme, const char *name, double value) {
    Setting setting = {0};
    const char *text = arena_printf(call->arena, "%s=%s", name, text_number(call->arena, value));
    const char *problem = setting_parse(scheme->model, text, &setting);
    if (problem)
        diag_fail(&call->diag, scheme->model->axes[0].span, "cannot set %s: %s", text, problem);
    EACH (i, scheme->settings) {
        if (scheme->settings.items[i].param != setting.param) continue;
        scheme->settings.items[i] = setting;
        return;
    }
    PUSH(call->arena, scheme->settings, setting);
}

static double mirror_value(const Ladder *ladder, const Binding *level, Mirror mirror) {
    const Binding *first = ladder->original->binding;
    return first->params[mirror.param] * binding_value(level, mirror.follows) /
           binding_value(first, mirror.follows);
}

static Status set_mirrors(Call *call, const Ladder *ladder, Scheme *scheme) {
    const Model *model = ladder->original->model;
    EACH (i, ladder->mirrors) {
        Mirror mirror = ladder->mirrors.items[i];
        const Param *param = &model->params.items[mirror.param];
        double value = mirror_value(ladder, scheme->binding, mirror);
        for (int k = 0; k < i; k++) {
            Mirror other = ladder->mirrors.items[k];
            if (other.param != mirror.param ||
                fabs(mirror_value(ladder, scheme->binding, other) / value - 1) < 1e-12)
                continue;
            diag_error(&call->diag, param->span,
                       "`%s` sets the steps of both `%s` and `%s`, which are refined differently, "
                       "and the scheme uses it too",
                       param->name, model->axes[other.axis].name, model->axes[mirror.axis].name);
            diag_fix(&call->diag, "write `Δ%s` or `Δ%s` in the scheme",
                     model->axes[other.axis].name, model->axes[mirror.axis].name);
            return STATUS_BAD_SCHEME;
        }
        set(call, scheme, param->name, value);
    }
    return STATUS_DONE;
}

Status ladder_level(Call *call, const Ladder *ladder, int level, Scheme *out) {
    *out = (Scheme){.model = ladder->model};
    Words texts = option_values(call, "--set");
    EACH (i, texts) {
        Setting setting;
        if (!setting_parse(out->model, texts.items[i], &setting))
            PUSH(call->arena, out->settings, setting);
    }
    for (int a = 0; a <= TIME_AXIS; a++)
        if (ladder->knobs[a]) set(call, out, ladder->knobs[a], knob_value(ladder, a, level));
    out->binding = binding_new(out->model, out->settings);
    if (!out->binding || set_mirrors(call, ladder, out)) return STATUS_BAD_SCHEME;
    if (ladder->mirrors.count) out->binding = binding_new(out->model, out->settings);
    return out->binding ? STATUS_DONE : STATUS_BAD_SCHEME;
}
