/* `step by`: an explicit Runge–Kutta method, written out as slopes and stages. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <string.h>

enum { MOST_STAGES = 4 };

/* Row s weights the slopes for the value after slope s, over `divisor`; the last row makes the new
 * level. */
typedef struct {
    const char *name;
    int stages, divisor;
    int rows[MOST_STAGES][MOST_STAGES];
} Tableau;

static const Tableau tableaus[] = {
    {"euler", 1, 1, {{1}}},
    {"heun", 2, 2, {{2}, {1, 1}}},
    {"ssprk3", 3, 12, {{12}, {3, 3}, {2, 2, 8}}},
    {"rk4", 4, 6, {{3}, {0, 3}, {0, 0, 6}, {1, 2, 2, 1}}},
};

static const Tableau *tableau_named(Builder *builder, const Node *name) {
    for (int i = 0; i < COUNT_OF(tableaus); i++)
        if (strcmp(tableaus[i].name, name->text) == 0) return &tableaus[i];
    diag_error(builder->diag, name->span, "there is no method `%s`", name->text);
    diag_fix(builder->diag, "write `step by euler`, `heun`, `ssprk3` or `rk4`, or write out your "
                            "own stages in `step { … }`");
    diag_bail(builder->diag);
}

static Ratio time_of(const Tableau *tableau, int stage) {
    int sum = 0;
    for (int i = 0; stage && i < MOST_STAGES; i++) sum += tableau->rows[stage - 1][i];
    return ratio_of(sum, tableau->divisor);
}

static Tag value_tag(const Tableau *tableau, int stage) {
    Ratio time = time_of(tableau, stage);
    return stage % tableau->stages ? (Tag){TAG_STAGE, stage + 1, time} : tag_at(time);
}

static Tag slope_tag(const Tableau *tableau, int stage) {
    return (Tag){TAG_SLOPE, stage + 1, time_of(tableau, stage)};
}

static Expr *at_stage(Builder *builder, const Tableau *tableau, int stage, Expr *e, Span span) {
    Exprs nodes = expr_nodes(e, true);
    ExprMap slopes = {0};
    EACH (i, nodes) {
        Expr *read = nodes.items[i];
        if (read->kind != EXPR_READ) continue;
        if (read->tag.kind)
            diag_fail(builder->diag, span,
                      "in `step by` the method chooses the levels, so a field takes no time index");
        if (read->derivative[TIME_AXIS] > 1)
            diag_fail(builder->diag, span,
                      "`step by` takes first derivatives in time; write `u_t = v` and `v_t = …`");
        Expr slope = *read;
        slope.derivative[TIME_AXIS] = 0;
        slope.tag = slope_tag(tableau, stage);
        if (read->derivative[TIME_AXIS]) map_put(&slopes, read, expr_like(slope));
    }
    e = expr_substitute(e, &slopes);
    refuse_derivatives(builder, e, span);
    return expr_at_level(e, value_tag(tableau, stage));
}

static void add_slopes(Builder *builder, Block *block, const Tableau *tableau, int stage,
                       Statements statements) {
    Statements staged = {0};
    EACH (i, statements) {
        Statement statement = statements.items[i];
        Span span = statement.line->span;
        if (!(value_traits(statement.residuals) & HOLDS_DERIVATIVE)) {
            diag_error(
                builder->diag, span,
                "each equation of `step by` is solved for a derivative in time, as in `u_t = …`");
            diag_fix(builder->diag, "name a flux or the like with `let`; to solve for a field "
                                    "itself, write out the stages in `step { … }`");
            diag_bail(builder->diag);
        }
        statement.residuals = value_like(statement.residuals);
        for (int k = 0; k < value_size(statement.residuals); k++)
            statement.residuals.entries[k] =
                at_stage(builder, tableau, stage, statements.items[i].residuals.entries[k], span);
        if (statement.where)
            statement.where = at_stage(builder, tableau, stage, statement.where, span);
        PUSH(builder->arena, staged, statement);
    }
    add_equations(builder, block, staged);
}

static void add_update(Builder *builder, Block *block, const Tableau *tableau, int stage) {
    const Model *model = builder->model;
    Graph *graph = builder->graph;
    const Offset here = {{0}};
    Equation *update = NEW(builder->arena, Equation);
    update->span = block->span;
    update->is_written_out = true;
    EACH (f, model->fields) {
        const Field *field = &model->fields.items[f];
        if (!find_level(block, f, slope_tag(tableau, stage), field->half))
            diag_fail(builder->diag, block->span, "no equation here gives `%s_%s`", field->name,
                      model->axes[TIME_AXIS].name);
        Expr *sum = expr_int(graph, 0);
        for (int i = 0; i <= stage; i++)
            sum = expr_add(
                sum, expr_multiply(expr_ratio(graph, tableau->rows[stage][i], tableau->divisor),
                                   expr_read(graph, f, slope_tag(tableau, i), here)));
        Expr *value = expr_add(expr_read(graph, f, held_tag(model, f), here),
                               expr_multiply(expr_leaf(graph, EXPR_STEP, TIME_AXIS), sum));
        Level *level = add_level(builder, block, f, value_tag(tableau, stage + 1), field->half,
                                 stage + 1 == tableau->stages ? ROLE_NEW : ROLE_STAGE);
        level->stands_for_field = true;
        Expr *residual = expr_subtract(level_read(builder, level, here), value);
        PUSH(builder->arena, update->entries,
             (Entry){.unknown = level, .residual = residual, .written = residual});
    }
    PUSH(builder->arena, block->equations, update);
}

void add_method_of_lines(Builder *builder, Block *block, const Node *method,
                         Statements statements) {
    const Tableau *tableau = tableau_named(builder, method);
    block->method = tableau->name;
    EACH (f, builder->model->fields)
        if (builder->model->fields.items[f].held.num)
            diag_fail(builder->diag, builder->model->fields.items[f].span,
                      "`step by` takes no field that is staggered in time");
    for (int stage = 0; stage < tableau->stages; stage++) {
        add_slopes(builder, block, tableau, stage, statements);
        add_update(builder, block, tableau, stage);
    }
}
