#include "engine/reduce.h"

#include "engine/box.h"
#include "engine/team.h"
#include "engine/threads.h"

#include <stdio.h>
#include <string.h>

enum { MOST_SLABS = 64, SLAB_POINTS = 1 << 14 };

static const FdsSummary nothing = {INFINITY, -INFINITY, 0, 0};

static void merge(FdsSummary *total, FdsSummary part, double weight) {
    total->min = part.min < total->min ? part.min : total->min;
    total->max = part.max > total->max ? part.max : total->max;
    total->integral += weight * part.integral;
    total->integral_of_square += weight * part.integral_of_square;
}

/* Four running values of each kind keep the chains of dependence short. */
static FdsSummary summarize_run(const double *values, const double *subtrahend, ptrdiff_t count) {
    FdsSummary lanes[4] = {nothing, nothing, nothing, nothing}, total = nothing;
    for (ptrdiff_t i = 0; i < count; i++) {
        double value = subtrahend ? values[i] - subtrahend[i] : values[i];
        merge(&lanes[i & 3], (FdsSummary){value, value, value, value * value}, 1);
    }
    for (int lane = 0; lane < 4; lane++) merge(&total, lanes[lane], 1);
    return total;
}

static FdsSummary summarize_slab(const FdsGrid *grid, const double *array, const double *subtrahend,
                                 FdsBox whole, FdsBox slab, const bool half[FDS_AXES]) {
    const int last = grid->dims - 1;
    const ptrdiff_t first = slab.lo[last], run = slab.hi[last] - first;
    FdsSummary total = nothing;
    slab.hi[last] = run > 0 ? first + 1 : first;
    for (ptrdiff_t i = slab.lo[0]; i < slab.hi[0]; i++)
        for (ptrdiff_t j = slab.lo[1]; j < slab.hi[1] && slab.lo[2] < slab.hi[2]; j++) {
            ptrdiff_t at = fds_offset(grid, (ptrdiff_t[]){i, j, slab.lo[2]});
            double weight = (last > 0 ? fds_trapezoid_weight(grid, half, whole, 0, i) : 1) *
                            (last > 1 ? fds_trapezoid_weight(grid, half, whole, 1, j) : 1);
            const ptrdiff_t cuts[] = {0, 1, fds_most(run - 1, 1), run};
            for (int piece = 0; piece < 3; piece++) {
                ptrdiff_t from = at + cuts[piece];
                FdsSummary part = summarize_run(array + from, subtrahend ? subtrahend + from : NULL,
                                                cuts[piece + 1] - cuts[piece]);
                merge(&total, part,
                      weight * fds_trapezoid_weight(grid, half, whole, last, first + cuts[piece]));
            }
        }
    return total;
}

static FdsSummary pooled(FdsTeam *team, FdsSummary own) {
    double least[] = {own.min, -own.max}, sums[] = {own.integral, own.integral_of_square};
    team->combine(team, FDS_LEAST, least, 2);
    team->combine(team, FDS_SUM, sums, 2);
    return (FdsSummary){least[0], -least[1], sums[0], sums[1]};
}

FdsSummary fds_summarize(const FdsGrid *grid, const double *array, const double *subtrahend,
                         FdsBox whole, const bool half[FDS_AXES], int threads) {
    const FdsBox box = fds_own(grid, whole);
    const ptrdiff_t rows = box.hi[0] - box.lo[0];
    const int slabs =
        (int)fds_most(1, fds_least(fds_least(MOST_SLABS, rows), fds_box_points(box) / SLAB_POINTS));
    FdsSummary parts[MOST_SLABS], total = nothing;
    (void)threads;
    FDS_OMP(parallel for num_threads(threads) if (slabs > 1))
    for (int s = 0; s < slabs; s++) {
        FdsBox slab = fds_box_cut(box, 0, box.lo[0] + fds_slab_start(rows, slabs, s),
                                  box.lo[0] + fds_slab_start(rows, slabs, s + 1));
        parts[s] = summarize_slab(grid, array, subtrahend, whole, slab, half);
    }
    double cell = 1;
    for (int a = 0; a < grid->dims; a++) cell *= grid->step[a];
    for (int s = 0; s < slabs; s++) merge(&total, parts[s], cell);
    if (grid->portion.team) total = pooled(grid->portion.team, total);
    if (isnan(total.integral_of_square) || total.min == -INFINITY || total.max == INFINITY)
        return (FdsSummary){NAN, NAN, NAN, NAN};
    return total;
}

double fds_root_of_squares(const FdsGrid *grid, const double *array, double *subtrahend, FdsBox box,
                           const bool half[FDS_AXES], FdsSummary summary) {
    const double largest = fmax(fabs(summary.min), fabs(summary.max));
    if (largest == 0 || (largest > 1e-140 && largest < 1e140))
        return sqrt(summary.integral_of_square);
    const FdsBox own = fds_own(grid, box);
    FDS_EACH_POINT(point, grid, own)
    subtrahend[point] = (array[point] - subtrahend[point]) / largest;
    return largest * sqrt(fds_summarize(grid, subtrahend, NULL, box, half, 1).integral_of_square);
}

/* On the bits, so that no floating-point flag is raised: adding one to a full exponent carries into
 * the sign. */
static bool run_is_finite(const double *values, ptrdiff_t count) {
    uint64_t carries = 0;
    FDS_OMP(simd reduction(| : carries))
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        carries |= (bits & UINT64_C(0x7ff) << 52) + (UINT64_C(1) << 52);
    }
    return !(carries >> 63);
}

bool fds_all_finite(const FdsGrid *grid, const double *array, FdsBox box) {
    const int last = grid->dims - 1;
    const ptrdiff_t run = box.hi[last] - box.lo[last];
    if (!fds_box_points(box)) return true;
    box.hi[last] = box.lo[last] + 1;
    for (ptrdiff_t i = box.lo[0]; i < box.hi[0]; i++)
        for (ptrdiff_t j = box.lo[1]; j < box.hi[1]; j++)
            if (!run_is_finite(array + fds_offset(grid, (ptrdiff_t[]){i, j, box.lo[2]}), run))
                return false;
    return true;
}

void fds_locate(const FdsGrid *grid, const double *array, FdsBox box, const bool half[FDS_AXES],
                bool nonzero, char *text, size_t size) {
    const FdsBox own = fds_own(grid, box);
    ptrdiff_t at[FDS_AXES] = {own.lo[0], own.lo[1], own.lo[2]};
    bool found = fds_box_points(own);
    while (found &&
           (nonzero ? array[fds_offset(grid, at)] == 0 : isfinite(array[fds_offset(grid, at)])))
        found = fds_next_point(own, at);
    *text = '\0';
    for (int a = 0; a < grid->dims; a++) {
        const double index =
            fds_combined(grid->portion.team, FDS_LEAST, found ? (double)at[a] : INFINITY);
        if (isinf(index)) return;
        found = found && index == (double)at[a];
        const size_t used = strlen(text);
        snprintf(text + used, size - used, "%s%s = %g", a ? ", " : " at ", grid->name[a],
                 grid->from[a] + (index + 0.5 * (half[a] + grid->centred[a][0])) * grid->step[a]);
    }
}
