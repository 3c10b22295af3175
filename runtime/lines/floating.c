#include "lines/floating.h"

#include "engine/box.h"
#include "lines/constant.h"

static bool floats(const FdsLine *line, int component) {
    const FdsBand *matrix = &line->matrix;
    int m = line->system->component_count;
    for (ptrdiff_t r = 0; r < matrix->size; r++) {
        const double *row = fds_band_row(matrix, r);
        double sum = 0, magnitude = 0;
        for (ptrdiff_t c = fds_most(r - matrix->below, 0); c <= r + matrix->above; c++) {
            if (c % m != line->parts[component].place) continue;
            sum += row[c];
            magnitude += fabs(row[c]);
        }
        if (!fds_sums_to_zero(sum, magnitude)) return false;
    }
    return true;
}

int fds_floating_find(FdsLine *line) {
    int m = line->system->component_count, count = 0;
    for (int c = 0; c < m; c++) count += line->parts[c].floats = floats(line, c);
    for (int c = 0, fixed = 0, loose = m - count; c < m; c++)
        line->parts[c].place = line->parts[c].floats ? loose++ : fixed++;
    return count;
}

/* w·e, where e is a source of 1 in a component's equation; and the same of |w|. */
static double response(const FdsLine *line, const double *w, int component, double *magnitude) {
    const FdsBox *open = &line->parts[component].open;
    double sum = *magnitude = 0;
    for (ptrdiff_t i = open->lo[0]; i < open->hi[0]; i++) {
        ptrdiff_t slot = fds_line_slot(line, component, i);
        sum += w[slot] * line->scale[slot];
        *magnitude += fabs(w[slot] * line->scale[slot]);
    }
    return sum;
}

/* Picks the equation that the null vector weighs most, and scales it to give that one's miss. */
static bool choose_source(const FdsLine *line, FdsLinePart *part) {
    double best = 0, magnitude;
    for (int c = 0; c < line->system->component_count; c++) {
        double sum = response(line, part->balance, c, &magnitude);
        if (fabs(sum) <= fabs(best) || fabs(sum) < 1e-6 * magnitude) continue;
        best = sum;
        part->source = c;
    }
    if (best == 0) return false;
    for (ptrdiff_t r = 0; r < line->matrix.size; r++) part->balance[r] /= best;
    return true;
}

/* Gauss–Jordan elimination among the null vectors, so that each miss is independent of the rest. */
bool fds_floating_prepare(FdsLine *line) {
    int m = line->system->component_count;
    ptrdiff_t size = line->matrix.size;
    FdsLinePart *end = line->parts + m;
    for (FdsLinePart *part = line->parts; part < end; part++) {
        if (!part->floats) continue;
        for (ptrdiff_t r = 0; r < size; r++) part->balance[r] = r == size - m + part->place;
        fds_band_solve_transposed(&line->factors, part->balance);
    }
    for (FdsLinePart *part = line->parts; part < end; part++) {
        if (!part->floats) continue;
        if (!choose_source(line, part)) return false;
        for (FdsLinePart *other = line->parts; other < end; other++) {
            if (other == part || !other->floats) continue;
            double magnitude, share = response(line, other->balance, part->source, &magnitude);
            for (ptrdiff_t r = 0; r < size; r++) other->balance[r] -= share * part->balance[r];
        }
    }
    return true;
}

FdsStatus fds_floating_balance(const FdsLine *line, const FdsFrame *frame, double *x, FdsLog *log,
                               FdsError *error) {
    for (int c = 0; c < line->system->component_count; c++) {
        const FdsLinePart *part = &line->parts[c];
        if (!part->floats) continue;
        double miss = 0, size = 0;
        for (ptrdiff_t r = 0; r < line->matrix.size; r++) {
            miss += part->balance[r] * x[r];
            size += fabs(part->balance[r] * x[r]);
        }
        /* The rounding of the weights walks at random into the null vector, summed twice. */
        double doubt = size * DBL_EPSILON * pow((double)line->points, 1.5);
        FdsStatus status = fds_judge_miss(line->system, frame, c, miss, size, doubt, log, error);
        if (status != FDS_OK) return status;
        const FdsBox *open = &line->parts[part->source].open;
        for (ptrdiff_t i = open->lo[0]; i < open->hi[0]; i++) {
            ptrdiff_t slot = fds_line_slot(line, part->source, i);
            x[slot] -= miss * line->scale[slot];
        }
    }
    return FDS_OK;
}

void fds_floating_settle(const FdsLine *line, double *x) {
    ptrdiff_t first = line->first, end = first + line->points;
    for (int c = 0; c < line->system->component_count; c++) {
        if (!line->parts[c].floats) continue;
        const bool *half = line->system->components[c].half;
        FdsBox level = fds_level_box(line->grid, half), known = fds_box_cut(level, 0, first, end);
        double sum = 0, length = 0;
        for (ptrdiff_t i = known.lo[0]; i < known.hi[0]; i++) {
            const double weight = fds_trapezoid_weight(line->grid, half, level, 0, i);
            sum += weight * x[fds_line_slot(line, c, i)];
            length += weight;
        }
        for (ptrdiff_t i = first; i < end; i++) x[fds_line_slot(line, c, i)] -= sum / length;
    }
}
