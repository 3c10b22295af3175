#include "analysis/symbol.h"

Expr *symbol_imaginary(Graph *graph) { return expr_call(FUNCTION_SQRT, expr_int(graph, -1), NULL); }
Expr *symbol_root(Graph *graph) { return expr_symbol(graph, "root_z"); }

Expr *symbol_theta(const Model *model, int axis) {
    return expr_symbol(model->graph,
                       arena_printf(model->arena, "theta_%s", model->axes[axis].name));
}

Ring *symbol_ring(Survey *survey, int more, long work) {
    static const char *const waves[MAX_AXES] = {"wave_1", "wave_2", "wave_3"};
    Ring *ring = survey_ring(survey, FIXED_VARIABLES + more, work);
    ring_variable(ring, symbol_imaginary(survey->graph));
    ring_variable(ring, symbol_root(survey->graph));
    for (int a = 0; a < MAX_AXES; a++) ring_variable(ring, expr_symbol(survey->graph, waves[a]));
    return ring;
}

Fraction symbol_of_row(Ring *ring, const FrozenStep *step, Exprs weights, int row, int amplitude) {
    Fraction sum = fraction_of(poly_int(ring, 0));
    Row of = step->rows.items[row];
    for (int c = of.first; c < of.first + of.count; c++) {
        if (step->couplings.items[c].amplitude != amplitude) continue;
        Fraction term = fraction_from_expr(ring, weights.items[c]);
        for (int a = 0; a < step->dims; a++) {
            int half = step->couplings.items[c].offset.half[a];
            if (!half) continue;
            Fraction wave = fraction_of(poly_variable(ring, VARIABLE_WAVE + a));
            term = fraction_multiply(term, fraction_power(wave, half));
        }
        sum = fraction_add(sum, term);
    }
    return sum;
}

/* to −= times · from */
static void subtract_row(Fraction *to, Fraction times, const Fraction *from, int length) {
    if (poly_is_zero(times.num)) return;
    for (int j = 0; j < length; j++)
        if (!poly_is_zero(from[j].num))
            to[j] = fraction_subtract(to[j], fraction_multiply(times, from[j]));
}

/* Gauss–Jordan on rows that hold the unknowns' columns, then the states'. */
static void eliminate(Survey *survey, Fraction **rows, int size, int length) {
    for (int k = 0; k < size; k++) {
        int best = k;
        while (best < size && poly_is_zero(rows[best][k].num)) best++;
        if (best == size) survey_give_up(survey, "an equation does not fix its unknown");
        Fraction *row = rows[best], pivot = row[k];
        rows[best] = rows[k];
        rows[k] = row;
        for (int j = 0; j < length; j++) row[j] = fraction_divide(row[j], pivot);
        for (int i = 0; i < size; i++)
            if (i != k) subtract_row(rows[i], rows[i][k], row, length);
    }
}

static void solve_group(Survey *survey, const FrozenStep *step, Exprs weights, int first,
                        Fraction *amplitudes) {
    int n = step->states, size = step->rows.items[first].group_end - first, base = n + first;
    Fraction *rows[MOST_GROUP];
    for (int i = 0; i < size; i++) {
        rows[i] = NEW_ARRAY(survey->arena, Fraction, size + n);
        for (int s = 0; s < n; s++) rows[i][size + s] = fraction_of(poly_int(survey->ring, 0));
        for (int known = 0; known < base + size; known++) {
            Fraction weight = symbol_of_row(survey->ring, step, weights, first + i, known);
            if (known >= base)
                rows[i][known - base] = weight;
            else
                subtract_row(rows[i] + size, weight, amplitudes + known * n, n);
        }
    }
    eliminate(survey, rows, size, size + n);
    for (int i = 0; i < size; i++)
        for (int s = 0; s < n; s++) amplitudes[(base + i) * n + s] = rows[i][size + s];
    survey_check_ring(survey);
}

Poly *primitive_part(Poly *p, int variable) {
    if (poly_is_zero(p)) return p;
    Poly *common = poly_coefficient(p, variable, poly_degree(p, variable));
    for (int k = poly_degree(p, variable) - 1; k >= 0 && !poly_is_number(common); k--)
        common = poly_gcd(common, poly_coefficient(p, variable, k));
    return poly_quotient(p, common);
}

static bool is_in_space_steps(const Poly *term) {
    const Ring *ring = poly_ring(term);
    for (int v = 0; v < ring_variable_count(ring); v++) {
        const Expr *atom = ring_atom(ring, v);
        if (poly_degree(term, v) > 0 && (atom->kind != EXPR_STEP || atom->which == TIME_AXIS))
            return false;
    }
    return true;
}

Poly *unit_term(Poly *p) {
    Poly *found = NULL;
    for (int term = 0; term < poly_length(p); term++) {
        Poly *single = poly_term(p, term);
        if (!is_in_space_steps(single)) continue;
        if (found) return NULL;
        found = single;
    }
    return found;
}

bool is_even_in(const Poly *p, int variable) {
    for (int term = 0; term < poly_length(p); term++)
        if (poly_term_power(p, term, variable) % 2) return false;
    return true;
}

static Poly *characteristic(Survey *survey, const Fraction *matrix, int n) {
    Ring *ring = survey->ring;
    Poly **entries = NEW_ARRAY(survey->arena, Poly *, n * n);
    for (int i = 0; i < n; i++) {
        Poly *multiple = poly_int(ring, 1);
        for (int j = 0; j < n; j++)
            multiple = poly_multiply(multiple, fraction_new(matrix[i * n + j].den, multiple).num);
        for (int j = 0; j < n; j++) {
            Fraction entry = matrix[i * n + j];
            Poly *root = i == j ? poly_variable(ring, VARIABLE_ROOT) : poly_int(ring, 0);
            entries[i * n + j] =
                poly_multiply(poly_subtract(poly_multiply(root, entry.den), entry.num),
                              poly_quotient(multiple, entry.den));
        }
    }
    Poly *p = primitive_part(poly_determinant(entries, n), VARIABLE_ROOT);
    p = poly_map_powers(p, VARIABLE_ROOT, 1, -poly_lowest_degree(p, VARIABLE_ROOT), 1);
    for (int v = VARIABLE_WAVE; v < FIXED_VARIABLES; v++) {
        if (!is_even_in(p, v)) survey_give_up(survey, "a level does not land on its own points");
        p = poly_map_powers(p, v, 1, 0, 2);
    }
    return p;
}

Symbol symbol_of(Survey *survey, const FrozenStep *step, Exprs weights) {
    int n = step->states;
    Symbol symbol = {.size = n,
                     .amplitudes = NEW_ARRAY(survey->arena, Fraction, step->amplitudes.count * n),
                     .matrix = NEW_ARRAY(survey->arena, Fraction, n * n)};
    for (int i = 0; i < n * n; i++)
        symbol.amplitudes[i] = fraction_of(poly_int(survey->ring, i / n == i % n));
    for (int r = 0; r < step->rows.count; r = step->rows.items[r].group_end)
        solve_group(survey, step, weights, r, symbol.amplitudes);
    for (int i = 0; i < n * n; i++)
        symbol.matrix[i] = symbol.amplitudes[step->successor[i / n] * n + i % n];
    symbol.characteristic = characteristic(survey, symbol.matrix, n);
    symbol.variables = ring_variable_count(survey->ring);
    survey_check_ring(survey);
    return symbol;
}

/* The conjugate on the unit circle, times the highest powers of the waves in `whole`. */
static Poly *conjugate(Poly *p, const Poly *whole) {
    for (int v = VARIABLE_WAVE; v < FIXED_VARIABLES; v++)
        if (poly_degree(whole, v) > 0) p = poly_map_powers(p, v, -1, poly_degree(whole, v), 1);
    return p;
}

/* Miller's form of the reduction. With p* the reflection of p in the circle, p has all its roots in
 * the closed disc exactly if |p*(0)| > |p(0)| and (p*(0) p − p(0) p*)/z has, or else that is zero
 * and p′ has. Where equality holds only for some θ, continuity decides. */
Polys schur_cohn(Survey *survey, Poly *p, Vanishes *vanishes) {
    Polys conditions = {0};
    for (int degree; (degree = poly_degree(p, VARIABLE_ROOT)) > 0;) {
        Poly *reflected = poly_map_powers(conjugate(p, p), VARIABLE_ROOT, -1, degree, 1);
        Poly *reduced =
            poly_subtract(poly_multiply(poly_coefficient(reflected, VARIABLE_ROOT, 0), p),
                          poly_multiply(poly_coefficient(p, VARIABLE_ROOT, 0), reflected));
        Poly *margin = poly_coefficient(reduced, VARIABLE_ROOT, degree);
        survey_check_ring(survey);
        if (!vanishes(survey, margin)) {
            PUSH(survey->arena, conditions, margin);
            if (degree == 1) break;
            p = primitive_part(poly_map_powers(reduced, VARIABLE_ROOT, 1, -1, 1), VARIABLE_ROOT);
        } else if (vanishes(survey, reduced)) {
            p = primitive_part(poly_derivative(p, VARIABLE_ROOT), VARIABLE_ROOT);
        } else {
            PUSH(survey->arena, conditions, poly_int(survey->ring, -1));
            break;
        }
    }
    survey_check_ring(survey);
    return conditions;
}
