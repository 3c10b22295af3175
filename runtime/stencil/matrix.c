#include "stencil/matrix.h"

#include <stdlib.h>
#include <string.h>

#include "engine/memory.h"

bool fds_table_create(FdsTable *table, const FdsSpan span[FDS_AXES], int width) {
    *table = (FdsTable){{span[0], span[1], span[2]}, width, NULL};
    table->values = fds_allocate((size_t)fds_table_entries(table) * (size_t)width);
    return table->values != NULL;
}

void fds_table_release(FdsTable *table) {
    fds_release(table->values);
    table->values = NULL;
}

int fds_find_tap(const FdsTap *taps, int count, FdsTap tap) {
    for (int t = 0; t < count; t++)
        if (memcmp(&taps[t], &tap, sizeof tap) == 0) return t;
    return -1;
}

int fds_block_reach(const FdsBlock *block, int axis) {
    int reach = 0;
    for (int t = 0; t < block->weights.width; t++)
        reach = (int)fds_most(reach, abs(block->taps[t].offset[axis]));
    return reach;
}

void fds_matrix_release(FdsMatrix *matrix) {
    for (int b = 0; b < matrix->block_count; b++) {
        fds_table_release(&matrix->blocks[b].weights);
        free(matrix->blocks[b].taps);
    }
    free(matrix->blocks);
    *matrix = (FdsMatrix){0};
}

static bool same_slices(const FdsTable *table, int axis, ptrdiff_t one, ptrdiff_t other) {
    FdsTable slice = *table;
    slice.span[axis] = (FdsSpan){1, 0, 0};
    ptrdiff_t pitch = fds_table_pitch(table), at[FDS_AXES] = {0};
    do {
        at[axis] = one;
        const double *first = fds_table_at(table, at);
        at[axis] = other;
        const double *second = fds_table_at(table, at);
        at[axis] = 0;
        for (int t = 0; t < table->width; t++)
            if (first[t * pitch] != second[t * pitch]) return false;
    } while (fds_table_next(&slice, at));
    return true;
}

/* Extends the shared run, or starts one in the middle. */
static FdsSpan widest_span(const FdsTable *table, int axis) {
    FdsSpan span = table->span[axis];
    ptrdiff_t lo = span.skipped ? span.first : span.count / 2, hi = lo + span.skipped + 1;
    while (lo > 0 && same_slices(table, axis, lo - 1, lo)) lo--;
    while (hi < span.count && same_slices(table, axis, hi, lo)) hi++;
    /* A short run would save little and cost the long loops along the axis. */
    return 4 * (hi - lo) >= 3 * span.count ? fds_span_sharing(span.count, lo, hi) : span;
}

static bool is_used(const FdsTable *table, int tap) {
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        if (fds_table_at(table, at)[tap * fds_table_pitch(table)] != 0) return true;
    } while (fds_table_next(table, at));
    return false;
}

/* Keeps the numbers listed in `kept`, or all if that is NULL. */
static bool repack(FdsTable *table, const FdsSpan span[FDS_AXES], const int *kept, int width) {
    FdsTable packed;
    if (!fds_table_create(&packed, span, width)) return false;
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        const double *from = fds_table_at(table, at);
        double *to = fds_table_at(&packed, at);
        for (int t = 0; t < width; t++)
            to[t * fds_table_pitch(&packed)] = from[(kept ? kept[t] : t) * fds_table_pitch(table)];
    } while (fds_table_next(&packed, at));
    fds_table_release(table);
    *table = packed;
    return true;
}

bool fds_table_respan(FdsTable *table, const FdsSpan span[FDS_AXES]) {
    return memcmp(table->span, span, sizeof table->span) == 0 ||
           repack(table, span, NULL, table->width);
}

/* Without memory the block stays as it is, which is still right. */
void fds_block_squeeze(FdsBlock *block) {
    const FdsTable *table = &block->weights;
    if (fds_table_points(table) == 0) return;
    int *kept = malloc(sizeof *kept * (size_t)table->width), width = 0;
    if (!kept) return;
    for (int t = 0; t < table->width; t++)
        if (t == 0 || is_used(table, t)) kept[width++] = t;
    bool gains = width < table->width;
    FdsSpan span[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) {
        span[a] = widest_span(table, a);
        gains |= span[a].skipped > table->span[a].skipped;
    }
    if (gains && repack(&block->weights, span, kept, width))
        for (int t = 0; t < width; t++) block->taps[t] = block->taps[kept[t]];
    free(kept);
}
