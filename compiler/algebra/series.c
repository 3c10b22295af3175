/* The arithmetic of series. Every operation adds products of terms into a hash table. */
#include "algebra/series.h"

#include <flint/fmpz.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FACTORS = 64, MOST_MEGABYTES = 160, MOST_POWER = 1000 };

struct SeriesRing {
    SeriesSetup setup;
    Arena *arena;
    ExprSet atoms;
    const AtomProduct **products; /* an open hash table */
    int product_count, product_slots;
    LIST(fmpq) large; /* the numbers that own memory; terms only borrow them */
};

typedef struct {
    SeriesRing *ring;
    LIST(SeriesTerm) terms;
    int *slots; /* 1 + a place in `terms` */
    int slot_count;
} Sum;

SeriesRing *series_ring_new(SeriesSetup setup) {
    Arena *arena = arena_new();
    SeriesRing *ring = NEW(arena, SeriesRing);
    *ring = (SeriesRing){.setup = setup, .arena = arena};
    return ring;
}

void series_ring_free(SeriesRing *ring) {
    EACH (i, ring->large) fmpq_clear(&ring->large.items[i]);
    arena_free(ring->arena);
}

Arena *series_arena(const SeriesRing *ring) { return ring->arena; }
const SeriesSetup *series_setup(const SeriesRing *ring) { return &ring->setup; }
Expr *series_atom_at(const SeriesRing *ring, int atom) { return ring->atoms.members.items[atom]; }

static _Noreturn void abandon(SeriesRing *ring) { diag_bail(graph_diagnostics(ring->setup.graph)); }

void series_spend(SeriesRing *ring, long work) {
    *ring->setup.work -= work;
    if (*ring->setup.work < 0 || arena_size(ring->arena) >> 20 > MOST_MEGABYTES) abandon(ring);
}

bool powers_equal(Powers a, Powers b) { return memcmp(a.of, b.of, sizeof a.of) == 0; }
bool powers_are_zero(Powers powers) { return powers_equal(powers, (Powers){{0}}); }

int series_degree_of(const SeriesRing *ring, Powers powers) {
    int degree = 0;
    for (int a = 0; a < STEP_COUNT; a++) degree += ring->setup.weight[a] * powers.of[a];
    return degree;
}

/* ---- Numbers ---- */

static fmpq keep(SeriesRing *ring, fmpq number) {
    if (!COEFF_IS_MPZ(number.num) && !COEFF_IS_MPZ(number.den)) return number;
    PUSH(ring->arena, ring->large, number);
    long words = (long)(fmpz_size(&number.num) + fmpz_size(&number.den));
    series_spend(ring, 4 + words * words / 8);
    return number;
}

static fmpq combine(SeriesRing *ring, void (*operation)(fmpq_t, const fmpq_t, const fmpq_t), fmpq a,
                    fmpq b) {
    fmpq result;
    fmpq_init(&result);
    operation(&result, &a, &b);
    return keep(ring, result);
}

static fmpq product_of(SeriesRing *ring, fmpq a, fmpq b) {
    if (fmpq_is_one(&a)) return b;
    return fmpq_is_one(&b) ? a : combine(ring, fmpq_mul, a, b);
}

static long magnitude(fmpq a) { return (long)fmpz_bits(&a.num) - (long)fmpz_bits(&a.den); }

static fmpq sum_of(SeriesRing *ring, fmpq a, fmpq b) {
    enum { NINE_DIGITS = 30 };
    fmpq sum = combine(ring, fmpq_add, a, b);
    bool cancels = ring->setup.forgives_rounding && magnitude(sum) < magnitude(b) - NINE_DIGITS;
    return cancels ? (fmpq){0, 1} : sum;
}

/* ---- Products of atoms ---- */

static unsigned mix(unsigned hash, int word) {
    hash = (hash ^ (unsigned)word) * 0x9e3779b1U;
    return hash ^ hash >> 15;
}

static void grow_products(SeriesRing *ring) {
    const AtomProduct **old = ring->products;
    int old_slots = ring->product_slots;
    ring->product_slots = old_slots ? 4 * old_slots : 256;
    ring->products = NEW_ARRAY(ring->arena, const AtomProduct *, ring->product_slots);
    unsigned mask = (unsigned)ring->product_slots - 1;
    for (int i = 0; i < old_slots; i++) {
        if (!old[i]) continue;
        unsigned at = old[i]->hash & mask;
        while (ring->products[at]) at = (at + 1) & mask;
        ring->products[at] = old[i];
    }
}

static const AtomProduct *intern(SeriesRing *ring, const AtomPower *factors, int count) {
    if (2 * ring->product_count >= ring->product_slots) grow_products(ring);
    unsigned hash = 1, mask = (unsigned)ring->product_slots - 1;
    for (int i = 0; i < count; i++) hash = mix(mix(hash, factors[i].atom), factors[i].power);
    size_t bytes = sizeof *factors * (size_t)count;
    unsigned at = hash & mask;
    for (; ring->products[at]; at = (at + 1) & mask) {
        const AtomProduct *known = ring->products[at];
        if (known->hash == hash && known->count == count && !memcmp(known->factors, factors, bytes))
            return known;
    }
    AtomProduct *made = arena_alloc(ring->arena, sizeof *made + bytes);
    *made = (AtomProduct){.id = ring->product_count++, .count = count, .hash = hash};
    memcpy(made->factors, factors, bytes);
    ring->products[at] = made;
    return made;
}

static const AtomProduct *one_atom(SeriesRing *ring, int atom, int power) {
    return intern(ring, &(AtomPower){atom, power}, power != 0);
}

static const AtomProduct *merge(SeriesRing *ring, const AtomProduct *a, const AtomProduct *b) {
    if (!a->count || !b->count) return a->count ? a : b;
    if (a->count + b->count > MOST_FACTORS) abandon(ring);
    AtomPower factors[MOST_FACTORS];
    int count = 0;
    for (int i = 0, k = 0; i < a->count || k < b->count;) {
        bool from_a = k == b->count || (i < a->count && a->factors[i].atom <= b->factors[k].atom);
        AtomPower next = from_a ? a->factors[i++] : b->factors[k++];
        if (from_a && k < b->count && b->factors[k].atom == next.atom)
            next.power += b->factors[k++].power;
        if (abs(next.power) > MOST_POWER) abandon(ring);
        if (next.power) factors[count++] = next;
    }
    return intern(ring, factors, count);
}

/* ---- Sums of terms ---- */

static int *slot_of(const Sum *sum, const SeriesTerm *term) {
    unsigned hash = term->atoms->hash, mask = (unsigned)sum->slot_count - 1;
    for (int a = 0; a < STEP_COUNT; a++) hash = mix(hash, term->powers.of[a]);
    for (unsigned at = hash & mask;; at = (at + 1) & mask) {
        if (!sum->slots[at]) return &sum->slots[at];
        const SeriesTerm *held = &sum->terms.items[sum->slots[at] - 1];
        if (held->atoms == term->atoms && powers_equal(held->powers, term->powers))
            return &sum->slots[at];
    }
}

static void sum_put(Sum *sum, SeriesTerm term) {
    Arena *arena = sum->ring->arena;
    if (2 * sum->terms.count >= sum->slot_count) {
        sum->slot_count = sum->slot_count ? 4 * sum->slot_count : 8;
        sum->slots = NEW_ARRAY(arena, int, sum->slot_count);
        EACH (i, sum->terms) *slot_of(sum, &sum->terms.items[i]) = i + 1;
    }
    int *slot = slot_of(sum, &term);
    if (*slot) {
        fmpq *held = &sum->terms.items[*slot - 1].number;
        *held = sum_of(sum->ring, *held, term.number);
        return;
    }
    PUSH(arena, sum->terms, term);
    *slot = sum->terms.count;
}

static void sum_add_product(Sum *sum, SeriesTerm by, Series a, int below) {
    a = series_below(a, below - by.degree);
    series_spend(sum->ring, a.count + 1);
    EACH (i, a) {
        SeriesTerm term = a.items[i];
        term.number = product_of(sum->ring, by.number, term.number);
        term.atoms = merge(sum->ring, by.atoms, term.atoms);
        for (int axis = 0; axis < STEP_COUNT; axis++) {
            term.powers.of[axis] += by.powers.of[axis];
            if (abs(term.powers.of[axis]) > MOST_POWER) abandon(sum->ring);
        }
        term.degree += by.degree;
        sum_put(sum, term);
    }
}

/* Equal powers stay together, time's first. */
static int compare_terms(const void *first, const void *second) {
    const SeriesTerm *a = first, *b = second;
    if (a->degree != b->degree) return a->degree - b->degree;
    for (int i = 0; i < STEP_COUNT; i++) {
        int axis = (i + TIME_AXIS) % STEP_COUNT;
        if (a->powers.of[axis] != b->powers.of[axis])
            return b->powers.of[axis] - a->powers.of[axis];
    }
    return a->atoms->id - b->atoms->id;
}

static Series sum_close(Sum *sum) {
    int count = 0;
    EACH (i, sum->terms)
        if (!fmpq_is_zero(&sum->terms.items[i].number))
            sum->terms.items[count++] = sum->terms.items[i];
    series_spend(sum->ring, count);
    if (count > 1) qsort(sum->terms.items, (size_t)count, sizeof(SeriesTerm), compare_terms);
    return (Series){sum->terms.items, count};
}

/* ---- Series ---- */

static SeriesTerm whole(SeriesRing *ring, long value) {
    return (SeriesTerm){.number = {value, 1}, .atoms = one_atom(ring, 0, 0)};
}

static Series single(SeriesRing *ring, SeriesTerm term) {
    SeriesTerm *held = NEW(ring->arena, SeriesTerm);
    *held = term;
    return (Series){held, !fmpq_is_zero(&term.number)};
}

Series series_number(SeriesRing *ring, const fmpq_t number) {
    SeriesTerm term = whole(ring, 0);
    term.number = combine(ring, fmpq_add, term.number, *number);
    return single(ring, term);
}

Series series_ratio(SeriesRing *ring, long num, long den) {
    SeriesTerm term = whole(ring, num);
    term.number = combine(ring, fmpq_div, term.number, (fmpq){den, 1});
    return single(ring, term);
}

Series series_atom(SeriesRing *ring, Expr *atom, int power) {
    SeriesTerm term = whole(ring, 1);
    term.atoms = one_atom(ring, set_add(&ring->atoms, atom), power);
    return single(ring, term);
}

Series series_steps(SeriesRing *ring, Powers powers, int times) {
    SeriesTerm term = whole(ring, 1);
    for (int a = 0; a < STEP_COUNT; a++) term.powers.of[a] = times * powers.of[a];
    term.degree = series_degree_of(ring, term.powers);
    return single(ring, term);
}

static Series add_times(SeriesRing *ring, Series a, long factor, Series b) {
    Sum sum = {.ring = ring};
    sum_add_product(&sum, whole(ring, 1), a, ALL_DEGREES);
    sum_add_product(&sum, whole(ring, factor), b, ALL_DEGREES);
    return sum_close(&sum);
}

Series series_add(SeriesRing *ring, Series a, Series b) {
    if (!a.count || !b.count) return a.count ? a : b;
    return add_times(ring, a, 1, b);
}

Series series_subtract(SeriesRing *ring, Series a, Series b) {
    return b.count ? add_times(ring, a, -1, b) : a;
}

Series series_negate(SeriesRing *ring, Series a) { return series_subtract(ring, (Series){0}, a); }

Series series_multiply(SeriesRing *ring, Series a, Series b, int below) {
    if (a.count > b.count) return series_multiply(ring, b, a, below);
    Sum sum = {.ring = ring};
    EACH (i, a) sum_add_product(&sum, a.items[i], b, below);
    return sum_close(&sum);
}

Series series_reciprocal(SeriesRing *ring, Series a) {
    Powers powers = a.items[0].powers;
    Series steps = series_steps(ring, powers, -1);
    if (a.count > 1) {
        Expr *sum = series_to_expr(ring, series_coefficient(ring, a, powers));
        return series_multiply(ring, steps, series_atom(ring, sum, -1), ALL_DEGREES);
    }
    const AtomProduct *atoms = a.items[0].atoms;
    AtomPower factors[MOST_FACTORS];
    for (int i = 0; i < atoms->count; i++)
        factors[i] = (AtomPower){atoms->factors[i].atom, -atoms->factors[i].power};
    SeriesTerm term = steps.items[0];
    term.number = combine(ring, fmpq_div, term.number, a.items[0].number);
    term.atoms = intern(ring, factors, atoms->count);
    return single(ring, term);
}

Series series_below(Series a, int below) {
    int low = 0;
    while (low < a.count) {
        int middle = (low + a.count) / 2;
        if (a.items[middle].degree < below)
            low = middle + 1;
        else
            a.count = middle;
    }
    return a;
}

/* ---- Maps ---- */

static Series image_of(SeriesRing *ring, const AtomProduct *atoms, SeriesMap *map, int below) {
    if (below <= 0) return (Series){0};
    if (!atoms->count) return single(ring, whole(ring, 1));
    while (map->done.count <= atoms->id) PUSH(ring->arena, map->done, (SeriesImage){0});
    if (map->done.items[atoms->id].below >= below) return map->done.items[atoms->id].value;

    AtomPower last = atoms->factors[atoms->count - 1];
    int sign = last.power > 0 ? 1 : -1;
    Series image = map->image(map, series_atom_at(ring, last.atom), sign < 0, below);
    image = series_below(image, below);
    const AtomProduct *rest = merge(ring, atoms, one_atom(ring, last.atom, -sign));
    if (image.count && rest->count)
        image = series_multiply(ring, image,
                                image_of(ring, rest, map, below - image.items[0].degree), below);
    map->done.items[atoms->id] = (SeriesImage){image, below};
    return image;
}

Series series_substitute(SeriesRing *ring, Series a, SeriesMap *map, int below) {
    Sum sum = {.ring = ring};
    EACH (i, a) {
        SeriesTerm term = a.items[i];
        Series image = image_of(ring, term.atoms, map, below - term.degree);
        term.atoms = one_atom(ring, 0, 0);
        sum_add_product(&sum, term, image, below);
    }
    return sum_close(&sum);
}

Series series_differentiate(SeriesRing *ring, Series a, SeriesMap *map) {
    Sum sum = {.ring = ring};
    EACH (i, a)
        for (int k = 0; k < a.items[i].atoms->count; k++) {
            SeriesTerm term = a.items[i];
            AtomPower factor = term.atoms->factors[k];
            Series slope = image_of(ring, one_atom(ring, factor.atom, 1), map, 1);
            if (!slope.count) continue;
            term.number = product_of(ring, term.number, (fmpq){factor.power, 1});
            term.atoms = merge(ring, term.atoms, one_atom(ring, factor.atom, -1));
            sum_add_product(&sum, term, slope, ALL_DEGREES);
        }
    return sum_close(&sum);
}
