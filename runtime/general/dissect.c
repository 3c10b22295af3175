/* The unknowns are cut in two across their longest side, by a separator. Each half is eliminated by
 * itself, and leaves a dense remainder on the unknowns around it. Those remainders and the
 * separator's own entries make the next front. */
#include "general/dissect.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "engine/memory.h"

enum { LEAF = 12 };
enum { LOW_HALF = 1, HIGH_HALF, SEPARATOR };
enum { WAITING, BORDER, OWN, ENTERED };

typedef struct {
    unsigned char side;  /* while its set is being cut, else 0 */
    unsigned char state; /* towards the front in hand */
    int row, column;     /* in that front */
} Unknown;

typedef struct {
    const FdsSparse *matrix;
    FdsSparse transposed;
    Unknown *unknowns;
    int *border; /* of the front in hand */
    int border_count;
    FdsFactors *factors;
    double unchecked; /* bytes taken since the last look at what is left */
    int threads;
    bool singular;
} Dissection;

static void release_front(FdsFront *front) {
    free(front->rows);
    free(front->values);
    *front = (FdsFront){0};
}

void fds_factors_release(FdsFactors *factors) {
    for (int f = 0; f < factors->count; f++) release_front(&factors->fronts[f]);
    free(factors->fronts);
    *factors = (FdsFactors){0};
}

static bool create_front(Dissection *dissection, FdsFront *front, int size, size_t values) {
    const double stride = 1e8;
    double bytes = (double)values * sizeof(double);
    if ((dissection->unchecked += bytes) > stride) {
        if (bytes + 2 * stride > fds_memory_available()) return false;
        dissection->unchecked = 0;
    }
    *front = (FdsFront){size, .rows = malloc(sizeof(int) * (2 * (size_t)size + 1)),
                        .values = calloc(values + 1, sizeof(double))};
    if (front->rows) front->columns = front->rows + size;
    return front->rows && front->values;
}

/* False if they all lie at one point. */
static bool mark_halves(const Dissection *dissection, const int *set, int count) {
    const FdsSite *sites = dissection->matrix->sites;
    int axis = 0, longest = 0, middle = 0;
    for (int a = 0; a < FDS_AXES; a++) {
        int lo = INT_MAX, hi = 0;
        for (int i = 0; i < count; i++) {
            lo = (int)fds_least(lo, sites[set[i]].at[a]);
            hi = (int)fds_most(hi, sites[set[i]].at[a]);
        }
        if (hi - lo <= longest) continue;
        axis = a;
        longest = hi - lo;
        middle = lo + (longest + 1) / 2;
    }
    for (int i = 0; i < count && longest; i++)
        dissection->unknowns[set[i]].side = sites[set[i]].at[axis] < middle ? LOW_HALF : HIGH_HALF;
    return longest > 0;
}

static bool touches_low_half(const Dissection *dissection, const FdsSparse *matrix, int row) {
    for (ptrdiff_t e = matrix->start[row]; e < matrix->start[row + 1]; e++)
        if (dissection->unknowns[matrix->column[e]].side == LOW_HALF) return true;
    return false;
}

/* Sorts the set into its two halves and the separator, and gives the halves' sizes. */
static void cut(const Dissection *dissection, int *set, int count, int sizes[2]) {
    sizes[0] = sizes[1] = 0;
    if (count <= LEAF || !mark_halves(dissection, set, count)) return;
    Unknown *unknowns = dissection->unknowns;
    for (int i = 0; i < count; i++)
        if (unknowns[set[i]].side == HIGH_HALF &&
            (touches_low_half(dissection, dissection->matrix, set[i]) ||
             touches_low_half(dissection, &dissection->transposed, set[i])))
            unknowns[set[i]].side = SEPARATOR;
    int *sorted = dissection->border, done = 0;
    for (int side = LOW_HALF; side <= SEPARATOR; side++)
        for (int i = 0; i < count; i++) {
            if (unknowns[set[i]].side != side) continue;
            unknowns[sorted[done++] = set[i]].side = 0;
            if (side != SEPARATOR) sizes[side - LOW_HALF]++;
        }
    memcpy(set, sorted, sizeof *set * (size_t)count);
}

static void add_to_border(Dissection *dissection, const int *list, ptrdiff_t lo, ptrdiff_t hi) {
    for (ptrdiff_t i = lo; i < hi; i++) {
        if (dissection->unknowns[list[i]].state != WAITING) continue;
        dissection->unknowns[list[i]].state = BORDER;
        dissection->border[dissection->border_count++] = list[i];
    }
}

static void name_line(const Dissection *dissection, FdsFront *front, int line, int row,
                      int column) {
    dissection->unknowns[front->rows[line] = row].row = line;
    dissection->unknowns[front->columns[line] = column].column = line;
}

/* Its own unknowns come first, then those that the halves put off, then the border. */
static bool lay_out_front(Dissection *dissection, const int *own, int count,
                          const FdsFront halves[2], FdsFront *front) {
    const FdsSparse *matrix = dissection->matrix, *transposed = &dissection->transposed;
    dissection->border_count = 0;
    for (int i = 0; i < count; i++) dissection->unknowns[own[i]].state = OWN;
    for (int h = 0; h < 2; h++)
        add_to_border(dissection, halves[h].rows, halves[h].complete, halves[h].size);
    for (int i = 0; i < count; i++) {
        int u = own[i];
        add_to_border(dissection, matrix->column, matrix->start[u], matrix->start[u + 1]);
        add_to_border(dissection, transposed->column, transposed->start[u],
                      transposed->start[u + 1]);
    }
    int complete = count + halves[0].complete + halves[1].complete, line = 0;
    int size = complete + dissection->border_count;
    if (!create_front(dissection, front, size, (size_t)size * (size_t)size)) return false;
    front->complete = complete;
    for (int i = 0; i < count; i++) name_line(dissection, front, line++, own[i], own[i]);
    for (int h = 0; h < 2; h++)
        for (int i = 0; i < halves[h].complete; i++)
            name_line(dissection, front, line++, halves[h].rows[i], halves[h].columns[i]);
    for (int i = 0; i < dissection->border_count; i++)
        name_line(dissection, front, line++, dissection->border[i], dissection->border[i]);
    return true;
}

static void enter_own(const Dissection *dissection, const int *own, int count, FdsFront *front) {
    const FdsSparse *matrix = dissection->matrix, *transposed = &dissection->transposed;
    Unknown *unknowns = dissection->unknowns;
    ptrdiff_t size = front->size;
    for (int i = 0; i < count; i++) {
        for (ptrdiff_t e = matrix->start[own[i]]; e < matrix->start[own[i] + 1]; e++) {
            Unknown other = unknowns[matrix->column[e]];
            if (other.state != ENTERED) front->values[i * size + other.column] += matrix->value[e];
        }
        for (ptrdiff_t e = transposed->start[own[i]]; e < transposed->start[own[i] + 1]; e++) {
            Unknown other = unknowns[transposed->column[e]];
            if (other.state == BORDER) front->values[other.row * size + i] += transposed->value[e];
        }
    }
    for (int i = 0; i < count; i++) unknowns[own[i]].state = ENTERED;
    for (int i = 0; i < dissection->border_count; i++)
        unknowns[dissection->border[i]].state = WAITING;
}

static void enter_remainder(const Dissection *dissection, const FdsFront *half, FdsFront *front) {
    const Unknown *unknowns = dissection->unknowns;
    const double *value = half->values;
    for (int r = 0; r < half->size; r++) {
        double *row = front->values + (ptrdiff_t)unknowns[half->rows[r]].row * front->size;
        for (int c = 0; c < half->size; c++) row[unknowns[half->columns[c]].column] += *value++;
    }
}

/* Parts an eliminated front into its factors and its remainder. */
static bool part_front(Dissection *dissection, FdsFront *front, FdsFront *rest) {
    size_t size = (size_t)front->size, pivots = (size_t)front->pivots, left = size - pivots;
    if (!create_front(dissection, rest, (int)left, left * left)) return false;
    rest->complete = front->complete - front->pivots;
    memcpy(rest->rows, front->rows + pivots, sizeof(int) * left);
    memcpy(rest->columns, front->columns + pivots, sizeof(int) * left);
    for (size_t r = 0; r < left; r++) {
        const double *row = front->values + (pivots + r) * size;
        memcpy(rest->values + r * left, row + pivots, sizeof *row * left);
        memmove(front->values + pivots * (size + r), row, sizeof *row * pivots);
    }
    if (pivots == 0) return true;
    double *smaller = realloc(front->values, sizeof *smaller * pivots * (size + left));
    if (smaller) front->values = smaller;

    FdsFactors *factors = dissection->factors;
    if (factors->count == factors->capacity) {
        int capacity = factors->capacity + factors->capacity / 2 + 16;
        FdsFront *larger = realloc(factors->fronts, sizeof *larger * (size_t)capacity);
        if (!larger) return false;
        factors->fronts = larger;
        factors->capacity = capacity;
    }
    factors->fronts[factors->count++] = *front;
    *front = (FdsFront){0};
    return true;
}

/* Such a column would be put off for ever, and swell every later front. */
static bool has_empty_column(const FdsFront *rest) {
    for (int c = 0; c < rest->complete; c++) {
        int r = 0;
        while (r < rest->size && rest->values[(ptrdiff_t)r * rest->size + c] == 0) r++;
        if (r == rest->size) return true;
    }
    return false;
}

static bool eliminate_set(Dissection *dissection, int *set, int count, FdsFront *rest) {
    if (count == 0) return true;
    int sizes[2];
    cut(dissection, set, count, sizes);
    int *own = set + sizes[0] + sizes[1], own_count = count - sizes[0] - sizes[1];
    FdsFront halves[2] = {{0}}, front = {0};
    bool done = eliminate_set(dissection, set, sizes[0], &halves[0]) &&
                eliminate_set(dissection, set + sizes[0], sizes[1], &halves[1]) &&
                lay_out_front(dissection, own, own_count, halves, &front);
    for (int h = 0; h < 2; h++) {
        if (done) enter_remainder(dissection, &halves[h], &front);
        release_front(&halves[h]);
    }
    if (done) {
        enter_own(dissection, own, own_count, &front);
        fds_front_eliminate(&front, dissection->threads);
        done = part_front(dissection, &front, rest);
    }
    release_front(&front);
    dissection->singular |= done && has_empty_column(rest);
    return done && !dissection->singular;
}

FdsFactoring fds_dissect(const FdsSparse *matrix, int threads, FdsFactors *factors) {
    size_t size = (size_t)matrix->rows;
    *factors = (FdsFactors){0};
    Dissection dissection = {matrix, .unknowns = calloc(size, sizeof(Unknown)),
                             .border = malloc(sizeof(int) * size), .factors = factors,
                             .threads = threads};
    int *set = malloc(sizeof *set * size);
    FdsFront rest = {0};
    FdsFactoring outcome = FDS_TOO_LARGE;
    if (set && dissection.unknowns && dissection.border &&
        fds_sparse_transpose(matrix, &dissection.transposed)) {
        for (int i = 0; i < matrix->rows; i++) set[i] = i;
        if (eliminate_set(&dissection, set, matrix->rows, &rest))
            outcome = rest.size ? FDS_SINGULAR : FDS_FACTORED;
        if (dissection.singular) outcome = FDS_SINGULAR;
    }
    release_front(&rest);
    free(set);
    free(dissection.unknowns);
    free(dissection.border);
    fds_sparse_release(&dissection.transposed);
    return outcome;
}
