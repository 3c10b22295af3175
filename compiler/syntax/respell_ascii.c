/* To ASCII. A superscript, a fraction sign and a root end by themselves and their ASCII forms do
 * not, so these get brackets wherever the line would otherwise read another way. */
#include "syntax/build.h"
#include "syntax/draft.h"
#include "syntax/parser.h"

#include <string.h>

static void respell_name(Draft *draft, const Node *name) {
    const char *ascii = draft_name_in_ascii(draft, name->text, false);
    if (ascii) draft_set(draft, draft_first(draft, name), TOKEN_NAME, ascii);
}

static void respell_fraction(Draft *draft, const Node *number, Place place) {
    int at = draft_first(draft, number);
    if (draft->tokens.items[at].kind != TOKEN_FRACTION) return;
    draft_set(draft, at, TOKEN_NUMBER, number->text);
    if (place != PLACE_LOOSE) draft_wrap(draft, at, at, "(", ")");
}

static bool respell_second_difference(Draft *draft, const Node *power) {
    const Node *base = power->children.items[0], *exponent = node_last(power);
    if (base->kind != NODE_NAME || exponent->kind != NODE_NUMBER ||
        strcmp(exponent->text, "2") != 0)
        return false;
    int first = draft_first(draft, power), last = draft_last(draft, power);
    const char *ascii = draft_name_in_ascii(draft, base->text, true);
    if (!ascii || !draft_is_one_line(draft, first, last)) return false;
    draft_set(draft, first, TOKEN_NAME, ascii);
    draft_drop(draft, first + 1, last);
    return true;
}

static void respell_superscript(Draft *draft, const Node *power, Place place) {
    int at = draft_first(draft, node_last(power)), last = draft_last(draft, power);
    const Token *token = &draft->tokens.items[at];
    if (token->kind != TOKEN_SUPERSCRIPT) return;
    bool is_one = strcmp(token->text + strspn(token->text, "+-"), "1") == 0;
    bool needs_brackets = token_is_number(token + 1) || (is_one && token[1].kind == '/');
    draft_set(draft, at, needs_brackets || at != last ? ')' : TOKEN_SUPERSCRIPT,
              arena_printf(draft->arena, needs_brackets ? "^(%s)" : "^%s", token->text));
    if (place == PLACE_BASE && at == last)
        draft_wrap(draft, draft_first(draft, power), last, "(", ")");
}

static void respell_call(Draft *draft, const Node *call) {
    int first = draft_first(draft, call), last = draft_last(draft, call);
    const Token *token = &draft->tokens.items[first];
    if (draft_declares(draft, call->text)) return;
    /* After ∂ any word is a name; as an argument it could be a keyword or a function. */
    if (token->kind == TOKEN_PARTIAL && token->declared && !token->is_function) {
        draft_set(draft, first, TOKEN_FUNCTION, "diff");
        draft_set(draft, last, ')', arena_printf(draft->arena, ", %s)", token->text));
    } else if (token->kind == TOKEN_ROOT) {
        draft_set(draft, first, TOKEN_FUNCTION, "sqrt");
        if (node_writing(call) == WRITTEN_AS_ROOT) draft_wrap(draft, first + 1, last, "(", ")");
    }
}

bool respell_in_ascii(Draft *draft, const Node *node, Place place) {
    if (node->kind == NODE_NAME) respell_name(draft, node);
    if (node->kind == NODE_NUMBER) respell_fraction(draft, node, place);
    if (node->kind == NODE_CALL) respell_call(draft, node);
    if (node->kind != NODE_POWER) return true;
    if (respell_second_difference(draft, node)) return false;
    respell_superscript(draft, node, place);
    return true;
}
