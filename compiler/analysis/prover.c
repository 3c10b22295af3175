#include "analysis/prover.h"

enum { MOST_TERMS = 1500, MOST_CANCELLATIONS = 6 };

int prover_term_sign(const Prover *prover, const Poly *p, int term) {
    int sign = poly_term_value(p, term) > 0 ? 1 : -1;
    for (int v = FIXED_VARIABLES; v < prover->atoms; v++)
        if (prover->negative[v] && poly_term_power(p, term, v) % 2) sign = -sign;
    return sign;
}

bool prover_has_sign(const Prover *prover, const Poly *p, int sign) {
    for (int term = 0; term < poly_length(p); term++)
        if (prover_term_sign(prover, p, term) != sign) return false;
    return true;
}

void prover_rely_on_signs(Prover *prover, const Poly *p) {
    for (int v = FIXED_VARIABLES; v < prover->atoms; v++) prover->relied_on[v] |= !is_even_in(p, v);
}

/* A − B + C with B² < 4AC has the sign of A. */
static bool is_definite_quadratic(const Prover *prover, Poly *p) {
    if (poly_length(p) != 3 || prover_term_sign(prover, p, 0) != prover_term_sign(prover, p, 2))
        return false;
    Poly *ratio = poly_quotient(poly_power(poly_term(p, 1), 2),
                                poly_multiply(poly_term(p, 0), poly_term(p, 2)));
    return ratio && poly_is_number(ratio) && poly_term_value(ratio, 0) < 4;
}

static Wanted need_of(Prover *prover, Poly *p) {
    if (prover_has_sign(prover, p, 1)) {
        prover_rely_on_signs(prover, p);
        return (Wanted){p, poly_int(prover->survey->ring, 1)};
    }
    Factored parts = poly_factor(p);
    Poly *rest = poly_int(prover->survey->ring, prover_has_sign(prover, parts.number, 1) ? 1 : -1);
    EACH (i, parts.factors) {
        Poly *base = parts.factors.items[i].base;
        if (parts.factors.items[i].power % 2 == 0) continue;
        int sign = prover_term_sign(prover, base, 0);
        bool known = prover_has_sign(prover, base, sign) || is_definite_quadratic(prover, base);
        if (known) prover_rely_on_signs(prover, base);
        rest = known ? poly_scale(rest, sign, 1) : poly_multiply(rest, base);
    }
    return (Wanted){p, rest};
}

static int first_negative_term(const Prover *prover, const Poly *p) {
    for (int term = 0; term < poly_length(p); term++)
        if (prover_term_sign(prover, p, term) < 0) return term;
    return -1;
}

/* A negative term of p with the same powers as `term`, or else `otherwise`. */
static int like_term(const Prover *prover, const Poly *p, const Poly *term, int otherwise) {
    for (int i = 0; i < poly_length(p); i++) {
        bool same = true;
        for (int v = FIXED_VARIABLES; v < prover->atoms && same; v++)
            same = poly_term_power(p, i, v) == poly_term_power(term, 0, v);
        if (same && prover_term_sign(prover, p, i) < 0) return i;
    }
    return otherwise;
}

/* Whether p, times a positive term, is positive multiples of `given` plus terms that are not
 * negative. Its negative terms are cancelled one by one against a negative term of `given`. */
static bool follows_from(Prover *prover, Poly *p, Poly *given) {
    if (poly_length(p) * poly_length(given) > MOST_TERMS) return false;
    for (int against = 0; against < poly_length(given); against++) {
        if (prover_term_sign(prover, given, against) > 0) continue;
        Poly *rest = p;
        for (int round = 0; round < MOST_CANCELLATIONS; round++) {
            Poly *term = poly_term(rest, first_negative_term(prover, rest));
            Fraction times =
                fraction_new(term, poly_term(given, like_term(prover, given, term, against)));
            if (prover_term_sign(prover, times.den, 0) < 0)
                times = (Fraction){poly_scale(times.num, -1, 1), poly_scale(times.den, -1, 1)};
            rest = poly_subtract(poly_multiply(rest, times.den), poly_multiply(given, times.num));
            if (first_negative_term(prover, rest) >= 0) continue;
            prover_rely_on_signs(prover, rest);
            prover_rely_on_signs(prover, poly_multiply(times.num, times.den));
            return true;
        }
    }
    return false;
}

static bool need_follows_from(Prover *prover, Wanted need, Wanted given) {
    return follows_from(prover, need.essence, given.essence) ||
           follows_from(prover, need.whole, given.whole);
}

static bool follows(Prover *prover, Wanted need) {
    if (poly_is_number(need.essence)) return prover_has_sign(prover, need.essence, 1);
    EACH (i, prover->needs)
        if (need_follows_from(prover, need, prover->needs.items[i])) return true;
    return false;
}

void prover_require(Prover *prover, Poly *p) {
    Wanted need = need_of(prover, p);
    if (follows(prover, need)) return;
    prover->out->never |= poly_is_number(need.essence);
    if (prover->out->never) return;
    int kept = 0;
    EACH (i, prover->needs)
        if (!need_follows_from(prover, prover->needs.items[i], need))
            prover->needs.items[kept++] = prover->needs.items[i];
    prover->needs.count = kept;
    PUSH(prover->survey->arena, prover->needs, need);
}

bool prover_implies(Prover *prover, Poly *p) { return follows(prover, need_of(prover, p)); }
