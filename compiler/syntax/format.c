/* Each token first gets its plain text. A walk over the tree then respells what needs context, and
 * the tokens are written out with the gaps between them as they were. */
#include "syntax/format.h"

#include "syntax/build.h"
#include "syntax/characters.h"
#include "syntax/draft.h"
#include "syntax/parse.h"
#include "syntax/parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Draft draft;
    Spelling spelling;
} Formatter;

static const char *source_text(const Draft *draft, Span span) {
    return arena_copy(draft->arena, draft->source->text + span.start,
                      (size_t)(span.end - span.start));
}

static const char *in_ascii(const Draft *draft, const Token *token) {
    bool is_word = token->kind == TOKEN_NAME || token->kind == TOKEN_FUNCTION;
    return is_word ? token->text : characters_plain(draft->arena, draft->source, token->span);
}

static const char *in_unicode(const Draft *draft, const Token *token) {
    static const char *const signs[][2] = {
        {"-", "−"}, {"*", "·"}, {"<=", "≤"}, {">=", "≥"}, {"!=", "≠"}};
    const char *plain = characters_plain(draft->arena, draft->source, token->span);
    if (token->kind == TOKEN_STAGE) return plain;
    if (strcmp(source_text(draft, token->span), "×") == 0) return "×";
    for (int i = 0; i < COUNT_OF(signs); i++)
        if (strcmp(plain, signs[i][0]) == 0) return signs[i][1];
    return plain;
}

static void start_pieces(Formatter *formatter) {
    Draft *draft = &formatter->draft;
    draft->pieces = NEW_ARRAY(draft->arena, Piece, draft->tokens.count);
    EACH (i, draft->tokens) {
        const Token *token = &draft->tokens.items[i];
        const char *text = token->kind == TOKEN_STRING
                               ? arena_printf(draft->arena, "\"%s\"", token->text)
                           : formatter->spelling == SPELLING_ASCII ? in_ascii(draft, token)
                                                                   : in_unicode(draft, token);
        draft->pieces[i] =
            (Piece){.text = text,
                    .kind = token->kind,
                    .is_changed = strcmp(text, source_text(draft, token->span)) != 0};
    }
}

static void sort_names(NameSet *set) {
    if (set->count) qsort(set->items, (size_t)set->count, sizeof *set->items, draft_order_of_names);
}

static void gather_names(Draft *draft) {
    EACH (i, draft->tokens) {
        const Token *token = &draft->tokens.items[i];
        if (!token->declares) continue;
        PUSH(draft->arena, draft->declared, token->text);
        if (token[-1].kind == TOKEN_GRID) PUSH(draft->arena, draft->grids, token->text);
        if (token[-1].kind == TOKEN_GRID || token[-1].kind == TOKEN_TIME)
            PUSH(draft->arena, draft->axes, token->text);
    }
    sort_names(&draft->declared);
    sort_names(&draft->grids);
    sort_names(&draft->axes);
}

static Place place_of_child(const Node *node, Place place, int child) {
    switch (node->kind) {
    case NODE_PRODUCT: return PLACE_FACTOR;
    case NODE_POWER: return child == 0 ? PLACE_BASE : PLACE_EXPONENT;
    case NODE_INDEXED: return child == 0 ? PLACE_BASE : PLACE_LOOSE;
    case NODE_SUM: return node->children.count == 1 ? place : PLACE_LOOSE;
    case NODE_CALL: return node_writing(node) == WRITTEN_AS_ROOT ? PLACE_EXPONENT : PLACE_LOOSE;
    default: return PLACE_LOOSE;
    }
}

static void walk(Formatter *formatter, const Node *node, Place place) {
    if (!node) return;
    bool goes_on = formatter->spelling == SPELLING_ASCII
                       ? respell_in_ascii(&formatter->draft, node, place)
                       : respell_in_unicode(&formatter->draft, node, place);
    if (!goes_on) return;
    EACH (i, node->children)
        walk(formatter, node->children.items[i], place_of_child(node, place, i));
}

static void walk_all(Formatter *formatter, const Node *const *nodes, int count) {
    for (int i = 0; i < count; i++) walk(formatter, nodes[i], PLACE_LOOSE);
}

#define WALK(formatter, ...)                                                                       \
    walk_all(formatter, (const Node *[]){__VA_ARGS__}, COUNT_OF(((const Node *[]){__VA_ARGS__})))

static void walk_axis(Formatter *formatter, const AxisLine *axis) {
    WALK(formatter, axis->from, axis->to, axis->count, axis->step, axis->centred_at, axis->until);
}

static void walk_equations(Formatter *formatter, EquationLines lines) {
    EACH (i, lines) {
        const EquationLine *line = &lines.items[i];
        WALK(formatter, line->left, line->right, line->where, line->by_argument, line->tol);
    }
}

static void walk_tree(Formatter *formatter, const Tree *tree) {
    EACH (i, tree->params) WALK(formatter, tree->params.items[i].value);
    EACH (i, tree->lets) WALK(formatter, tree->lets.items[i].value);
    EACH (i, tree->fields)
        EACH (j, tree->fields.items[i].arguments)
            WALK(formatter, tree->fields.items[i].arguments.items[j]);
    EACH (i, tree->grids) walk_axis(formatter, &tree->grids.items[i]);
    EACH (i, tree->times) walk_axis(formatter, &tree->times.items[i]);
    walk_equations(formatter, tree->initials);
    walk_equations(formatter, tree->exacts);
    walk_equations(formatter, tree->pdes);
    EACH (i, tree->ats) {
        const AtLine *at = &tree->ats.items[i];
        EACH (j, at->sides) WALK(formatter, at->sides.items[j].end);
        walk_equations(formatter, at->conditions);
    }
    EACH (i, tree->blocks) {
        WALK(formatter, tree->blocks.items[i].steps);
        walk_equations(formatter, tree->blocks.items[i].equations);
    }
}

static bool is_word(int kind) {
    Token token = {.kind = kind};
    return kind == TOKEN_NAME || kind == TOKEN_FUNCTION || kind == TOKEN_PARTIAL ||
           token_is_keyword(&token);
}

/* Whether two tokens that touched would now run into each other, or read as a call or an index. */
static bool needs_space(const Piece *left, const Piece *right, const Token *token) {
    if (!left->is_changed && !right->is_changed) return false;
    const char *text = right->before ? right->before : right->text;
    bool starts_word =
        isalnum((unsigned char)text[0]) || (is_word(token->kind) && is_word(right->kind));
    bool opens = text[0] == '(' || token->kind == '[';
    if (left->kind == TOKEN_SUPERSCRIPT && left->text[0] == '^')
        return starts_word || opens || text[0] == '"' || token->kind == TOKEN_ROOT ||
               token->kind == TOKEN_PARTIAL;
    if (left->kind == TOKEN_NUMBER) return text[0] == 'e' || text[0] == 'E';
    if (token->kind == '[') return left->kind == ')';
    if (!is_word(left->kind)) return false;
    return starts_word || (opens && token->kind != '(' && left->kind != TOKEN_FUNCTION);
}

/* Spaces, line ends, `;` and comments. What a comment says is left alone. */
static void write_gap(const Draft *draft, Span gap, Text *out) {
    const char *text = draft->source->text;
    bool in_comment = false;
    for (const char *at = text + gap.start; at < text + gap.end;) {
        const char *start = at;
        if (next_character(&at, text + gap.end) == '\n') in_comment = false;
        if (in_comment || at == start + 1)
            text_append(out, start, (size_t)(at - start));
        else
            text_put(out, characters_plain(draft->arena, draft->source,
                                           (Span){(int)(start - text), (int)(at - text)}));
        in_comment = in_comment || out->bytes[out->length - 1] == '#';
    }
}

static const char *write_out(const Draft *draft) {
    Text out = {.arena = draft->arena};
    const Piece *left = NULL;
    int done = 0;
    EACH (i, draft->tokens) {
        const Token *token = &draft->tokens.items[i];
        const Piece *piece = &draft->pieces[i];
        if (!piece->loses_gap && token->span.start > done) {
            write_gap(draft, (Span){done, token->span.start}, &out);
            left = NULL;
        }
        if (left && *piece->text && needs_space(left, piece, token)) text_put(&out, " ");
        text_printf(&out, "%s%s%s", piece->before ? piece->before : "", piece->text,
                    piece->after ? piece->after : "");
        if (*piece->text || piece->after) left = piece;
        done = token->span.end;
    }
    write_gap(draft, (Span){done, draft->source->length}, &out);
    return text_string(&out);
}

const char *format_file(Diagnostics *diag, Spelling spelling) {
    const Tree *tree = parse_file(diag);
    if (!tree) return NULL;
    Formatter formatter = {{diag->arena, diag->source, .tokens = tokens_scan(diag)}, spelling};
    tokens_lay_out(diag, &formatter.draft.tokens);
    tokens_name(diag, &formatter.draft.tokens);
    gather_names(&formatter.draft);
    start_pieces(&formatter);
    walk_tree(&formatter, tree);
    return write_out(&formatter.draft);
}
