/* Truncated series in the steps, with exact coefficients.
 *
 * A term is a number, whole powers of Δx, Δy, Δz and Δt, and whole powers of atoms, which are
 * expressions that hold no step. Any power may be negative. A term's degree is the weighted sum of
 * its steps' powers, and `below` always means: keep the terms of a lower degree than this.
 *
 * Unlike a Ring, this takes on new atoms without limit, as differentiating needs. */
#ifndef ALGEBRA_SERIES_H
#define ALGEBRA_SERIES_H

#include "algebra/map.h"

enum { STEP_COUNT = MAX_AXES + 1, ALL_DEGREES = 1 << 20 };

/* By axis, time last. */
typedef struct {
    int of[STEP_COUNT];
} Powers;

typedef struct {
    int atom, power;
} AtomPower;

/* Equal ones are one object. */
typedef struct {
    int id, count;
    unsigned hash;
    AtomPower factors[]; /* by ascending atom */
} AtomProduct;

typedef struct {
    fmpq number;
    const AtomProduct *atoms;
    Powers powers;
    int degree;
} SeriesTerm;

/* By ascending degree. Never changed once made; all zeros is 0. */
typedef struct {
    const SeriesTerm *items;
    int count;
} Series;

typedef struct {
    Graph *graph;
    int weight[STEP_COUNT];
    /* Counts down by one for each product of two terms. Below 0 the work is abandoned, by
     * diag_bail with no error given. */
    long *work;
    /* A sum that cancels to nine digits counts as 0: for numbers that stand for irrational ones. */
    bool forgives_rounding;
    int unknowns; /* reads with a `which` from here on are written before those below it */
} SeriesSetup;

typedef struct SeriesRing SeriesRing;

SeriesRing *series_ring_new(SeriesSetup setup);
void series_ring_free(SeriesRing *ring);
/* It is freed with the ring. */
Arena *series_arena(const SeriesRing *ring);
const SeriesSetup *series_setup(const SeriesRing *ring);
void series_spend(SeriesRing *ring, long work);
Expr *series_atom_at(const SeriesRing *ring, int atom);

bool powers_equal(Powers a, Powers b);
bool powers_are_zero(Powers powers);
int series_degree_of(const SeriesRing *ring, Powers powers);

Series series_number(SeriesRing *ring, const fmpq_t number);
Series series_ratio(SeriesRing *ring, long num, long den);
Series series_atom(SeriesRing *ring, Expr *atom, int power);
/* The product of the steps, each to `times` its power. */
Series series_steps(SeriesRing *ring, Powers powers, int times);

Series series_add(SeriesRing *ring, Series a, Series b);
Series series_subtract(SeriesRing *ring, Series a, Series b);
Series series_negate(SeriesRing *ring, Series a);
Series series_multiply(SeriesRing *ring, Series a, Series b, int below);
/* 1 over a series whose terms all have the same powers. A sum becomes an atom. */
Series series_reciprocal(SeriesRing *ring, Series a);

Series series_below(Series a, int below);
Series series_term(Series a, int index);
/* The terms of the lowest degree. */
Series series_leading(Series a);
/* Whether all terms have the same powers. */
bool series_is_uniform(Series a);
/* The terms with just these powers; and the same with the steps taken out. */
Series series_part(SeriesRing *ring, Series a, Powers powers);
Series series_coefficient(SeriesRing *ring, Series a, Powers powers);
/* The terms that hold the atom. */
Series series_holding(SeriesRing *ring, Series a, Expr *atom);
/* The terms for which `keep` is set. */
Series series_select(SeriesRing *ring, Series a, const bool *keep);

/* Each number becomes the simplest fraction that agrees with it to nine digits. */
Series series_rounded(SeriesRing *ring, Series a);

typedef LIST(Powers) PowersList;
/* Each distinct one, by ascending degree. */
PowersList series_powers(SeriesRing *ring, Series a);
Exprs series_atoms(SeriesRing *ring, Series a);

typedef struct {
    Series value;
    int below; /* 0 while nothing is known */
} SeriesImage;

/* Says what atoms stand for. A user makes this the first member of their own state. */
typedef struct SeriesMap SeriesMap;
struct SeriesMap {
    /* Of an atom, or of 1 over it. It must have no term of negative degree. */
    Series (*image)(SeriesMap *self, Expr *atom, bool inverse, int below);
    LIST(SeriesImage) done; /* by the id of a product */
};

Series series_substitute(SeriesRing *ring, Series a, SeriesMap *map, int below);
/* By the product rule; the map gives each atom's derivative. */
Series series_differentiate(SeriesRing *ring, Series a, SeriesMap *map);

/* Collected by powers, and then by the atoms that hold reads. The same series gives the same
 * expression. */
Expr *series_to_expr(SeriesRing *ring, Series a);

#endif
