/* To Unicode. Brackets go only where what follows cannot run into the bare sign: `(1/2) 3` and
 * `x^(1/2)y` keep theirs. */
#include "syntax/build.h"
#include "syntax/characters.h"
#include "syntax/draft.h"
#include "syntax/parser.h"

#include <string.h>

static bool is_whole(const Node *node) {
    return node->kind == NODE_NUMBER && !node->text[strspn(node->text, "0123456789")];
}

static bool starts_operand(const Token *token) {
    return token_is_number(token) || token_is_keyword(token) || token_is_opener(token) ||
           token->kind == TOKEN_NAME || token->kind == TOKEN_FUNCTION ||
           token->kind == TOKEN_STRING || token->kind == TOKEN_ROOT || token->kind == TOKEN_PARTIAL;
}

static bool is_touched(const Token *last) { return !last[1].spaced && starts_operand(last + 1); }

static bool follows_number(const Draft *draft, int at) {
    do at--;
    while (at >= 0 && !*draft->pieces[at].text);
    return at >= 0 &&
           (draft->pieces[at].kind == TOKEN_NUMBER || draft->pieces[at].kind == TOKEN_FRACTION);
}

static void respell_name(Draft *draft, const Node *name, Place place) {
    bool is_squared;
    const char *unicode = draft_name_in_unicode(draft, name->text, &is_squared);
    if (!unicode || (is_squared && (place == PLACE_BASE || place == PLACE_EXPONENT))) return;
    draft_set(draft, draft_first(draft, name), is_squared ? TOKEN_SUPERSCRIPT : TOKEN_NAME,
              is_squared ? arena_printf(draft->arena, "%s²", unicode) : unicode);
}

/* The sign for the first two factors, if they are a fraction that has one. */
static const char *fraction_sign(const Draft *draft, const Node *product) {
    if (product->kind != NODE_PRODUCT) return NULL;
    const Node *above = product->children.items[0], *below = product->children.items[1];
    if (!is_whole(above) || !is_whole(below) || below->joint != JOINT_DIVIDE) return NULL;
    int first = draft_first(draft, above);
    if (!draft_is_one_line(draft, first, first + 2)) return NULL;
    return characters_fraction_sign(draft->arena,
                                    arena_printf(draft->arena, "%s/%s", above->text, below->text));
}

static void put_fraction(Draft *draft, const char *sign, int first, int last) {
    draft_set(draft, first, TOKEN_FRACTION, sign);
    draft_drop(draft, first + 1, last);
}

static bool respell_bracketed_fraction(Draft *draft, const Node *group, Place place) {
    const Node *inside = node_last(group);
    int first = draft_first(draft, group), last = draft_last(draft, group);
    const Token *open = &draft->tokens.items[first], *close = &draft->tokens.items[last];
    const char *sign = close == open + 4 ? fraction_sign(draft, inside) : NULL;
    /* u(1/2) is refused by the model, and must stay so. */
    bool looks_called = first > 0 && !open->spaced && open[-1].kind == TOKEN_NAME;
    if (!sign || looks_called || !draft_is_one_line(draft, first, last) ||
        follows_number(draft, first) || token_is_number(close + 1) ||
        close[1].kind == TOKEN_INDEX_BRACKET || (place == PLACE_EXPONENT && is_touched(close)))
        return false;
    put_fraction(draft, sign, first, last);
    return true;
}

static void respell_exponent(Draft *draft, const Node *power) {
    const Node *exponent = node_last(power), *number = exponent;
    int first = draft_first(draft, exponent) - 1, last = draft_last(draft, exponent);
    if (draft->tokens.items[first].kind != '^' || !draft_is_one_line(draft, first, last)) return;
    if (number->kind == NODE_GROUP) {
        if (is_touched(&draft->tokens.items[last]) && last == draft_last(draft, power)) return;
        number = node_last(number);
    }
    const char *sign = "";
    if (number->kind == NODE_SUM && number->children.count == 1) {
        number = node_last(number);
        sign = number->joint == JOINT_MINUS ? "-" : "+";
    }
    if (!is_whole(number)) return;
    const char *digits = arena_printf(draft->arena, "%s%s", sign, number->text);
    draft_drop(draft, first, last);
    draft_set(draft, first, TOKEN_SUPERSCRIPT, characters_raised(draft->arena, digits));
    draft->pieces[first].loses_gap = !draft->tokens.items[first].starts_line;
}

static void respell_root(Draft *draft, const Node *call, Place place) {
    int first = draft_first(draft, call), last = draft_last(draft, call);
    const Token *name = &draft->tokens.items[first], *close = &draft->tokens.items[last];
    if (call->children.count != 1 || close[1].kind == TOKEN_INDEX_BRACKET) return;
    draft_set(draft, first, TOKEN_ROOT, "√");
    bool is_simple =
        close == name + 3 && (name[2].kind == TOKEN_NAME || name[2].kind == TOKEN_NUMBER);
    bool is_squared = false;
    if (is_simple) draft_name_in_unicode(draft, name[2].text, &is_squared);
    bool runs_on = is_touched(close) || token_is_number(close + 1) || close[1].kind == TOKEN_DOTS;
    if (!is_simple || is_squared || runs_on || place == PLACE_BASE ||
        !draft_is_one_line(draft, first, last))
        return;
    draft_drop(draft, first + 1, first + 1);
    draft_drop(draft, last, last);
    draft->pieces[first + 2].loses_gap = true;
}

static void respell_derivative(Draft *draft, const Node *call) {
    const Node *axis = node_last(call);
    int first = draft_first(draft, call), at = draft_first(draft, axis);
    if (call->children.count != 2 || axis->kind != NODE_NAME ||
        !draft_is_one_line(draft, at - 2, at) ||
        !draft_name_in_ascii(draft, arena_printf(draft->arena, "Δ%s", axis->text), false))
        return;
    draft_set(draft, first, TOKEN_PARTIAL, arena_printf(draft->arena, "∂%s", axis->text));
    draft_drop(draft, at - 1, at);
}

static void respell_call(Draft *draft, const Node *call, Place place) {
    const Token *name = &draft->tokens.items[draft_first(draft, call)];
    if (name->kind != TOKEN_FUNCTION || name[1].kind != '(' || draft_declares(draft, call->text))
        return;
    if (strcmp(call->text, "sqrt") == 0) respell_root(draft, call, place);
    if (strcmp(call->text, "diff") == 0) respell_derivative(draft, call);
}

bool respell_in_unicode(Draft *draft, const Node *node, Place place) {
    if (!*draft->pieces[draft_first(draft, node)].text) return false;
    if (node->kind == NODE_GROUP) return !respell_bracketed_fraction(draft, node, place);
    if (node->kind == NODE_NAME) respell_name(draft, node, place);
    if (node->kind == NODE_POWER) respell_exponent(draft, node);
    if (node->kind == NODE_CALL) respell_call(draft, node, place);
    const char *sign = fraction_sign(draft, node);
    if (sign) put_fraction(draft, sign, draft_first(draft, node), draft_first(draft, node) + 2);
    return true;
}
