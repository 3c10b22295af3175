#include "syntax/ambiguity.h"

#include "syntax/build.h"
#include "syntax/names.h"

#include <string.h>

static const char *between(Diagnostics *diag, int start, int end) {
    return syntax_quote(diag, (Span){start, end});
}

static const char *quote(Diagnostics *diag, const Node *node) {
    return syntax_quote(diag, node->span);
}

static void refuse(Diagnostics *diag, Span span, const char *first, const char *second) {
    diag_error(diag, span, "`%s` reads two ways", syntax_quote(diag, span));
    diag_fix(diag, "write `%s` or `%s`", first, second);
}

static bool is_side_by_side(const Node *factor) {
    return factor->joint == JOINT_TIGHT || factor->joint == JOINT_SPACED;
}

/* The factor at `first` and those written against it. */
static Span tight_run(Nodes factors, int first) {
    int last = first;
    while (last + 1 < factors.count && factors.items[last + 1]->joint == JOINT_TIGHT) last++;
    return span_join(factors.items[first]->span, factors.items[last]->span);
}

static const Node *without_signs(const Node *node) {
    while (node->kind == NODE_SUM && node->children.count == 1) node = node_last(node);
    return node;
}

static bool is_one(const Node *node) {
    return node->kind == NODE_NUMBER && strcmp(node->text, "1") == 0;
}

/* The number that a factor's text ends with, if it does. */
static const Node *final_number(const Node *node) {
    while (node->kind == NODE_SUM || node_writing(node) != WRITTEN_PLAINLY) node = node_last(node);
    return node->kind == NODE_NUMBER ? node : NULL;
}

static const Node *first_number(const Node *node) {
    while (node->kind == NODE_POWER) node = node->children.items[0];
    return node->kind == NODE_NUMBER ? node : NULL;
}

/* 2½, 10 000, x.5 */
static bool refuse_two_numbers(Diagnostics *diag, const Node *before, const Node *factor) {
    const Node *first = final_number(before), *second = first_number(factor);
    if (!second || !is_side_by_side(factor)) return false;
    const char *right = quote(diag, second);
    if (!first) {
        if (factor->joint != JOINT_TIGHT || second->text[0] != '.') return false;
        const char *left = quote(diag, before);
        diag_error(diag, span_join(before->span, second->span), "`%s%s` has a dot in it", left,
                   right);
        diag_fix(diag, "write `%s*0%s` for a product; a name holds no dot", left, right);
        return true;
    }
    Span span = span_join(first->span, second->span);
    const char *left = quote(diag, first);
    diag_error(diag, span, "`%s` is a number after a number", syntax_quote(diag, span));
    if (strchr(second->text, '/'))
        diag_fix(diag, "write `(%s + %s)` for one number, or `%s*%s` for a product", left, right,
                 left, right);
    else if (!strpbrk(first->text, "/e") && !strchr(second->text, '.'))
        diag_fix(diag, "write `%s%s` for one number, or `%s*%s` for a product", left, right, left,
                 right);
    else
        diag_fix(diag, "write one number, or `%s*%s` for a product", left, right);
    return true;
}

/* Δt/2Δx, 1/2 r */
static bool refuse_after_slash(Diagnostics *diag, Nodes factors, int at) {
    const Node *divisor = factors.items[at - 1];
    if (divisor->joint != JOINT_DIVIDE || !is_side_by_side(factors.items[at])) return false;
    int first = at - 2;
    while (factors.items[first]->joint == JOINT_TIGHT ||
           factors.items[first]->joint == JOINT_DIVIDE)
        first--;
    int start = factors.items[first]->span.start;
    const char *above = between(diag, start, factors.items[at - 2]->span.end);
    Span rest = tight_run(factors, at);
    refuse(
        diag, (Span){start, rest.end},
        arena_printf(diag->arena, "%s/(%s)", above, between(diag, divisor->span.start, rest.end)),
        arena_printf(diag->arena, "(%s/%s) %s", above, quote(diag, divisor),
                     syntax_quote(diag, rest)));
    return true;
}

/* The power or root whose reach is not closed at the end of this factor, if there is one. */
static const Node *open_ended(const Node *factor) {
    factor = without_signs(factor);
    if (node_writing(factor) == WRITTEN_WITH_CARET)
        return node_last(factor)->kind == NODE_GROUP ? NULL : factor;
    if (factor->kind == NODE_POWER) factor = factor->children.items[0];
    return node_writing(factor) == WRITTEN_AS_ROOT ? factor : NULL;
}

/* a^2b, √2x */
static bool refuse_open_end(Diagnostics *diag, Nodes factors, int at) {
    const Node *open = open_ended(factors.items[at - 1]);
    if (!open || factors.items[at]->joint != JOINT_TIGHT) return false;
    Span rest = tight_run(factors, at);
    int start = open->span.start, reach = node_last(open)->span.start;
    refuse(diag, (Span){start, rest.end},
           arena_printf(diag->arena, "%s %s", between(diag, start, rest.start),
                        syntax_quote(diag, rest)),
           arena_printf(diag->arena, "%s(%s)", between(diag, start, reach),
                        between(diag, reach, rest.end)));
    return true;
}

/* x^1/2, x^-1/2 */
static bool refuse_fraction_in_exponent(Diagnostics *diag, const Node *before, const Node *factor) {
    const Node *power = without_signs(before);
    while (node_writing(power) == WRITTEN_WITH_CARET &&
           node_writing(without_signs(node_last(power))) == WRITTEN_WITH_CARET)
        power = without_signs(node_last(power));
    if (factor->joint != JOINT_DIVIDE || node_writing(power) != WRITTEN_WITH_CARET ||
        !is_one(without_signs(node_last(power))))
        return false;
    int reach = node_last(power)->span.start;
    refuse(diag, span_join(power->span, factor->span),
           arena_printf(diag->arena, "%s(%s)", between(diag, power->span.start, reach),
                        between(diag, reach, factor->span.end)),
           arena_printf(diag->arena, "(%s)/%s", quote(diag, power), quote(diag, factor)));
    return true;
}

void ambiguity_check_product(Diagnostics *diag, Nodes factors) {
    for (int at = 1; at < factors.count && syntax_has_room_for_error(diag); at++) {
        const Node *before = factors.items[at - 1], *factor = factors.items[at];
        if (refuse_two_numbers(diag, before, factor) || refuse_open_end(diag, factors, at) ||
            refuse_fraction_in_exponent(diag, before, factor) ||
            refuse_after_slash(diag, factors, at))
            return;
    }
}

void ambiguity_check_comparison(Diagnostics *diag, const Node *comparison) {
    const Node *left = comparison->children.items[0];
    if (left->kind != NODE_COMPARE || left->children.items[0]->kind == NODE_COMPARE ||
        !syntax_has_room_for_error(diag))
        return;
    diag_error(diag, comparison->span, "comparisons do not chain");
    diag_fix(diag, "write `%s and %s`", quote(diag, left),
             between(diag, node_last(left)->span.start, comparison->span.end));
}

void ambiguity_check_function_power(Diagnostics *diag, const Node *call, const Node *power) {
    if (power->kind == NODE_GROUP) power = node_last(power);
    if (power->kind != NODE_SUM || node_last(power)->joint != JOINT_MINUS ||
        !is_one(without_signs(power)) || !syntax_has_room_for_error(diag))
        return;
    Arena *arena = diag->arena;
    const char *inside =
        between(diag, call->children.items[0]->span.start, node_last(call)->span.end);
    const char *reciprocal = arena_printf(arena, "1/%s(%s)", call->text, inside);
    const char *inverse = arena_printf(arena, "a%s", call->text);
    if (names_built_in_arguments(inverse)) {
        refuse(diag, call->span, arena_printf(arena, "%s(%s)", inverse, inside), reciprocal);
        return;
    }
    diag_error(diag, call->span, "`%s` reads two ways", quote(diag, call));
    diag_fix(diag, "write `%s`, or write the inverse function out", reciprocal);
}
