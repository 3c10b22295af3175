/* Taking a series apart, and writing it as an expression. */
#include "algebra/series.h"

#include <flint/fmpz.h>
#include <stdlib.h>

Series series_term(Series a, int index) { return (Series){a.items + index, 1}; }

Series series_leading(Series a) { return a.count ? series_below(a, a.items[0].degree + 1) : a; }

bool series_is_uniform(Series a) {
    return !a.count || powers_equal(a.items[0].powers, a.items[a.count - 1].powers);
}

Series series_part(SeriesRing *ring, Series a, Powers powers) {
    int degree = series_degree_of(ring, powers), from = series_below(a, degree).count;
    while (from < a.count && !powers_equal(a.items[from].powers, powers)) from++;
    int to = from;
    while (to < a.count && powers_equal(a.items[to].powers, powers)) to++;
    return to > from ? (Series){a.items + from, to - from} : (Series){0};
}

Series series_coefficient(SeriesRing *ring, Series a, Powers powers) {
    return series_multiply(ring, series_steps(ring, powers, -1), series_part(ring, a, powers),
                           ALL_DEGREES);
}

Series series_select(SeriesRing *ring, Series a, const bool *keep) {
    int count = 0;
    EACH (i, a) count += keep[i];
    if (count == a.count) return a;
    SeriesTerm *kept = NEW_ARRAY(series_arena(ring), SeriesTerm, count + 1);
    count = 0;
    EACH (i, a)
        if (keep[i]) kept[count++] = a.items[i];
    return (Series){kept, count};
}

Series series_holding(SeriesRing *ring, Series a, Expr *atom) {
    series_spend(ring, a.count / 8);
    bool *keep = NEW_ARRAY(series_arena(ring), bool, a.count + 1);
    EACH (i, a)
        for (int k = 0; k < a.items[i].atoms->count; k++)
            keep[i] |= series_atom_at(ring, a.items[i].atoms->factors[k].atom) == atom;
    return series_select(ring, a, keep);
}

Series series_rounded(SeriesRing *ring, Series a) {
    enum { BILLION = 1000000000 };
    SeriesTerm *terms = NEW_ARRAY(series_arena(ring), SeriesTerm, a.count + 1);
    fmpq_t low, high, simplest;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_init(simplest);
    EACH (i, a) {
        terms[i] = a.items[i];
        fmpq_set_si(low, BILLION - 1, BILLION);
        fmpq_set_si(high, BILLION + 1, BILLION);
        fmpq_mul(low, low, &terms[i].number);
        fmpq_mul(high, high, &terms[i].number);
        fmpq_simplest_between(simplest, low, high);
        if (fmpq_height_bits(simplest) < 31) terms[i].number = *simplest;
    }
    fmpq_clear(low);
    fmpq_clear(high);
    fmpq_clear(simplest);
    return (Series){terms, a.count};
}

PowersList series_powers(SeriesRing *ring, Series a) {
    PowersList list = {0};
    EACH (i, a)
        if (!i || !powers_equal(a.items[i].powers, a.items[i - 1].powers))
            PUSH(series_arena(ring), list, a.items[i].powers);
    return list;
}

Exprs series_atoms(SeriesRing *ring, Series a) {
    ExprSet atoms = {0};
    EACH (i, a)
        for (int k = 0; k < a.items[i].atoms->count; k++)
            set_add(&atoms, series_atom_at(ring, a.items[i].atoms->factors[k].atom));
    return atoms.members;
}

/* ---- Writing ---- */

typedef struct {
    Expr *base;
    int power;
    long rank; /* of the base: low ones are written first */
} Piece;

typedef struct {
    Expr *number;
    Piece *pieces;
    int constants, count; /* the first hold no unknown */
} Written;

enum { HOLDS_UNKNOWN = 1 << 24 };

static long rank_of(const SeriesRing *ring, Expr *atom) {
    if (!(atom->traits & HOLDS_READ))
        return (atom->traits & (VARIES_IN_SPACE | HOLDS_TIME) ? 512 : 0) + (atom->arity ? 256 : 0) +
               (atom->kind == EXPR_PI ? 0 : 1 + atom->which % 255);
    if (atom->kind != EXPR_READ) return HOLDS_UNKNOWN;
    const int *by = atom->derivative;
    long order = by[0] + by[1] + by[2] + by[TIME_AXIS];
    long within = (order * 32 + by[1] + by[2]) * 32 + by[2];
    if (atom->which >= series_setup(ring)->unknowns) return 1024 + within;
    return HOLDS_UNKNOWN + 1 + (within * 2 + !by[TIME_AXIS]) * 64 + atom->which % 64;
}

static int compare_pieces(const void *first, const void *second) {
    const Piece *a = first, *b = second;
    if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
    return a->base != b->base ? a->base->id - b->base->id : b->power - a->power;
}

static int compare_runs(const Piece *a, int a_count, const Piece *b, int b_count) {
    for (int i = 1; i <= a_count && i <= b_count; i++) {
        int order = compare_pieces(&a[a_count - i], &b[b_count - i]);
        if (order) return order;
    }
    return a_count - b_count;
}

static int compare_unknowns(const Written *a, const Written *b) {
    int a_count = a->count - a->constants, b_count = b->count - b->constants;
    if (!a_count != !b_count) return b_count - a_count; /* sources last */
    return compare_runs(a->pieces + a->constants, a_count, b->pieces + b->constants, b_count);
}

static int compare_written(const void *first, const void *second) {
    const Written *a = first, *b = second;
    int order = compare_unknowns(a, b);
    return order ? order : compare_runs(a->pieces, a->constants, b->pieces, b->constants);
}

static Written written_of(SeriesRing *ring, const SeriesTerm *term) {
    Written written = {.number = expr_number(series_setup(ring)->graph, &term->number),
                       .pieces = NEW_ARRAY(series_arena(ring), Piece, term->atoms->count + 1),
                       .count = term->atoms->count};
    for (int k = 0; k < written.count; k++) {
        Expr *base = series_atom_at(ring, term->atoms->factors[k].atom);
        written.pieces[k] = (Piece){base, term->atoms->factors[k].power, rank_of(ring, base)};
        written.constants += written.pieces[k].rank < HOLDS_UNKNOWN;
    }
    qsort(written.pieces, (size_t)written.count, sizeof(Piece), compare_pieces);
    return written;
}

typedef struct {
    Expr *num, *den;
} Quotient;

static Quotient with_power(Quotient q, Expr *base, int power) {
    Expr *factor = expr_power(base, expr_int(base->graph, abs(power)));
    if (power > 0) q.num = expr_multiply(q.num, factor);
    if (power < 0) q.den = expr_multiply(q.den, factor);
    return q;
}

static Quotient with_pieces(Quotient q, const Piece *pieces, int from, int to) {
    for (int k = from; k < to; k++) q = with_power(q, pieces[k].base, pieces[k].power);
    return q;
}

static Quotient with_steps(Quotient q, Powers powers) {
    for (int i = 0; i < STEP_COUNT; i++) {
        int axis = (i + TIME_AXIS) % STEP_COUNT;
        q = with_power(q, expr_leaf(q.num->graph, EXPR_STEP, axis), powers.of[axis]);
    }
    return q;
}

static Quotient quotient_of(Expr *number) {
    fmpq num = {*fmpq_numref(number->number), 1}, den = {*fmpq_denref(number->number), 1};
    return (Quotient){expr_number(number->graph, &num), expr_number(number->graph, &den)};
}

static Expr *closed(Quotient q) { return expr_divide(q.num, q.den); }

/* The number that leaves the terms whole, coprime and the first positive. */
static Expr *content_of(const Written *terms, int count) {
    Expr *content = terms[0].number;
    for (int i = 0; i < count; i++) {
        fmpq_t gcd;
        fmpq_init(gcd);
        fmpq_gcd(gcd, content->number, terms[i].number->number);
        content = expr_number(content->graph, gcd);
        fmpq_clear(gcd);
    }
    return fmpq_sgn(terms[0].number->number) < 0 ? expr_negate(content) : content;
}

/* Terms that differ only in their constants, over `divisor`, times the steps. */
static Expr *group_to_expr(const Written *terms, int count, Expr *divisor, Powers powers) {
    Graph *graph = divisor->graph;
    Expr *content = content_of(terms, count), *sum = expr_int(graph, 0);
    Quotient front = quotient_of(expr_divide(content, divisor));
    if (count == 1) front = with_pieces(front, terms->pieces, 0, terms->constants);
    for (int i = 0; i < count; i++) {
        Quotient own = quotient_of(expr_divide(terms[i].number, content));
        sum = expr_add(sum, closed(with_pieces(own, terms[i].pieces, 0, terms[i].constants)));
    }
    if (count > 1) front.num = expr_multiply(front.num, sum);
    Quotient unknowns =
        with_pieces(quotient_of(expr_int(graph, 1)), terms->pieces, terms->constants, terms->count);
    return expr_multiply(closed(with_steps(front, powers)), closed(unknowns));
}

static Expr *part_to_expr(SeriesRing *ring, Series part) {
    Graph *graph = series_setup(ring)->graph;
    Powers powers = part.items[0].powers, none = {{0}};
    Written *terms = NEW_ARRAY(series_arena(ring), Written, part.count);
    EACH (i, part) terms[i] = written_of(ring, &part.items[i]);
    qsort(terms, (size_t)part.count, sizeof *terms, compare_written);

    Expr *one = expr_int(graph, 1), *sum = expr_int(graph, 0);
    bool plain = powers_are_zero(powers);
    if (!plain && !compare_unknowns(terms, terms + part.count - 1))
        return group_to_expr(terms, part.count, one, powers);
    Expr *content = plain ? one : content_of(terms, part.count);
    for (int from = 0, to = 1; from < part.count; from = to++) {
        bool is_source = terms[from].constants == terms[from].count;
        while (!is_source && to < part.count && !compare_unknowns(terms + from, terms + to)) to++;
        sum = expr_add(sum, group_to_expr(terms + from, to - from, content, none));
    }
    return expr_multiply(closed(with_steps(quotient_of(content), powers)), sum);
}

Expr *series_to_expr(SeriesRing *ring, Series a) {
    enum { WORK_A_TERM = 100 };
    series_spend(ring, (long)WORK_A_TERM * a.count);
    Expr *sum = expr_int(series_setup(ring)->graph, 0);
    PowersList powers = series_powers(ring, a);
    EACH (i, powers) sum = expr_add(sum, part_to_expr(ring, series_part(ring, a, powers.items[i])));
    return sum;
}
