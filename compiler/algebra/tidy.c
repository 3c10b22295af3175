#include "algebra/tidy.h"

#include "algebra/polynomial.h"
#include "algebra/ring.h"
#include "algebra/series.h"

#include <stdlib.h>

enum { MOST_WORK = 20000, MOST_POWER = 12, MOST_SIZE = 2000 };

int expr_written_size(const Expr *e, int most) {
    int size = 1;
    for (int i = 0; i < e->arity && e->kind != EXPR_NAMED && size <= most; i++)
        size += expr_written_size(e->args[i], most - size);
    return size;
}

static Series multiply_out(SeriesRing *ring, Expr *e);

static Series inverse_of(SeriesRing *ring, Expr *e) {
    Series divisor = multiply_out(ring, e);
    if (divisor.count != 1) diag_bail(graph_diagnostics(e->graph));
    return series_reciprocal(ring, divisor);
}

static Series multiply_out(SeriesRing *ring, Expr *e) {
    Ratio power;
    if (e->kind == EXPR_NUMBER) return series_number(ring, e->number);
    if (e->kind == EXPR_NEGATE) return series_negate(ring, multiply_out(ring, e->args[0]));
    if (e->kind == EXPR_STEP) {
        Powers powers = {{0}};
        powers.of[e->which] = 1;
        return series_steps(ring, powers, 1);
    }
    if (e->kind == EXPR_POWER && expr_as_ratio(e->args[1], &power) && power.den == 1 &&
        abs(power.num) <= MOST_POWER) {
        Series base = (power.num < 0 ? inverse_of : multiply_out)(ring, e->args[0]), result = base;
        for (int k = 1; k < abs(power.num); k++)
            result = series_multiply(ring, result, base, ALL_DEGREES);
        return result;
    }
    if (e->kind != EXPR_ADD && e->kind != EXPR_SUBTRACT && e->kind != EXPR_MULTIPLY &&
        e->kind != EXPR_DIVIDE)
        return series_atom(ring, e, 1);
    Series a = multiply_out(ring, e->args[0]);
    Series b = (e->kind == EXPR_DIVIDE ? inverse_of : multiply_out)(ring, e->args[1]);
    if (e->kind == EXPR_ADD) return series_add(ring, a, b);
    return e->kind == EXPR_SUBTRACT ? series_subtract(ring, a, b)
                                    : series_multiply(ring, a, b, ALL_DEGREES);
}

static void collect_into(SeriesRing *ring, Expr *e, Expr **out) {
    Diagnostics *diag = graph_diagnostics(e->graph);
    const int before = diag->all.count;
    bool ok;
    DIAG_TRY(diag, ok, *out = series_to_expr(ring, multiply_out(ring, e)));
    if (!ok) diag->all.count = before;
}

Expr *expr_tidy(Expr *e) {
    int size = expr_written_size(e, MOST_SIZE);
    if (!e->arity || size > MOST_SIZE) return e;
    long work = MOST_WORK;
    SeriesRing *ring = series_ring_new((SeriesSetup){
        .graph = e->graph, .weight = {0, 0, 0, 1}, .work = &work, .unknowns = 1 << 20});
    Expr *tidy = NULL;
    collect_into(ring, e, &tidy);
    series_ring_free(ring);
    return tidy && expr_written_size(tidy, MOST_SIZE) <= 2 * size + 8 ? tidy : expr_simplify(e);
}

static void reduce_into(Ring *ring, Expr *e, Expr **out) {
    Diagnostics *diag = graph_diagnostics(e->graph);
    const int before = diag->all.count;
    bool ok;
    DIAG_TRY(diag, ok, *out = fraction_to_expr(fraction_from_expr(ring, e)));
    if (!ok) diag->all.count = before;
}

Expr *expr_lowest_terms(Expr *e) {
    enum { MOST_ATOMS = 24 };
    if (!e->arity) return e;
    Ring *ring = ring_new(e->graph, MOST_ATOMS, 2L * MOST_WORK);
    Expr *lowest = e;
    reduce_into(ring, e, &lowest);
    if (ring_failure(ring)) lowest = e;
    ring_free(ring);
    return lowest;
}
