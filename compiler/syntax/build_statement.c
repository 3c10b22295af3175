/* The grammar takes a statement's clauses in any order and number; here they are checked. */
#include "syntax/build.h"
#include "syntax/parser.h"

static void refuse(Parser *parser, const Token *keyword, const char *reason, const char *fix) {
    if (!syntax_has_room_for_error(parser->diag)) return;
    diag_error(parser->diag, keyword->span, "`%s` %s", keyword->text, reason);
    if (fix) diag_fix(parser->diag, "%s", fix);
}

static Span statement_span(const Token *keyword) {
    const Token *end = keyword;
    while (!token_separates(end + 1)) end++;
    return span_join(keyword->span, end->span);
}

Declaration build_declaration(Parser *parser, const Token *name, Nodes arguments, Node *value) {
    if (value && arguments.count > SYNTAX_MAX_ARGUMENTS && syntax_has_room_for_error(parser->diag))
        diag_error(parser->diag, name->span, "a `let` takes at most %d arguments",
                   SYNTAX_MAX_ARGUMENTS);
    return (Declaration){build_leaf(parser, name), arguments, value};
}

void build_axis(Parser *parser, const Token *keyword, const Token *name, Node *index, Node *from,
                Node *to) {
    parser->axis_is_time = keyword->kind == TOKEN_TIME;
    parser->axis = (AxisLine){.span = keyword->span,
                              .name = build_leaf(parser, name),
                              .index = index,
                              .from = from,
                              .to = to};
}

static void set_size(Parser *parser, const Token *keyword, Node *value) {
    AxisLine *axis = &parser->axis;
    if (axis->count || axis->step)
        refuse(parser, keyword, "gives the size of this axis a second time",
               "give either the count or the step; the other follows from it");
    else if (keyword->kind == TOKEN_CELLS && parser->axis_is_time)
        refuse(parser, keyword, "belongs to a `grid` line",
               "write `steps` for the number of time steps, or `step` for their length");
    else if (keyword->kind == TOKEN_STEPS && !parser->axis_is_time)
        refuse(parser, keyword, "belongs to a `time` line",
               "write `cells` for the number of cells, or `step` for their width");
    *(keyword->kind == TOKEN_STEP ? &axis->step : &axis->count) = value;
}

void build_axis_clause(Parser *parser, const Token *keyword, Node *value) {
    AxisLine *axis = &parser->axis;
    bool is_repeated;
    if (keyword->kind == TOKEN_UNTIL) {
        is_repeated = axis->until;
        axis->until = value;
    } else if (keyword->kind == TOKEN_PERIODIC) {
        is_repeated = axis->periodic;
        axis->periodic = true;
    } else if (keyword->kind == TOKEN_CENTRED) {
        is_repeated = axis->centred || axis->centred_at;
        axis->centred = !value;
        axis->centred_at = value;
    } else {
        set_size(parser, keyword, value);
        return;
    }
    if (parser->axis_is_time != (keyword->kind == TOKEN_UNTIL))
        refuse(parser, keyword,
               parser->axis_is_time ? "belongs to a `grid` line" : "belongs to a `time` line",
               NULL);
    else if (is_repeated)
        refuse(parser, keyword, "is given twice", NULL);
}

void build_axis_end(Parser *parser, const Token *keyword) {
    AxisLine axis = parser->axis;
    axis.span = statement_span(keyword);
    if (!axis.count && !axis.step)
        refuse(parser, keyword, "needs a count or a step",
               parser->axis_is_time ? "add `, steps 100` or `, step 0.01`"
                                    : "add `, cells 100` or `, step 0.01`");
    if (parser->axis_is_time)
        PUSH(parser->diag->arena, parser->tree->times, axis);
    else
        PUSH(parser->diag->arena, parser->tree->grids, axis);
}

void build_side(Parser *parser, const Token *first, Node *end) {
    SideName side = {.span = first->span};
    if (end) side = (SideName){span_join(first->span, end->span), build_leaf(parser, first), end};
    PUSH(parser->diag->arena, parser->at.sides, side);
}

void build_at_end(Parser *parser, const Token *keyword) {
    parser->at.span = statement_span(keyword);
    PUSH(parser->diag->arena, parser->tree->ats, parser->at);
}

void build_equation(Parser *parser, Node *left, Node *right) {
    parser->equation =
        (EquationLine){.span = span_join(left->span, right->span), .left = left, .right = right};
}

void build_equation_clause(Parser *parser, EquationLine *equation, const Token *keyword,
                           Node *value, Node *argument) {
    bool is_repeated;
    if (keyword->kind == TOKEN_BY) {
        is_repeated = equation->by;
        equation->by = value;
        equation->by_argument = argument;
    } else if (keyword->kind == TOKEN_TOL) {
        is_repeated = equation->tol;
        equation->tol = value;
    } else {
        if (equation->where || equation->otherwise)
            refuse(parser, keyword, "says a second time where this equation holds",
                   "join conditions with `and`, and give `otherwise` an equation of its own");
        equation->where = value;
        equation->otherwise = !value;
        return;
    }
    if (is_repeated) refuse(parser, keyword, "is given twice for one equation", NULL);
}

void build_block(Parser *parser, const Token *keyword, Node *by, Node *steps) {
    BlockKind kind = keyword->kind == TOKEN_STEP    ? BLOCK_STEP
                     : keyword->kind == TOKEN_START ? BLOCK_START
                                                    : BLOCK_SOLVE;
    parser->block = (BlockLines){.kind = kind, .span = keyword->span, .by = by, .steps = steps};
}
