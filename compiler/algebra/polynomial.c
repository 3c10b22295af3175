#include "algebra/polynomial.h"

#include "algebra/linear.h"
#include "algebra/ring.h"

enum { SIMPLIFY_NODES = 300, SIMPLIFY_WORK = 20000, FACTOR_NODES = 20000, FACTOR_WORK = 2000000 };
enum { MOST_ATOMS = 48 };

static bool is_arithmetic(const Expr *e) { return e->kind >= EXPR_ADD && e->kind <= EXPR_POWER; }

static void gather_arithmetic(ExprSet *seen, Expr *e) {
    if (set_find(seen, e) >= 0 || seen->members.count > SIMPLIFY_NODES) return;
    set_add(seen, e);
    for (int i = 0; i < e->arity && is_arithmetic(e); i++) gather_arithmetic(seen, e->args[i]);
}

/* As printed, so a shared part counts each time; no further than `most`. */
static int length_of(const Expr *e, int most) {
    int length = 1;
    for (int i = 0; i < e->arity && is_arithmetic(e) && length < most; i++)
        length += length_of(e->args[i], most - length);
    return length;
}

static Expr *collected(Expr *e, Exprs nodes) {
    Ring *ring =
        ring_new(e->graph, nodes.count < MOST_ATOMS ? nodes.count : MOST_ATOMS, SIMPLIFY_WORK);
    EACH (i, nodes)
        if (nodes.items[i]->kind == EXPR_NAMED) ring_variable(ring, nodes.items[i]);
    Fraction fraction = fraction_from_expr(ring, e);
    Expr *result = expr_divide(poly_to_expr(fraction.num), poly_to_expr(fraction.den));
    if (ring_failure(ring)) result = e;
    ring_free(ring);
    return result;
}

Expr *expr_simplify(Expr *e) {
    if (!e->arity || e->kind == EXPR_NAMED || expr_is_condition(e)) return e;
    if (e->kind == EXPR_IF) {
        Expr *then = expr_simplify(e->args[1]);
        return expr_if(e->args[0], then, expr_simplify(e->args[2]));
    }
    Ratio constant;
    if (expr_is_constant_ratio(e, &constant))
        return expr_ratio(e->graph, constant.num, constant.den);
    if (e->depth == 1 || !is_arithmetic(e)) return e;
    ExprSet nodes = {0};
    gather_arithmetic(&nodes, e);
    if (nodes.members.count > SIMPLIFY_NODES) return e;
    Expr *other = collected(e, nodes.members);
    const int most = 10 * SIMPLIFY_NODES;
    return length_of(other, most) < length_of(e, most) ? other : e;
}

/* The shift along axis a is the ring's variable a, and the lowest offset on each axis its power 0.
 */
static Expr *symbol_of(LinearForm form, Offset lowest, Ring *ring) {
    Graph *graph = form.rest->graph;
    Expr *sum = expr_int(graph, 0);
    EACH (t, form.terms) {
        Expr *term = form.terms.items[t].weight;
        for (int a = 0; a < MAX_AXES; a++) {
            int power = (form.terms.items[t].variable->offset.half[a] - lowest.half[a]) / 2;
            term = expr_multiply(term, expr_power(ring_atom(ring, a), expr_int(graph, power)));
        }
        sum = expr_add(sum, term);
    }
    return sum;
}

/* The one axis along which a factor shifts; MAX_AXES for none. -1 if it mixes axes, or if its
 * weights vary along another, since it would then not commute. */
static int axis_of(Poly *factor) {
    Ring *ring = poly_ring(factor);
    int axis = MAX_AXES;
    unsigned varies = 0;
    for (int v = 0; v < ring_variable_count(ring); v++) {
        if (poly_degree(factor, v) <= 0) continue;
        if (v < MAX_AXES && axis != MAX_AXES) return -1;
        if (v < MAX_AXES) axis = v;
        varies |= ring_atom(ring, v)->traits & VARIES_IN_SPACE;
    }
    return axis == MAX_AXES || !(varies & ~(1U << axis)) ? axis : -1;
}

static Expr *operator_of(Poly *factor, int axis, int lowest) {
    Graph *graph = ring_graph(poly_ring(factor));
    Expr *sum = expr_int(graph, 0);
    for (int power = 0; power <= poly_degree(factor, axis); power++) {
        Expr *weight = poly_to_expr(poly_coefficient(factor, axis, power));
        sum = expr_add(
            sum, expr_multiply(weight, expr_hole(graph, offset_along(axis, lowest + 2 * power))));
    }
    return sum;
}

static bool factor_symbol(Ring *ring, LinearForm form, Offset lowest, AxisFactors *out) {
    Fraction symbol = fraction_from_expr(ring, symbol_of(form, lowest, ring));
    Factored factored = poly_factor(symbol.num);
    Poly *one = poly_int(ring, 1), *products[MAX_AXES + 1] = {one, one, one, factored.number};
    EACH (i, factored.factors) {
        PolyFactor factor = factored.factors.items[i];
        int axis = axis_of(factor.base);
        if (axis < 0) return false;
        products[axis] = poly_multiply(products[axis], poly_power(factor.base, factor.power));
    }
    out->scale = expr_divide(poly_to_expr(products[MAX_AXES]), poly_to_expr(symbol.den));
    for (int a = 0; a < MAX_AXES; a++)
        out->along[a] = poly_is_number(products[a]) && !lowest.half[a]
                            ? NULL
                            : operator_of(products[a], a, lowest.half[a]);
    return !ring_failure(ring);
}

static bool try_factoring(Expr *operator_, bool keep_names, AxisFactors *out) {
    Graph *graph = operator_->graph;
    LinearForm form = linear_split_loosely(operator_, expr_collect(operator_, EXPR_HOLE));
    Offset lowest = form.terms.items[0].variable->offset;
    EACH (t, form.terms)
        for (int a = 0; a < MAX_AXES; a++) {
            int half = form.terms.items[t].variable->offset.half[a];
            if (half < lowest.half[a]) lowest.half[a] = half;
        }
    Ring *ring = ring_new(graph, MOST_ATOMS, FACTOR_WORK);
    static const char *const shifts[MAX_AXES] = {"first shift", "second shift", "third shift"};
    for (int a = 0; a < MAX_AXES; a++) ring_variable(ring, expr_symbol(graph, shifts[a]));
    Exprs names = expr_collect(operator_, EXPR_NAMED);
    for (int i = 0; i < names.count && keep_names; i++) ring_variable(ring, names.items[i]);
    bool found = factor_symbol(ring, form, lowest, out);
    ring_free(ring);
    return found;
}

/* The weights of a product form a table of rank one: each is the product of those in line with the
 * first. */
static bool has_rank_one(Expr *operator_) {
    LinearForm form = linear_split_loosely(operator_, expr_collect(operator_, EXPR_HOLE));
    if (!form.terms.count) return false;
    ExprMap weights = {0};
    EACH (t, form.terms)
        map_put(&weights, form.terms.items[t].variable, form.terms.items[t].weight);
    Term first = form.terms.items[0];
    EACH (t, form.terms) {
        Expr *product = first.weight;
        for (int a = 0; a < MAX_AXES; a++) {
            Offset in_line = first.variable->offset;
            in_line.half[a] = form.terms.items[t].variable->offset.half[a];
            Expr *weight = map_get(&weights, expr_hole(operator_->graph, in_line));
            if (!weight) return false;
            product = expr_multiply(product, expr_divide(weight, first.weight));
        }
        if (!expr_same(product, form.terms.items[t].weight)) return false;
    }
    return true;
}

bool operator_factors(Expr *operator_, AxisFactors *out) {
    if (expr_nodes(operator_, false).count > FACTOR_NODES || !has_rank_one(operator_)) return false;
    /* Names make the factors read well, but may hide a relation between weights. */
    return try_factoring(operator_, true, out) || try_factoring(operator_, false, out);
}
