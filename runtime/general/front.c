/* Elimination goes by panels of columns, so that most of the work is a product of matrices. */
#include "general/front.h"

#include "engine/box.h"
#include "engine/threads.h"
#include "general/passes.h"
#include "stencil/pack.h"

enum { PANEL = 32, TILE_ROWS = 4, TILE_COLUMNS = 2 * FDS_PACK, STRIP = 32 };

/* A pivot must be this share of the largest entry in its column. If that lies in a row which is not
 * complete, the column waits for a later front. */
static const double SAFE_PIVOT = 0.1;

static double *front_row(const FdsFront *front, int row) {
    return front->values + (ptrdiff_t)row * front->size;
}

static void exchange_lines(FdsFront *front, int *names, ptrdiff_t apart, ptrdiff_t along, int one,
                           int other) {
    if (one == other) return;
    double *a = front->values + one * apart, *b = front->values + other * apart;
    for (ptrdiff_t k = 0; k < front->size * along; k += along) {
        double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
    int name = names[one];
    names[one] = names[other];
    names[other] = name;
}

/* -1 if there is none. */
static int pivot_row(const FdsFront *front, int column) {
    int best = -1;
    double largest = 0;
    for (int r = front->pivots; r < front->size; r++) {
        double size = fabs(front_row(front, r)[column]);
        if (r >= front->complete) {
            if (SAFE_PIVOT * size > largest) return -1;
        } else if (size > largest) {
            largest = size;
            best = r;
        }
    }
    return best;
}

static void subtract_multiple(double *restrict row, double multiple, const double *restrict other,
                              int lo, int hi) {
    FDS_EACH_LANE(c, lo, hi) { row[c] -= multiple * other[c]; }
}

/* Touches only the columns before `end`. */
static void eliminate_panel(FdsFront *front, int end) {
    for (int column = front->pivots; column < end; column++) {
        int k = front->pivots, best = pivot_row(front, column);
        if (best < 0) continue;
        exchange_lines(front, front->rows, front->size, 1, k, best);
        exchange_lines(front, front->columns, 1, front->size, k, column);
        const double *pivot = front_row(front, k);
        for (int r = k + 1; r < front->size; r++) {
            double *row = front_row(front, r);
            if (row[k] != 0) subtract_multiple(row, row[k] /= pivot[k], pivot, k + 1, end);
        }
        front->pivots++;
    }
}

/* Applies pivots `first` to `last` - 1 to part of a row. */
static void update_row(const FdsFront *front, int r, int first, int last, int lo, int hi) {
    double *row = front_row(front, r);
    for (int k = first; k < last && lo < hi; k++)
        if (row[k] != 0) subtract_multiple(row, row[k], front_row(front, k), lo, hi);
}

static void update_tile(const FdsFront *front, int r, int c, int first) {
    FdsPack sum[TILE_ROWS][2] = {{{0}}};
    ptrdiff_t size = front->size;
    double *rows = front_row(front, r);
    for (int k = first; k < front->pivots; k++) {
        const FdsPack *upper = (const FdsPack *)(front_row(front, k) + c);
#pragma GCC unroll 4
        for (int i = 0; i < TILE_ROWS; i++) {
            sum[i][0] += rows[i * size + k] * upper[0];
            sum[i][1] += rows[i * size + k] * upper[1];
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < TILE_ROWS; i++) {
        FdsPack *out = (FdsPack *)(rows + i * size + c);
        out[0] -= sum[i][0];
        out[1] -= sum[i][1];
    }
}

static void update_strip(const FdsFront *front, int top, int first, int left) {
    int bottom = (int)fds_least(top + STRIP, front->size);
    int tiled_rows = bottom - (bottom - top) % TILE_ROWS;
    int tiled_columns = front->size - (front->size - left) % TILE_COLUMNS;
    for (int c = left; c < tiled_columns; c += TILE_COLUMNS)
        for (int r = top; r < tiled_rows; r += TILE_ROWS) update_tile(front, r, c, first);
    for (int r = top; r < bottom; r++)
        update_row(front, r, first, front->pivots, r < tiled_rows ? tiled_columns : left,
                   front->size);
}

void fds_front_eliminate(FdsFront *front, int threads) {
    (void)threads;
    for (int end = 0; end < front->complete;) {
        int first = front->pivots;
        end = (int)fds_least(end + PANEL, front->complete);
        eliminate_panel(front, end);
        for (int r = first; r < front->pivots; r++)
            update_row(front, r, first, r, end, front->size);
        FDS_OMP(parallel for num_threads(
            fds_threads_for((ptrdiff_t)(front->size - end) * (front->size - end), threads)))
        for (int top = front->pivots; top < front->size; top += STRIP)
            update_strip(front, top, first, end);
    }
}
