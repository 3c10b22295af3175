/* What does not depend on time, or on an axis, is computed outside that loop and kept in a table.
 */
#include "model/print.h"
#include "plan/passes.h"

enum { MOST_FULL_TABLES = 8 };

typedef struct {
    Rewriter base;
    Plan *plan;
    const Program *program;
    Box box;
    unsigned wide; /* the axes along which the loop is more than one point thick */
} Tabulation;

static bool is_one_axis(unsigned axes) { return !(axes & (axes - 1)); }
static unsigned axes_of(const Tabulation *pass, const Expr *e) { return e->traits & pass->wide; }

static bool same_layers(const Array *table, unsigned axes, Box box) {
    for (int a = 0; a < MAX_AXES; a++)
        if (!(axes & 1U << a) && table->box.bound[a][0] != box.bound[a][0]) return false;
    return (table->traits & VARIES_IN_SPACE) == axes;
}

static Expr *read_from_table(Tabulation *pass, Expr *e) {
    Plan *plan = pass->plan;
    Offset anchor = expr_first_offset(e);
    const unsigned axes = axes_of(pass, e);
    int offset[MAX_AXES];
    for (int a = 0; a < MAX_AXES; a++) {
        anchor.half[a] &= ~1;
        offset[a] = anchor.half[a] / 2;
    }
    Box box = box_move(pass->box, offset);
    for (int a = 0; a < MAX_AXES; a++)
        if (!(e->traits & 1U << a)) box.bound[a][0] = box.bound[a][1] = 0;
    Expr *formula = expr_shift(e, offset_negate(anchor));

    int array = 0, full = 0;
    for (; array < plan->arrays.count; array++) {
        const Array *table = &plan->arrays.items[array];
        if (table->formula == formula && same_layers(table, axes, box)) break;
        full +=
            table->formula && (table->traits & VARIES_IN_SPACE) == (1U << plan->model->dims) - 1;
    }
    const bool moves = varies_in_time(plan, e);
    if (array == plan->arrays.count) {
        if (axes == (1U << plan->model->dims) - 1 && full >= MOST_FULL_TABLES) return NULL;
        add_array(plan, (Array){.kind = ARRAY_TABLE,
                                .name = print_expr(plan->model, formula),
                                .stem = e->kind == EXPR_NAMED ? e->name : NULL,
                                .traits = axes | HOLDS_LOAD | (moves ? HOLDS_TIME : 0),
                                .formula = formula,
                                .box = box});
    }
    plan->arrays.items[array].box = box_hull(plan->arrays.items[array].box, box);
    note_tuning(plan, pass->program, "`%s` is tabulated %s", plan->arrays.items[array].name,
                moves ? "once a step" : "once");
    return array_read(plan, array, offset);
}

/* Whether it holds a call that no smaller table can take; and whether a `let` inside it holds that
 * call. */
static bool needs_whole_table(const Tabulation *pass, Expr *e, bool *is_in_let) {
    Exprs nodes = expr_nodes(e, false);
    ExprSet holders = {0};
    EACH (i, nodes) {
        Expr *node = nodes.items[i];
        bool holds = calls_libm(node) && axes_of(pass, node) == pass->wide;
        for (int k = 0; k < node->arity; k++) holds |= set_find(&holders, node->args[k]) >= 0;
        if (holds) set_add(&holders, node);
        *is_in_let |= holds && node->kind == EXPR_NAMED && e->kind != EXPR_NAMED;
    }
    return holders.members.count;
}

static bool is_worth_a_table(const Tabulation *pass, Expr *e) {
    const unsigned axes = axes_of(pass, e);
    if (e->traits & (HOLDS_READ | HOLDS_REDUCE) || expr_is_condition(e)) return false;
    if (varies_in_time(pass->plan, e))
        return pass->program->repeats && calls_libm(e) && is_one_axis(axes) && axes != pass->wide;
    if (axes != pass->wide) return cost_of_nodes(expr_nodes(e, false)) >= 2;
    bool is_in_let = false;
    return pass->program->repeats && e->depth < 200 && needs_whole_table(pass, e, &is_in_let) &&
           !is_in_let;
}

static Expr *tabulate(Rewriter *self, Expr *e) {
    Tabulation *pass = (Tabulation *)self;
    if (!e->arity || !axes_of(pass, e)) return e;
    return is_worth_a_table(pass, e) ? read_from_table(pass, e) : NULL;
}

static Tabulation for_box(Plan *plan, const Program *program, Box box) {
    Tabulation pass = {{.visit = tabulate}, plan, program, box, 0};
    for (int a = 0; a < MAX_AXES; a++)
        pass.wide |= box.bound[a][0] != box.bound[a][1] ? 1U << a : 0;
    return pass;
}

void tabulate_formulas(Plan *plan, Program *program) {
    EACH (i, program->actions) {
        Action *action = &program->actions.items[i];
        Tabulation pass = for_box(plan, program, action->box);
        EACH (k, action->assignments)
            action->assignments.items[k].value =
                rewrite(&pass.base, action->assignments.items[k].value);
        for (int g = 0; action->system && system_is_weighed_often(action->system) &&
                        g < action->system->groups.count;
             g++) {
            Group *group = &action->system->groups.items[g];
            pass = for_box(plan, program, group->box);
            EACH (t, group->taps)
                group->taps.items[t].weight = rewrite(&pass.base, group->taps.items[t].weight);
        }
    }
}
