#include "syntax/parse.h"

#include "syntax/mistakes.h"
#include "syntax/parser.h"

/* Whether the source was read without an error. */
static bool parse(Parser *parser) {
    /* A list of its own, since the cap on errors counts what is in it. */
    Diagnostics *outer = parser->diag, diag = {.arena = outer->arena, .source = outer->source};
    parser->diag = &diag;
    parser->tokens = tokens_scan(&diag);
    if (syntax_has_room_for_error(&diag) && tokens_lay_out(&diag, &parser->tokens)) {
        tokens_name(&diag, &parser->tokens);
        if (parser->tree) mistakes_find_habits(&diag, &parser->tokens);
        syntax_parse(parser);
    }
    parser->diag = outer;
    EACH (i, diag.all) PUSH(outer->arena, outer->all, diag.all.items[i]);
    return diag_count(&diag, SEVERITY_ERROR) == 0;
}

Tree *parse_file(Diagnostics *diag) {
    Parser parser = {.diag = diag, .first_symbol = TOKEN_WANT_FILE, .tree = NEW(diag->arena, Tree)};
    return parse(&parser) ? parser.tree : NULL;
}

Node *parse_expression(Diagnostics *diag) {
    Parser parser = {.diag = diag, .first_symbol = TOKEN_WANT_EXPRESSION};
    return parse(&parser) ? parser.expression : NULL;
}
