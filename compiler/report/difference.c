#include "report/difference.h"

#include "algebra/numbers.h"
#include "report/formula.h"

#include <math.h>
#include <string.h>

static Graph *graph_of(const Difference *formula) { return formula->error->graph; }

static int order_of(const Difference *formula) {
    return formula->error_derivative - formula->derivative;
}

/* The power of Δx that multiplies the weights. */
static int step_power(const Difference *formula) {
    return (formula->from != NULL) - formula->derivative;
}

/* The least common denominator; 1 if it is so large that it would hide the weights. */
static Expr *common_denominator(Exprs weights) {
    enum { MOST_DIGITS = 5 };
    Expr *one = expr_int(weights.items[0]->graph, 1), *common = one;
    EACH (k, weights) {
        common = expr_multiply(common, number_denominator(expr_multiply(common, weights.items[k])));
        if (strlen(number_digits(common)) > MOST_DIGITS) return one;
    }
    return common;
}

/* ---- The line to paste ---- */

/* A field has values either a whole number of steps apart from a point, or halfway between. */
static bool lies_on_a_grid(Exprs offsets) {
    EACH (k, offsets) {
        Expr *den = number_denominator(offsets.items[k]);
        if (den != number_denominator(offsets.items[0]) ||
            !(expr_is_int(den, 1) || expr_is_int(den, 2)))
            return false;
    }
    return true;
}

static void put_shift(Text *out, Expr *weight, Expr *offset, bool first) {
    bool negative = number_sign(weight) < 0;
    Expr *size = negative ? expr_negate(weight) : weight;
    text_put(out, first ? (negative ? "-" : "") : negative ? " - " : " + ");
    if (expr_is_int(offset, 0) || !expr_is_int(size, 1)) text_put(out, number_digits(size));
    if (expr_is_int(offset, 0)) return;
    text_put(out, expr_is_int(size, 1) ? "Ex" : "*Ex");
    if (!expr_is_int(offset, 1))
        text_printf(out, expr_is_int(number_denominator(offset), 1) ? "^%s" : "^(%s)",
                    number_digits(offset));
}

static void put_operator(Text *out, Exprs offsets, Exprs weights, int power) {
    Expr *common = common_denominator(weights);
    bool divided = !expr_is_int(common, 1), first = true;
    text_put(out, power > 0 ? "dx*(" : divided || power < 0 ? "(" : "");
    EACH (k, offsets) {
        if (expr_is_int(weights.items[k], 0)) continue;
        put_shift(out, expr_multiply(common, weights.items[k]), offsets.items[k], first);
        first = false;
    }
    if (divided || power) text_put(out, ")");
    const char *step = power < -1 ? arena_printf(out->arena, "dx^%d", -power) : "dx";
    if (divided && power < 0)
        text_printf(out, "/(%s*%s)", number_digits(common), step);
    else if (divided || power < 0)
        text_printf(out, "/%s", divided ? number_digits(common) : step);
}

/* NULL if the language has no way to say it. */
static const char *line_to_paste(const Difference *formula) {
    if (!lies_on_a_grid(formula->offsets) || !lies_on_a_grid(formula->compact_offsets)) return NULL;
    Text line = {.arena = graph_arena(graph_of(formula))};
    text_put(&line, "let ");
    if (formula->compact_offsets.count) {
        text_put(&line, "M = ");
        put_operator(&line, formula->compact_offsets, formula->compact_weights, 0);
        text_put(&line, ", ");
    }
    text_put(&line, "L = ");
    put_operator(&line, formula->offsets, formula->weights, step_power(formula));
    return line.bytes;
}

/* ---- Formulas ---- */

static Math *derivative_name(Document *doc, int order) {
    if (order > 4) return doc_math(doc, "u^{(%d)}", order);
    return doc_math(doc, "%n", order ? arena_printf(doc_arena(doc), "u_%.*s", order, "xxxx") : "u");
}

static Math *index_at(Document *doc, Expr *offset) {
    Ratio shift = {0, 1};
    expr_as_ratio(offset, &shift);
    return math_index(&(Notation){.arena = doc_arena(doc)}, "j", shift);
}

/* A factor that is shown as given. */
static Expr *shown(Document *doc, Graph *graph, Math *math) {
    Expr *symbol = expr_symbol(graph, math_as_text(doc_arena(doc), math));
    doc_show_as(doc, symbol, math);
    return symbol;
}

static Math *value_at(Document *doc, int order, Expr *offset) {
    Math *name = derivative_name(doc, order), *index = index_at(doc, offset);
    Math *value = doc_math(doc, order ? "(%m)_{%m}" : "%m_{%m}", name, index);
    value->plain = math_as_text(doc_arena(doc), doc_prose(doc, "%m[%m]", name, index));
    return value;
}

static Expr *weighted_sum(Document *doc, int order, Exprs offsets, Exprs weights, Expr *scale) {
    Expr *sum = expr_int(scale->graph, 0);
    EACH (k, offsets)
        sum = expr_add(
            sum, expr_multiply(expr_multiply(scale, weights.items[k]),
                               shown(doc, scale->graph, value_at(doc, order, offsets.items[k]))));
    return sum;
}

static Expr *step_to_the(Graph *graph, int power) {
    return expr_power(expr_leaf(graph, EXPR_STEP, 0), expr_int(graph, power));
}

static Math *left_side(Document *doc, const Difference *formula) {
    Graph *graph = graph_of(formula);
    int order = formula->derivative;
    if (formula->from)
        return doc_math(doc, "∫_{%m}^{%m} %m dx", index_at(doc, formula->from),
                        index_at(doc, formula->to), derivative_name(doc, order));
    if (!formula->compact_offsets.count) return value_at(doc, order, expr_int(graph, 0));
    return doc_math(doc, "%e",
                    weighted_sum(doc, order, formula->compact_offsets, formula->compact_weights,
                                 expr_int(graph, 1)));
}

static Expr *right_side(Document *doc, const Difference *formula) {
    Expr *common = common_denominator(formula->weights);
    Expr *sum = weighted_sum(doc, 0, formula->offsets, formula->weights, common);
    int power = step_power(formula);
    if (power > 0) return expr_multiply(step_to_the(sum->graph, 1), expr_divide(sum, common));
    return expr_divide(sum, expr_multiply(common, step_to_the(sum->graph, -power)));
}

/* factor · Δx^… · u⁽ᵖ⁾, as it stands in the error. */
static Math *error_term(Document *doc, const Difference *formula, Expr *factor) {
    int p = formula->error_derivative;
    Expr *scale = expr_multiply(factor, step_to_the(factor->graph, p + step_power(formula)));
    return doc_math(doc, "%e %m", scale, derivative_name(doc, p));
}

/* ---- Sections ---- */

static void add_weights(Document *doc, const char *title, Exprs offsets, Exprs weights) {
    doc_table(doc, "rr");
    doc_cell(doc, "offset");
    doc_cell(doc, title);
    EACH (k, offsets) {
        doc_cell(doc, "%e", offsets.items[k]);
        doc_cell(doc, "%e", weights.items[k]);
    }
}

static void add_conditions(Document *doc, const Difference *formula) {
    enum { WIDEST = 11 };
    Exprs names = {0};
    Graph *graph = graph_of(formula);
    EACH (k, formula->offsets)
        PUSH(doc_arena(doc), names,
             shown(doc, graph, doc_math(doc, "w_{%e}", formula->offsets.items[k])));
    EACH (j, formula->compact_offsets)
        if (number_sign(formula->compact_offsets.items[j]))
            PUSH(doc_arena(doc), names,
                 shown(doc, graph, doc_math(doc, "α_{%e}", formula->compact_offsets.items[j])));
    if (names.count > WIDEST) {
        doc_paragraph(doc,
                      "These %d equations are too many to write out; they were solved exactly.",
                      formula->conditions);
        return;
    }
    doc_table(doc, "rrl");
    doc_cell(doc, "term");
    doc_cell(doc, "from the weights");
    doc_cell(doc, "wanted");
    for (int p = 0; p < formula->conditions; p++) {
        Exprs row = difference_condition(formula, p);
        Expr *sum = expr_int(graph, 0);
        EACH (k, names) sum = expr_add(sum, expr_multiply(row.items[k], names.items[k]));
        doc_cell(doc, "%m", derivative_name(doc, p));
        doc_cell(doc, "%e", sum);
        doc_cell(doc, "$= %e$", row.items[names.count]);
    }
}

static void add_derivation(Document *doc, const Difference *formula) {
    bool compact = formula->compact_offsets.count > 0;
    doc_heading(doc, "Derivation");
    doc_paragraph(
        doc,
        "Give the value at offset $s$ an unknown weight $w_s$%m, and expand each about "
        "$x_j$:",
        doc_prose(doc, compact ? " and the derivative there a weight $α_s$, with $α_0 = 1$" : ""));
    doc_display(
        doc, "u(x_j + s Δx) = u + s Δx u_x + frac{s^2}{2} Δx^2 u_xx + frac{s^3}{6} Δx^3 u_xxx + ⋯");
    if (formula->from)
        doc_paragraph(doc,
                      "Integrating that series term by term, from $s = %e$ to $s = %e$, says "
                      "how much of each derivative is wanted.",
                      formula->from, formula->to);
    doc_paragraph(doc, "Collect the terms, and make both sides agree in as many as the weights "
                       "allow. The powers of $Δx$ cancel:");
    add_conditions(doc, formula);
    int p = formula->error_derivative;
    if (!p) return;
    for (int free = formula->conditions; free < p; free++)
        doc_paragraph(
            doc, "With the solution, the terms in %m happen to agree too, which gains an order.",
            derivative_name(doc, free));
    Expr *miss = difference_miss(formula, p);
    doc_paragraph(
        doc, "The first terms that differ are those in %m: the right side exceeds the left by %m.",
        derivative_name(doc, p), error_term(doc, formula, miss));
    if (compact)
        doc_paragraph(
            doc, "Solving for the derivative divides that by the sum of the $α_s$, which is %e.",
            expr_divide(miss, formula->error));
}

static void add_line_to_paste(Document *doc, const Difference *formula) {
    const char *line = line_to_paste(formula);
    doc_heading(doc, "In a scheme");
    if (!line) {
        doc_paragraph(doc,
                      "A scheme cannot use these offsets: they must be all whole numbers, or all "
                      "halfway between.");
        return;
    }
    doc_code(doc, line);
    if (formula->compact_offsets.count)
        doc_paragraph(doc, "Then `M v = L u` gives `v`, which stands for %m.",
                      derivative_name(doc, formula->derivative));
}

void difference_report(Document *doc, const Difference *formula) {
    int p = formula->error_derivative;
    doc_display(doc, p ? "%m ≈ %e" : "%m = %e", left_side(doc, formula), right_side(doc, formula));
    if (!p)
        doc_paragraph(doc, "The formula is exact.");
    else
        doc_paragraph(doc, "%s %d. The formula minus the true %s is $%m + ⋯$",
                      formula->from ? "As a mean over the interval, the order is" : "The order is",
                      order_of(formula),
                      formula->from         ? "integral"
                      : formula->derivative ? "derivative"
                                            : "value",
                      error_term(doc, formula, formula->error));
    add_weights(doc, "weight $w$", formula->offsets, formula->weights);
    if (formula->compact_offsets.count)
        add_weights(doc, "weight $α$ of the derivative", formula->compact_offsets,
                    formula->compact_weights);
    if (doc_shows_work(doc)) add_derivation(doc, formula);
    add_line_to_paste(doc, formula);
}

static void add_numbers(Json *json, const char *key, Exprs numbers) {
    json_open_list(json, key);
    EACH (k, numbers) json_string(json, NULL, number_digits(numbers.items[k]));
    json_close_list(json);
}

void difference_as_json(Json *json, const Difference *formula) {
    json_number(json, "derivative", formula->derivative);
    add_numbers(json, "offsets", formula->offsets);
    add_numbers(json, "weights", formula->weights);
    if (formula->compact_offsets.count) {
        add_numbers(json, "compact_offsets", formula->compact_offsets);
        add_numbers(json, "compact_weights", formula->compact_weights);
    }
    json_number(json, "order", formula->error_derivative ? (double)order_of(formula) : NAN);
    json_string(json, "error", number_digits(formula->error));
    json_string(json, "fds", line_to_paste(formula));
}
