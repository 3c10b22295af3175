#include "batch/pattern.h"

#include "engine/box.h"

#include <limits.h>
#include <stdlib.h>

static void add_row(FdsPattern *pattern, const FdsSystem *system, const FdsGrid *grid, int group,
                    ptrdiff_t index) {
    const FdsBox box = fds_box_of(grid, system->groups[group].range);
    const int slot =
        (int)(system->groups[group].component * pattern->span + index - pattern->first);
    if (index < box.lo[system->axis] || index >= box.hi[system->axis] ||
        pattern->row_of_slot[slot] >= 0)
        return;
    pattern->row_of_slot[slot] = pattern->row_count;
    pattern->rows[pattern->row_count++] =
        (FdsPatternRow){.slot = slot, .group = group, .point = (int)(index - box.lo[system->axis])};
}

/* The conditions first, the last one foremost: each has weight 1 on its own point, and reads only
 * earlier ones. */
static void order_rows(FdsPattern *pattern, const FdsSystem *system, const FdsGrid *grid) {
    for (int g = system->group_count - 1; g >= system->component_count; g--)
        add_row(pattern, system, grid, g,
                fds_box_of(grid, system->groups[g].range).lo[system->axis]);
    for (ptrdiff_t index = pattern->first; index < pattern->first + pattern->span; index++)
        for (int g = 0; g < system->component_count; g++) add_row(pattern, system, grid, g, index);
}

static bool add_entry(FdsPattern *pattern, int slot) {
    if (pattern->entry_count == pattern->capacity) {
        int *larger =
            pattern->capacity < INT_MAX / 4
                ? realloc(pattern->columns, sizeof(int) * (size_t)(2 * pattern->capacity + 1024))
                : NULL;
        if (!larger) return false;
        pattern->columns = larger;
        pattern->capacity = 2 * pattern->capacity + 1024;
    }
    pattern->columns[pattern->entry_count++] = slot;
    return true;
}

/* Into a sorted list of rows, linked by `next`, somewhere after `after`. */
static void link_in(int *next, int after, int row) {
    while (next[after] < row) after = next[after];
    if (next[after] == row) return;
    next[row] = next[after];
    next[after] = row;
}

static bool fill_row(FdsPattern *pattern, const FdsSystem *system, int r, int *next) {
    FdsPatternRow *row = &pattern->rows[r];
    const FdsRows *group = &system->groups[row->group];
    const int head = pattern->row_count; /* also the list's end */
    next[head] = head;
    link_in(next, head, r);
    for (int t = 0; t < group->tap_count; t++)
        link_in(next, head,
                pattern->row_of_slot[fds_tap_slot(pattern, row->slot, group->component,
                                                  &group->taps[t], system->axis)]);
    row->begin = pattern->entry_count;
    for (int k = next[head]; k != head; k = next[k]) {
        if (k == r) row->diagonal = pattern->entry_count;
        if (!add_entry(pattern, pattern->rows[k].slot)) return false;
        for (int e = pattern->rows[k].diagonal + 1; k < r && e < pattern->rows[k].end; e++)
            link_in(next, k, pattern->row_of_slot[pattern->columns[e]]);
    }
    row->end = pattern->entry_count;
    return true;
}

static bool is_plain_row(const FdsPattern *pattern, int r) {
    const FdsPatternRow *row = &pattern->rows[r];
    return row->diagonal == row->begin + 1 && row->end == row->begin + 3 &&
           pattern->columns[row->begin] == row->slot - 1 && row[-1].slot == row->slot - 1 &&
           pattern->columns[row->end - 1] == row->slot + 1;
}

/* The stretch around the middle. */
static void find_plain_rows(FdsPattern *pattern) {
    int begin = pattern->row_count / 2, end = begin;
    while (end < pattern->row_count && is_plain_row(pattern, end)) end++;
    while (begin > 0 && is_plain_row(pattern, begin - 1)) begin--;
    pattern->plain_begin = begin;
    pattern->plain_end = end;
}

bool fds_pattern_create(FdsPattern *pattern, const FdsSystem *system, const FdsGrid *grid) {
    ptrdiff_t first = PTRDIFF_MAX, end = PTRDIFF_MIN;
    for (int g = 0; g < system->group_count; g++) {
        const FdsBox box = fds_box_of(grid, system->groups[g].range);
        first = fds_least(first, box.lo[system->axis]);
        end = fds_most(end, box.hi[system->axis]);
    }
    const size_t slots = (size_t)(system->component_count * (end - first));
    *pattern = (FdsPattern){.first = first,
                            .span = end - first,
                            .cyclic = grid->periodic[system->axis],
                            .rows = calloc(slots, sizeof(FdsPatternRow)),
                            .row_of_slot = malloc(sizeof(int) * slots)};
    int *next = malloc(sizeof(int) * (slots + 1));
    bool ok = next && pattern->rows && pattern->row_of_slot;
    for (size_t slot = 0; ok && slot < slots; slot++) pattern->row_of_slot[slot] = -1;
    if (ok) order_rows(pattern, system, grid);
    for (int r = 0; ok && r < pattern->row_count; r++) ok = fill_row(pattern, system, r, next);
    if (ok) find_plain_rows(pattern);
    free(next);
    return ok;
}

void fds_pattern_release(FdsPattern *pattern) {
    free(pattern->rows);
    free(pattern->row_of_slot);
    free(pattern->columns);
    *pattern = (FdsPattern){0};
}
