/* `fdsc stencil`: the weights of a difference formula on given offsets. */
#include "algebra/numbers.h"
#include "commands/publish.h"
#include "commands/table.h"
#include "report/difference.h"

#include <string.h>

/* Compact and integral formulas take a linear system, whose exact solution is slower to find. */
enum { MOST_OFFSETS = 201, MOST_UNKNOWNS = 50, MOST_DIGITS = 6 };

typedef struct {
    Call *call;
    Graph *graph;
    const char *option, *text, *at;
} NumberList;

static bool take(NumberList *list, const char *word) {
    list->at += strspn(list->at, " ");
    if (strncmp(list->at, word, strlen(word)) != 0) return false;
    list->at += strlen(word);
    return true;
}

static bool refuse(const NumberList *list, const char *why) {
    call_fail(list->call, STATUS_BAD_USAGE, "%s=%s: %s", list->option, list->text, why);
    return false;
}

static Expr *take_decimal(NumberList *list) {
    const char *start = list->at, *end = start + strspn(start, "0123456789");
    size_t places = *end == '.' ? strspn(end + 1, "0123456789") : 0;
    if (places) end += 1 + places;
    list->at = end;
    if (end == start) return NULL;
    return expr_decimal(list->graph, arena_copy(list->call->arena, start, (size_t)(end - start)));
}

static bool take_number(NumberList *list, Expr **out) {
    bool negative = take(list, "-") || take(list, "−");
    if (!negative) take(list, "+");
    Expr *size = take(list, "½") ? expr_ratio(list->graph, 1, 2) : take_decimal(list);
    Expr *divisor = size && take(list, "/") ? take_decimal(list) : expr_int(list->graph, 1);
    if (!size || !divisor)
        return refuse(
            list,
            "a number is missing\nhelp: write a range such as -2..2, or a list such as -1/2,1/2");
    if (expr_is_int(divisor, 0)) return refuse(list, "it divides by zero");
    size = expr_divide(size, divisor);
    if (strlen(number_digits(number_numerator(size))) > MOST_DIGITS ||
        strlen(number_digits(number_denominator(size))) > MOST_DIGITS)
        return refuse(list, "a number has more than 6 digits above or below its bar");
    *out = negative ? expr_negate(size) : size;
    return true;
}

static bool add_offset(const NumberList *list, Exprs *offsets, Expr *offset) {
    Arena *arena = list->call->arena;
    EACH (k, *offsets)
        if (offsets->items[k] == offset)
            return refuse(
                list, arena_printf(arena, "the offset %s is there twice", number_digits(offset)));
    if (offsets->count == MOST_OFFSETS)
        return refuse(list, arena_printf(arena, "too many offsets; the limit is %d", MOST_OFFSETS));
    PUSH(arena, *offsets, offset);
    return true;
}

static bool take_range(NumberList *list, Exprs *offsets) {
    Expr *first, *last;
    if (!take_number(list, &first)) return false;
    last = first;
    if (take(list, "..") && !take_number(list, &last)) return false;
    Expr *length = expr_subtract(last, first);
    if (number_sign(length) < 0 || !expr_is_int(number_denominator(length), 1))
        return refuse(list, "a range must rise from its first number to its last in steps of 1");
    for (Expr *offset = first; add_offset(list, offsets, offset);
         offset = expr_add(offset, expr_int(list->graph, 1)))
        if (offset == last) return true;
    return false;
}

static NumberList list_of(Call *call, Graph *graph, const char *option) {
    const char *text = option_value(call, option);
    return (NumberList){call, graph, option, text, text};
}

static bool ends_here(NumberList *list) {
    return !*list->at ||
           refuse(list, arena_printf(list->call->arena, "cannot read `%s`", list->at));
}

static bool read_offsets(NumberList list, Exprs *offsets) {
    if (!list.text) return true;
    bool bracketed = take(&list, "[");
    do {
        if (!take_range(&list, offsets)) return false;
    } while (take(&list, ","));
    if (bracketed) take(&list, "]");
    return ends_here(&list);
}

static bool read_interval(NumberList list, Difference *formula) {
    if (!list.text) return true;
    if (!take_number(&list, &formula->from)) return false;
    if (!take(&list, "..") && !take(&list, ","))
        return refuse(&list, "it needs two ends, as in -1/2..1/2");
    if (!take_number(&list, &formula->to) || !ends_here(&list)) return false;
    return number_sign(expr_subtract(formula->to, formula->from)) > 0 ||
           refuse(&list, "the second end must lie above the first");
}

static Status check_question(Call *call, const Difference *formula) {
    int count = formula->offsets.count, compact = formula->compact_offsets.count;
    bool has_centre = false;
    EACH (j, formula->compact_offsets)
        has_centre |= !number_sign(formula->compact_offsets.items[j]);
    if (count <= formula->derivative)
        return call_fail(
            call, STATUS_BAD_USAGE, "derivative %d needs at least %d offsets, and %d %s given",
            formula->derivative, formula->derivative + 1, count, count == 1 ? "is" : "are");
    if (compact && formula->from)
        return call_fail(call, STATUS_BAD_USAGE,
                         "`--compact` is for derivatives, and cannot go with `--integral`");
    if (compact && !has_centre)
        return call_fail(call, STATUS_BAD_USAGE,
                         "the offsets of `--compact` must include 0, where the weight is 1");
    if ((compact || formula->from) && count + compact > MOST_UNKNOWNS)
        return call_fail(call, STATUS_BAD_USAGE,
                         "too many offsets; with `%s` the limit is %d in all",
                         compact ? "--compact" : "--integral", MOST_UNKNOWNS);
    return STATUS_DONE;
}

static Status derive(Call *call, Graph *graph) {
    Difference formula = {0};
    if (!option_integer(call, "--derivative", 0, MOST_OFFSETS - 1, &formula.derivative) ||
        !read_offsets(list_of(call, graph, "--offsets"), &formula.offsets) ||
        !read_offsets(list_of(call, graph, "--compact"), &formula.compact_offsets) ||
        !read_interval(list_of(call, graph, "--integral"), &formula) ||
        check_question(call, &formula))
        return STATUS_BAD_USAGE;
    const char *problem = difference_derive(&formula);
    if (problem) return call_fail(call, STATUS_BAD_USAGE, "%s", problem);

    Document *doc = doc_new(call->arena, NULL, option_given(call, "--show-work"));
    difference_report(doc, &formula);
    difference_as_json(&call->json, &formula);
    return publish(call, doc);
}

static Status stencil(Call *call) {
    if ((!option_given(call, "--integral") && !option_required(call, "--derivative")) ||
        !option_required(call, "--offsets"))
        return STATUS_BAD_USAGE;
    volatile Status status = publish_check(call);
    if (status) return status;
    /* There is no file for the algebra's own limits to point into. */
    Diagnostics *diag = NEW(call->arena, Diagnostics);
    diag->arena = call->arena;
    Graph *graph = graph_new(diag, 1);
    bool finished;
    DIAG_TRY(diag, finished, status = derive(call, graph));
    graph_free(graph);
    return finished ? status : call_fail(call, STATUS_BAD_USAGE, "%s", diag->all.items[0].message);
}

const Command stencil_command = {
    .name = "stencil",
    .usage = "--derivative K --offsets=LIST",
    .summary = "Derive the weights of a difference formula",
    .details = "A LIST holds numbers and ranges in steps of 1: -2..2, or -3/2..3/2, or -1,0,2.",
    .options =
        (const Option[]){
            {"--derivative", "K", "Which derivative; 0 interpolates.", NULL},
            {"--offsets", "LIST", "Where the values are, in steps from the point.", NULL},
            {"--compact", "LIST", "An implicit formula, with the derivative at these offsets.",
             NULL},
            {"--integral", "A..B", "Weights for the integral between these two offsets.", NULL},
            OPTION_SHOW_WORK,
            OPTION_LATEX,
            OPTION_HTML,
            {0},
        },
    .run = stencil,
};
