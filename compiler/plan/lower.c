/* From equations to the obvious loops. */
#include "algebra/linear.h"
#include "model/print.h"
#include "plan/passes.h"

#include <stdlib.h>

static const Offset here = {{0}};

static void add_action(Lowering *lowering, Action action) {
    action.equation = lowering->equation;
    PUSH(lowering->plan->arena, lowering->program->actions, action);
}

void add_loop(Lowering *lowering, LoopPurpose purpose, const Rule *rule, Box box, int array,
              Expr *value) {
    Action loop = {.kind = ACTION_LOOP, .box = box, .purpose = purpose, .rule = rule};
    PUSH(lowering->plan->arena, loop.assignments, (Assignment){.array = array, .value = value});
    if (!box_is_empty(box)) add_action(lowering, loop);
}

/* The array that holds a value on a box: the level itself, if that is all it is. */
static int stored_on(Lowering *lowering, Expr *value, Box box, const char *name, const char *stem) {
    Plan *plan = lowering->plan;
    if (value->kind == EXPR_STORED && offset_is_zero(value->offset) &&
        plan->arrays.items[value->which].kind == ARRAY_LEVEL)
        return value->which;
    int array = add_temporary(plan, name, stem);
    add_loop(lowering, LOOP_HELPER, NULL, box, array, value);
    return array;
}

static Expr *reduced(Lowering *lowering, Expr *e) {
    static const char *const stems[] = {"greatest", "least", "integral"};
    Plan *plan = lowering->plan;
    Expr *number = map_get(&lowering->numbers, e);
    if (number) return number;
    const Offset half = block_reduction_half(lowering->program->block, e);
    Action action = {.kind = ACTION_REDUCE,
                     .box = model_points(plan->model, half),
                     .reduction = (Reduction)e->which,
                     .half = half};
    action.array = stored_on(lowering, lower_expr(lowering, e->args[0], half), action.box,
                             print_expr(plan->model, e->args[0]), "reduced");
    action.number = add_array(plan, (Array){.kind = ARRAY_NUMBER,
                                            .name = print_expr(plan->model, e),
                                            .stem = stems[e->which],
                                            .traits = HOLDS_REDUCE});
    add_action(lowering, action);
    number = array_read(plan, action.number, NULL);
    map_put(&lowering->numbers, e, number);
    return number;
}

/* At a half point, loaded data are the mean of their neighbours. */
static Expr *data_at(Plan *plan, int array, Offset position) {
    for (int a = 0; a < MAX_AXES; a++) {
        if (!(position.half[a] & 1)) continue;
        Expr *below = data_at(plan, array, offset_add(position, offset_along(a, -1)));
        Expr *sum = expr_add(below, data_at(plan, array, offset_add(position, offset_along(a, 1))));
        return expr_multiply(expr_ratio(sum->graph, 1, 2), sum);
    }
    return expr_shift(array_read(plan, array, NULL), position);
}

/* Small powers as products, which need no call. */
static Expr *power_of(Expr *base, Expr *exponent) {
    Ratio power;
    if (!expr_as_ratio(exponent, &power) || power.den > 2 || abs(power.num) > 32)
        return expr_power(base, exponent);
    Expr *one = expr_int(base->graph, 1),
         *product = power.den == 2 ? expr_call(FUNCTION_SQRT, base, NULL) : one;
    for (int left = abs(power.num) / power.den; left; left /= 2, base = expr_multiply(base, base))
        if (left % 2) product = expr_multiply(product, base);
    return power.num < 0 ? expr_divide(one, product) : product;
}

typedef struct {
    Rewriter base;
    Lowering *lowering;
    Offset half;
} ToArrays;

static Expr *to_arrays(Rewriter *self, Expr *e) {
    Lowering *lowering = ((ToArrays *)self)->lowering;
    const Offset half = ((ToArrays *)self)->half;
    switch (e->kind) {
    case EXPR_REDUCE: return reduced(lowering, e);
    case EXPR_COORDINATE:
    case EXPR_INDEX: return expr_shift(e, half);
    case EXPR_LOAD:
        return data_at(lowering->plan, data_array(lowering->plan, e->which),
                       offset_add(half, e->offset));
    case EXPR_POWER: {
        Expr *base = rewrite(self, e->args[0]);
        return base->kind == EXPR_NUMBER ? expr_power(base, rewrite(self, e->args[1]))
                                         : power_of(base, rewrite(self, e->args[1]));
    }
    case EXPR_READ: {
        const Level *level = block_level_of(lowering->program->block, e, half);
        int offset[MAX_AXES];
        level_index_offset(level, e, half, offset);
        return array_read(lowering->plan, level_array(lowering->plan, level), offset);
    }
    default: return NULL;
    }
}

Expr *lower_expr(Lowering *lowering, Expr *e, Offset half) {
    ToArrays pass = {{.visit = to_arrays}, lowering, half};
    return rewrite(&pass.base, expr_expand(e));
}

static void add_solved(Lowering *lowering, LoopPurpose purpose, const Rule *rule, Box box,
                       const Level *level, Expr *residual) {
    if (box_is_empty(box)) return;
    Expr *value =
        linear_solve(residual, expr_read(residual->graph, level->field, level->tag, here));
    value = lower_expr(lowering, value, level->half);
    add_loop(lowering, purpose, rule, box, level_array(lowering->plan, level), value);
}

/* The first axis last, so that it copies whole rows, their own wrapped ends included. */
static void add_wraps(Lowering *lowering, const Level *level) {
    const Model *model = lowering->plan->model;
    for (int a = model->dims - 1; a >= 0 && !box_is_empty(level->wrapped); a--) {
        Box box = level->wrapped;
        for (int earlier = 0; earlier < a; earlier++)
            for (int end = 0; end < 2 && model->axes[earlier].periodic; end++)
                box.bound[earlier][end] = end * LAST;
        if (model->axes[a].periodic && (box.bound[a][0] < 0 || box.bound[a][1] > LAST))
            add_action(lowering, (Action){.kind = ACTION_WRAP,
                                          .box = box,
                                          .array = level_array(lowering->plan, level),
                                          .axis = a});
    }
}

/* A rule may read what has just been found along a periodic side. */
static void wrap_for(Lowering *lowering, const Equation *equation, Fill fill) {
    Exprs reads = equation_unknown_reads(
        equation, &(Entry){.unknown = fill.level, .residual = fill.rule->residual});
    EACH (k, equation->entries) {
        const Level *level = equation->entries.items[k].unknown;
        bool crosses = false;
        EACH (i, reads)
            for (int a = 0; a < MAX_AXES; a++)
                crosses |= lowering->plan->model->axes[a].periodic &&
                           reads.items[i]->offset.half[a] && reads.items[i]->which == level->field;
        if (crosses) add_wraps(lowering, level);
    }
}

/* Line solvers leave a condition's data in place, and for a plain value that is the point itself.
 */
static bool is_set_already(const System *system, const Rule *rule) {
    for (int g = 0; system && system->method <= METHOD_SWEEP && g < system->groups.count; g++) {
        const Group *group = &system->groups.items[g];
        if (group->rule == rule) return group->taps.count == 1 && box_equal(group->box, rule->box);
    }
    return false;
}

static void add_guard(Lowering *lowering, const Guard *guard) {
    Graph *graph = guard->condition->graph;
    if (box_is_empty(guard->box)) return;
    Expr *flag = lower_expr(
        lowering, expr_if(guard->condition, expr_int(graph, 1), expr_int(graph, 0)), guard->half);
    int array = stored_on(lowering, flag, guard->box,
                          "1 at each point that breaks the rules of `where`", "at_fault");
    add_action(lowering, (Action){.kind = ACTION_GUARD,
                                  .box = guard->box,
                                  .array = array,
                                  .half = guard->half,
                                  .message = guard->message});
}

static bool is_explicit(const Equation *equation) {
    EACH (k, equation->entries) {
        const Level *own = equation->entries.items[k].unknown;
        Exprs reads = equation_unknown_reads(equation, &equation->entries.items[k]);
        if (reads.count != 1 ||
            reads.items[0] != expr_read(reads.items[0]->graph, own->field, own->tag, here))
            return false;
    }
    return true;
}

static void lower_equation(Lowering *lowering, const Equation *equation) {
    lowering->equation = equation;
    graph_set_place(lowering->plan->model->graph, equation->span);
    EACH (i, equation->guards) add_guard(lowering, &equation->guards.items[i]);
    const System *system = NULL;
    if (!is_explicit(equation))
        system = lower_system(lowering, equation);
    else
        EACH (k, equation->entries) {
            const Entry *entry = &equation->entries.items[k];
            if (!equation->edges_only)
                add_solved(lowering, LOOP_EQUATION, NULL, entry->unknown->open, entry->unknown,
                           entry->residual);
            EACH (i, equation->pieces)
                add_solved(lowering, LOOP_EQUATION, NULL, equation->pieces.items[i], entry->unknown,
                           entry->residual);
        }
    EACH (i, equation->fills) {
        Fill fill = equation->fills.items[i];
        if (is_set_already(system, fill.rule)) continue;
        wrap_for(lowering, equation, fill);
        add_solved(lowering, LOOP_RULE, fill.rule, fill.rule->box, fill.level, fill.rule->residual);
    }
    EACH (k, equation->entries) add_wraps(lowering, equation->entries.items[k].unknown);
    lowering->equation = NULL;
}

void lower_block(Lowering *lowering) {
    const Block *block = lowering->program->block;
    EACH (i, block->solves) lower_equation(lowering, block->solves.items[i]);
}
