/* The names of a file, its fields, and their initial and exact values. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <string.h>

static void name_axis(Builder *builder, int which, const AxisLine *line) {
    builder->model->axes[which] = (Axis){
        .name = line->name->text,
        .index = line->index ? line->index->text : NULL,
        .span = line->span,
        .end_text = {scope_quote(&builder->scope, line->from),
                     scope_quote(&builder->scope, line->to)},
    };
}

static void declare_axis(Builder *builder, int which, const AxisLine *line) {
    scope_declare(&builder->scope, NAME_AXIS, which, line->name, NULL);
    if (line->index) scope_declare(&builder->scope, NAME_INDEX, which, line->index, NULL);
}

static void check_arguments(Builder *builder, const Declaration *let) {
    EACH (i, let->arguments)
        for (int k = 0; k < i; k++)
            if (strcmp(let->arguments.items[i]->text, let->arguments.items[k]->text) == 0) {
                diag_error(builder->diag, let->arguments.items[i]->span,
                           "`%s` has two arguments of this name", let->name->text);
                return;
            }
}

void declare_names(Builder *builder) {
    Model *model = builder->model;
    const Tree *tree = model->tree;
    for (int a = 0; a < model->dims; a++) name_axis(builder, a, &tree->grids.items[a]);
    if (!model->steady) name_axis(builder, TIME_AXIS, &tree->times.items[0]);
    for (int a = 0; a < model->dims; a++) declare_axis(builder, a, &tree->grids.items[a]);
    if (!model->steady) declare_axis(builder, TIME_AXIS, &tree->times.items[0]);

    EACH (i, tree->params) {
        const Node *name = tree->params.items[i].name;
        scope_declare(&builder->scope, NAME_PARAM, i, name, NULL);
        PUSH(model->arena, model->params, (Param){.name = name->text, .span = name->span});
    }
    EACH (i, tree->fields) {
        const Node *name = tree->fields.items[i].name;
        scope_declare(&builder->scope, NAME_FIELD, i, name, NULL);
        PUSH(model->arena, model->fields,
             (Field){.name = name->text, .span = name->span, .held = {0, 1}});
    }
    EACH (i, tree->lets) {
        scope_declare(&builder->scope, NAME_LET, i, tree->lets.items[i].name, &tree->lets.items[i]);
        check_arguments(builder, &tree->lets.items[i]);
    }
}

void define_field(Builder *builder, int which) {
    Field *field = &builder->model->fields.items[which];
    Nodes indices = builder->model->tree->fields.items[which].arguments;
    unsigned named = 0;
    EACH (i, indices) {
        Ratio shift;
        int axis = elaborate_index(&builder->scope, indices.items[i], &shift);
        if (named & 1U << axis)
            diag_fail(builder->diag, indices.items[i]->span, "this axis has an index already");
        named |= 1U << axis;
        if (axis == TIME_AXIS)
            field->held = shift;
        else if (shift.num && shift.den == 1)
            diag_fail(builder->diag, indices.items[i]->span,
                      "a field lives on the whole points or on the half points, as `j+½`");
        else
            field->half.half[axis] = shift.den == 2;
    }
}

void refuse_derivatives(Builder *builder, Expr *e, Span span) {
    Exprs nodes = expr_nodes(e, true);
    EACH (i, nodes) {
        Expr *node = nodes.items[i];
        if (node->kind == EXPR_SYMBOL)
            diag_fail(builder->diag, span,
                      "a derivative along the normal stands only in an `at` condition");
        if (node->kind != EXPR_READ || !(node->traits & HOLDS_DERIVATIVE)) continue;
        diag_error(builder->diag, span,
                   "`%s` is a derivative of a field, which stands only in `pde` and `at`",
                   print_expr(builder->model, node));
        if (node->derivative[TIME_AXIS])
            diag_fix(builder->diag,
                     "write a difference of levels, or use `step by rk4 { u_t = … }`");
        else
            diag_fix(builder->diag, "write a difference, as `D₀x u` for u_x or `D2x u` for u_xx");
        diag_bail(builder->diag);
    }
}

static void set_formula(Builder *builder, const EquationLine *line, Expr *left, Expr *right,
                        bool is_exact) {
    const char *keyword = is_exact ? "exact" : "initial";
    if (left->kind != EXPR_READ || left->traits & HOLDS_DERIVATIVE || left->tag.kind ||
        !offset_is_zero(left->offset)) {
        diag_error(builder->diag, line->left->span,
                   "the left side of `%s` is a field's name, or a vector of them", keyword);
        if (left->kind == EXPR_READ && left->derivative[TIME_AXIS])
            diag_fix(builder->diag,
                     "an initial velocity goes into the first step: `start { u[n+1] = u + Δt … }`");
        else if (left->kind == EXPR_READ && !(left->traits & HOLDS_DERIVATIVE))
            diag_fix(builder->diag,
                     "write `%s %s = …`, which is taken at the field's own points and time%s",
                     keyword, builder->model->fields.items[left->which].name,
                     left->tag.kind && !is_exact ? "; a `start { … }` block makes any further level"
                                                 : "");
        diag_bail(builder->diag);
    }
    Field *field = &builder->model->fields.items[left->which];
    Expr **formula = is_exact ? &field->exact : &field->initial;
    Span *span = is_exact ? &field->exact_span : &field->initial_span;
    if (*formula) {
        diag_error(builder->diag, line->span, "`%s` has a second `%s`", field->name, keyword);
        diag_note_at(builder->diag, *span, "the first is here");
        diag_bail(builder->diag);
    }
    *formula = expr_expand(right);
    *span = line->span;
    refuse_derivatives(builder, *formula, line->right->span);
    if (is_exact && right->traits & HOLDS_READ)
        diag_fail(builder->diag, line->right->span,
                  "an exact solution is a formula, and cannot read a field");
}

void define_formula(Builder *builder, const EquationLine *line, bool is_exact) {
    Value left = elaborate_quantity(&builder->scope, line->left),
          right = elaborate_quantity(&builder->scope, line->right);
    if (value_is_operator(right))
        diag_fail(builder->diag, line->right->span, "this is an operator, with nothing to act on");
    value_conform(&left, &right, line->span);
    for (int i = 0; i < value_size(left); i++)
        set_formula(builder, line, left.entries[i], right.entries[i], is_exact);
}

typedef struct {
    Rewriter base;
    Builder *builder;
    int depth;
    Span span;
} Resolution;

/* A field that an initial value reads stands for its own initial formula. */
static Expr *resolve(Rewriter *self, Expr *e) {
    Resolution *pass = (Resolution *)self;
    const Model *model = pass->builder->model;
    if (e->kind != EXPR_READ) return NULL;
    const Field *field = &model->fields.items[e->which];
    if (e->tag.kind)
        diag_fail(model->diag, pass->span, "an initial value cannot read `%s`",
                  print_expr(model, e));
    if (++pass->depth > model->fields.count)
        diag_fail(model->diag, pass->span, "the initial value of `%s` is defined by itself",
                  field->name);
    Expr *value = field->initial ? expr_shift(rewrite(self, field->initial), e->offset)
                                 : expr_int(model->graph, 0);
    pass->depth--;
    return value;
}

void resolve_initial_values(Builder *builder) {
    Model *model = builder->model;
    EACH (i, model->fields) {
        Field *field = &model->fields.items[i];
        if (!field->initial && !model->steady) {
            diag_error(builder->diag, field->span, "`%s` has no initial value", field->name);
            diag_fix(builder->diag, "add a line such as `initial %s = 0`", field->name);
        }
        if (model->step_varies && field->held.num)
            diag_error(builder->diag, field->span,
                       "a field staggered in time needs a fixed time step");
        if (!field->initial) continue;
        Resolution pass = {{.visit = resolve}, builder, 0, field->initial_span};
        field->initial = rewrite(&pass.base, field->initial);
        if (model->step_varies && field->initial->traits & HOLDS_DT)
            diag_error(builder->diag, field->initial_span,
                       "this uses the time step, which is found from the initial values");
    }
}

void define_pde(Builder *builder, const EquationLine *line) {
    Value residuals = elaborate_equation(&builder->scope, line);
    for (int i = 0; i < value_size(residuals); i++) {
        Expr *residual = expr_expand(residuals.entries[i]);
        if (!(residual->traits & HOLDS_READ))
            diag_fail(builder->diag, line->span, "this equation names no field");
        Exprs nodes = expr_nodes(residual, true);
        EACH (k, nodes) {
            const Expr *e = nodes.items[k];
            if (e->kind == EXPR_SYMBOL ||
                (e->kind == EXPR_READ && (e->tag.kind || !offset_is_zero(e->offset))))
                diag_fail(builder->diag, line->span,
                          "a `pde` is written with derivatives such as `u_xx`, not with indices or "
                          "differences");
        }
        PUSH(builder->arena, builder->model->pdes, (Pde){residual, line->span});
    }
}
