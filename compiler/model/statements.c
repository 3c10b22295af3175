/* One line of a block, with the clauses that follow it. */
#include "algebra/rewrite.h"
#include "model/builder.h"

#include <string.h>

static Expr *setting(Builder *builder, const Node *node) {
    Expr *e = expr_expand(elaborate_scalar(&builder->scope, node));
    if (e->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ | HOLDS_REDUCE))
        diag_fail(builder->diag, node->span, "this must be a constant");
    refuse_derivatives(builder, e, node->span);
    return e;
}

static Iteration iteration_named(Builder *builder, const Node *name) {
    static const char *const names[] = {"jacobi", "gauss_seidel", "sor"};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (strcmp(name->text, names[i]) == 0) return (Iteration)(BY_JACOBI + i);
    diag_error(builder->diag, name->span, "there is no iteration `%s`", name->text);
    diag_fix(builder->diag, "write `by jacobi`, `by gauss_seidel`, `by sor(1.5)` or `by sor`, or "
                            "leave it out for the fastest way");
    diag_bail(builder->diag);
}

static void read_clauses(Builder *builder, const EquationLine *line, Statement *statement) {
    Expr *zero = expr_int(builder->graph, 0);
    if (line->by) statement->by = iteration_named(builder, line->by);
    if (line->by_argument) {
        if (statement->by != BY_SOR)
            diag_fail(builder->diag, line->by_argument->span, "only `sor` takes a factor");
        Expr *factor = statement->relaxation = setting(builder, line->by_argument);
        Expr *below_two = expr_condition(EXPR_LESS, factor, expr_int(builder->graph, 2));
        require(builder, line->by_argument->span,
                expr_condition(EXPR_AND, expr_condition(EXPR_LESS, zero, factor), below_two),
                "the factor is %s, but SOR converges only for one between 0 and 2", factor, NULL);
    }
    if (line->tol) {
        Expr *tolerance = statement->tolerance = setting(builder, line->tol);
        require(builder, line->tol->span, expr_condition(EXPR_LESS, zero, tolerance),
                "the tolerance is %s, but must be positive", tolerance, NULL);
    }
    if (line->where) {
        statement->where = expr_expand(elaborate_condition(&builder->scope, line->where));
        refuse_derivatives(builder, statement->where, line->where->span);
    }
}

Statement read_statement(Builder *builder, const EquationLine *line, bool allows_rates) {
    Statement statement = {.line = line, .residuals = elaborate_equation(&builder->scope, line)};
    if (statement.residuals.columns)
        diag_fail(builder->diag, line->span,
                  "this equates matrices; an equation is between scalars or vectors");
    for (int i = 0; i < value_size(statement.residuals) && !allows_rates; i++)
        refuse_derivatives(builder, statement.residuals.entries[i], line->span);
    read_clauses(builder, line, &statement);
    return statement;
}
