#include "general/passes.h"

#include "engine/threads.h"
#include "stencil/pack.h"

static double total_of(const double *parts, int count) {
    double sum = 0;
    for (int s = 0; s < count; s++) sum += parts[s];
    return sum;
}

double fds_dot(ptrdiff_t size, const double *a, const double *b, int threads) {
    int shares = fds_share_count(size);
    double parts[FDS_MOST_SHARES];
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(size, threads)))
    for (int s = 0; s < shares; s++) {
        ptrdiff_t lo = size * s / shares, hi = size * (s + 1) / shares;
        parts[s] = fds_pack_dot(a + lo, b + lo, hi - lo);
    }
    return total_of(parts, shares);
}

static void blend_run(ptrdiff_t count, double keep, double *restrict y, double take,
                      const double *restrict x) {
    if (keep == 0) {
        FDS_EACH_LANE(k, 0, count) { y[k] = take * x[k]; }
    } else {
        FDS_EACH_LANE(k, 0, count) { y[k] = keep * y[k] + take * x[k]; }
    }
}

void fds_blend(ptrdiff_t size, double keep, double *y, double take, const double *x, int threads) {
    int shares = fds_share_count(size);
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(size, threads)))
    for (int s = 0; s < shares; s++) {
        ptrdiff_t lo = size * s / shares, hi = size * (s + 1) / shares;
        blend_run(hi - lo, keep, y + lo, take, x + lo);
    }
}

/* Returns the squares of the norms. */
static FdsNorms descend_run(ptrdiff_t count, double length, const double *direction,
                            const double *image, double *x, double *r) {
    FdsPack steps = {0}, xs = {0}, rs = {0};
    ptrdiff_t k = 0;
    for (; k + FDS_PACK <= count; k += FDS_PACK) {
        FdsPack step = length * *(const FdsPack *)(direction + k);
        FdsPack new_x = *(FdsPack *)(x + k) += step;
        FdsPack new_r = *(FdsPack *)(r + k) -= length * *(const FdsPack *)(image + k);
        steps += step * step;
        xs += new_x * new_x;
        rs += new_r * new_r;
    }
    FdsNorms squares = {fds_pack_total(&steps), fds_pack_total(&xs), fds_pack_total(&rs)};
    for (; k < count; k++) {
        double step = length * direction[k];
        x[k] += step;
        r[k] -= length * image[k];
        squares.step += step * step;
        squares.x += x[k] * x[k];
        squares.r += r[k] * r[k];
    }
    return squares;
}

FdsNorms fds_descend(ptrdiff_t size, double length, const double *direction, const double *image,
                     double *x, double *r, int threads) {
    int shares = fds_share_count(size);
    FdsNorms parts[FDS_MOST_SHARES], sum = {0};
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(size, threads)))
    for (int s = 0; s < shares; s++) {
        ptrdiff_t lo = size * s / shares, hi = size * (s + 1) / shares;
        parts[s] = descend_run(hi - lo, length, direction + lo, image + lo, x + lo, r + lo);
    }
    for (int s = 0; s < shares; s++)
        sum = (FdsNorms){sum.step + parts[s].step, sum.x + parts[s].x, sum.r + parts[s].r};
    return (FdsNorms){sqrt(sum.step), sqrt(sum.x), sqrt(sum.r)};
}

/* The product is finished while its line is still in the nearest cache. */
static double pass_line(const FdsMatrix *matrix, const FdsBlock *block, const FdsPass *pass,
                        const ptrdiff_t at[FDS_AXES]) {
    ptrdiff_t place = fds_block_place(block, at), count = block->weights.span[2].count;
    if (pass->x) fds_matrix_line(matrix, block, at[0], at[1], pass->x, pass->out + place);
    double *out = pass->out + place, weight = pass->weight;
    if (pass->damping) {
        const double *b = pass->b + place, *damping = fds_table_at(pass->damping, at);
        const double *x = pass->x ? pass->x + place : NULL;
        if (x) {
            FDS_EACH_LANE(k, 0, count) { out[k] = x[k] + weight * damping[k] * (b[k] - out[k]); }
        } else {
            FDS_EACH_LANE(k, 0, count) { out[k] = weight * damping[k] * b[k]; }
        }
    } else if (pass->b) {
        blend_run(count, -1, out, 1, pass->b + place);
    }
    return pass->partner ? fds_pack_dot(pass->partner + place, out, count) : 0;
}

double fds_pass(const FdsMatrix *matrix, FdsPass pass, int threads) {
    int shares = fds_share_count(matrix->size);
    double parts[FDS_MOST_SHARES];
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(matrix->size, threads)))
    for (int s = 0; s < shares; s++) {
        double sum = 0;
        for (int c = 0; c < matrix->block_count; c++) {
            const FdsBlock *block = &matrix->blocks[c];
            ptrdiff_t lines = fds_table_lines(&block->weights),
                      across = block->weights.span[1].count;
            for (ptrdiff_t l = lines * s / shares, end = lines * (s + 1) / shares; l < end; l++)
                sum += pass_line(matrix, block, &pass, (ptrdiff_t[]){l / across, l % across, 0});
        }
        parts[s] = sum;
    }
    return total_of(parts, shares);
}

void fds_fill_irregular(ptrdiff_t size, double *x) {
    uint64_t state = 1;
    for (ptrdiff_t k = 0; k < size; k++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        x[k] = ((double)(state >> 32) + 0.5) * 0x1p-31 - 1;
    }
}
