#include "emit/names.h"

#include "model/print.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

enum { LONGEST_DESCRIPTION = 26, LONGEST_NAME = 40 };

static const char *greek_name(int code, bool *is_capital) {
    static const char *const names[] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
    const int lower = utf8proc_tolower(code);
    *is_capital = lower != code;
    return lower >= 0x3b1 && lower <= 0x3c9 ? names[lower - 0x3b1] : NULL;
}

const char *c_spelling(Arena *arena, const char *name) {
    Text text = {.arena = arena};
    for (const char *at = name; *at && text.length < LONGEST_NAME;) {
        utf8proc_int32_t code;
        utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)at, -1, &code);
        at += length > 0 ? length : 1;
        bool is_capital;
        const char *greek = length > 1 ? greek_name(code, &is_capital) : NULL;
        if (code == 0x394)
            text_put(&text, "d");
        else if (greek)
            text_printf(&text, "%c%s%s", is_capital ? toupper(*greek) : *greek, greek + 1,
                        isalpha((unsigned char)*at) && !(*at & 0x80) ? "_" : "");
        else if (length == 1)
            text_printf(&text, "%c", isalnum(code) ? code : '_');
        else
            text_printf(&text, "u%x", (unsigned)code);
    }
    return text_string(&text);
}

static bool means_something_to_c(const char *word) {
#define C_NAME(tag, name, arity, in_c) #in_c " "
    static const char reserved[] =
        " auto break case char const continue default do double else enum extern float for goto if "
        "inline int long register restrict"
        " return short signed sizeof static struct switch typedef union unsigned void volatile "
        "while asm typeof bool true false"
        " alignas alignof constexpr nullptr static_assert thread_local typeof_unqual linux unix "
        "i386 errno math_errhandling main"
        " ptrdiff_t size_t pow pi frame box out given late error points " FUNCTIONS(C_NAME);
    const size_t length = strlen(word);
    for (const char *at = reserved; (at = strstr(at, word)); at++)
        if (at[-1] == ' ' && at[length] == ' ') return true;
    /* Macros, the runtime's and our own, are in capitals. */
    size_t capitals = 0;
    while (isupper((unsigned char)word[capitals])) capitals++;
    return !strncmp(word, "fds_", 4) || !strncmp(word, "Fds", 3) || !strncmp(word, "M_", 2) ||
           capitals >= 2;
}

static bool is_taken(const Identifiers *scope, const Expr *word) {
    return scope && (set_find(&scope->taken, word) >= 0 || is_taken(scope->outer, word));
}

const char *claim_identifier(Identifiers *scope, const char *name) {
    Arena *arena = graph_arena(scope->graph);
    const char *stem = c_spelling(arena, name);
    if (!isalpha((unsigned char)*stem) || !strncmp(stem, "fds_", 4))
        stem = arena_printf(arena, "the_%s", stem);
    if (means_something_to_c(stem)) stem = arena_printf(arena, "%s_", stem);
    Expr *first = expr_symbol(scope->graph, stem), *word = first,
         *last = map_get(&scope->repeats, first);
    Ratio number = {1, 1};
    if (last) expr_as_ratio(last, &number);
    while (is_taken(scope, word))
        word = expr_symbol(scope->graph, arena_printf(arena, "%s_%d", stem, ++number.num));
    map_put(&scope->repeats, first, expr_int(scope->graph, number.num));
    set_add(&scope->taken, word);
    return word->name;
}

static const char *number_word(Arena *arena, const Expr *e) {
    static const char *const wholes[] = {"zero", "one", "two", "three", "four"}, *const parts[] = {
                                                                                     "half",
                                                                                     "third",
                                                                                     "quarter"};
    Ratio r;
    if (!expr_as_ratio(e, &r) || r.num < 0) return "scaled";
    if (r.den == 1)
        return r.num < COUNT_OF(wholes) ? wholes[r.num] : arena_printf(arena, "%d", r.num);
    return r.num == 1 && r.den <= 4 ? parts[r.den - 2] : "scaled";
}

/* NULL where no short word says it. */
static const char *word_for(const Plan *plan, Expr *e, int depth) {
#define NAME_OF(tag, name, ...) name,
    static const char *const functions[] = {FUNCTIONS(NAME_OF)};
    Arena *arena = plan->arena;
    if (e->kind == EXPR_NUMBER) return number_word(arena, e);
    if (e->name) return c_spelling(arena, e->name);
    if (e->kind == EXPR_STORED) return word_for(plan, plan->arrays.items[e->which].formula, depth);
    if (!e->arity)
        return c_spelling(arena, print_expr(plan->model, expr_leaf(e->graph, e->kind, e->which)));
    const char *a = depth < 5 ? word_for(plan, e->args[0], depth + 1) : NULL;
    const char *b = a && e->arity > 1 ? word_for(plan, e->args[1], depth + 1) : "";
    if (!a || !b) return NULL;
    switch (e->kind) {
    case EXPR_ADD: return arena_printf(arena, "%s_plus_%s", a, b);
    case EXPR_SUBTRACT: return arena_printf(arena, "%s_minus_%s", a, b);
    case EXPR_NEGATE: return arena_printf(arena, "minus_%s", a);
    case EXPR_MULTIPLY:
        return e->args[0] == e->args[1] ? arena_printf(arena, "%s2", a)
                                        : arena_printf(arena, "%s_%s", a, b);
    case EXPR_DIVIDE: return arena_printf(arena, "%s_over_%s", a, b);
    case EXPR_CALL:
        return arena_printf(arena, "%s_%s%s%s", functions[e->which], a, *b ? "_" : "", b);
    default: return NULL;
    }
}

const char *describe_value(const Plan *plan, Expr *e) {
    const char *word = word_for(plan, e, 0);
    if (word && (e->name || strlen(word) <= LONGEST_DESCRIPTION)) return word;
    if (expr_is_condition(e)) return "holds";
    if (!(e->traits & VARIES_IN_SPACE)) return "coefficient";
    switch (e->kind) {
    case EXPR_ADD: return "sum";
    case EXPR_SUBTRACT: return "difference";
    case EXPR_MULTIPLY: return "product";
    case EXPR_DIVIDE: return "quotient";
    case EXPR_IF: return "choice";
    default: return "term";
    }
}

const char *c_string(Arena *arena, const char *text) {
    Text out = {.arena = arena};
    text_put(&out, "\"");
    for (const char *at = text; *at;) {
        utf8proc_int32_t code;
        const utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)at, -1, &code);
        const utf8proc_category_t category =
            length > 0 ? utf8proc_category(code) : UTF8PROC_CATEGORY_CC;
        const bool is_plain = category != UTF8PROC_CATEGORY_CC && category != UTF8PROC_CATEGORY_CF;
        if (*at == '\n')
            text_put(&out, "\\n");
        else if (*at == '"' || *at == '\\' || *at == '?')
            text_printf(&out, "\\%c", *at);
        else if (is_plain)
            text_append(&out, at, (size_t)length);
        else
            text_printf(&out, "\\%03o", (unsigned char)*at);
        at += is_plain ? length : 1;
    }
    text_put(&out, "\"");
    return text_string(&out);
}
