/* Ranks talk only when a pass starts. So each also computes, on the overlap, those of its
 * neighbours' values that later operations of the pass will read. */
#include "engine/touches.h"

#include <string.h>

static void need_also(FdsLag *need, FdsLag reader, const FdsRange offsets[FDS_AXES],
                      const FdsGrid *grid) {
    for (int a = 0; a < FDS_AXES; a++) {
        if (!fds_is_cut(grid, a)) continue;
        need->below[a] = fds_most(need->below[a], reader.below[a] - offsets[a].first);
        need->above[a] = fds_most(need->above[a], reader.above[a] + offsets[a].last);
    }
}

static bool fits_overlap(const FdsGrid *grid, FdsLag need) {
    for (int a = 0; a < FDS_AXES; a++)
        if (fds_most(need.below[a], need.above[a]) > grid->portion.overlap[a]) return false;
    return true;
}

/* A sweep that streams does only the rank's own lines. The rows that its neighbours want must be
 * among those at the seams, which are done before the pass. */
static bool leave_to_seams(FdsPass *pass, FdsLag *need) {
    pass->seam_rows = fds_most(pass->seam_rows, fds_most(need->below[0], need->above[0]));
    const bool is_enough = !(need->below[1] | need->above[1] | need->below[2] | need->above[2]);
    *need = (FdsLag){{0}, {0}};
    return is_enough;
}

/* Backward through the pass: `incoming` is how much of each buffer's present values is still to be
 * read. */
bool fds_find_needs(const FdsSchedule *schedule, int first, FdsTouches touches, FdsPass *pass) {
    static const FdsRange in_place[FDS_AXES] = {{0}};
    const FdsGrid *grid = &schedule->storage->grid;
    memset(pass->incoming, 0, sizeof(FdsLag) * (size_t)schedule->storage->scheme->buffer_count);
    pass->seam_rows = 0;
    for (const FdsTouch *end = touches.items + touches.count, *begin = end; end > touches.items;
         end = begin) {
        while (begin > touches.items && begin[-1].op == end[-1].op) begin--;
        FdsLag *need = &pass->needs[begin->op];
        for (const FdsTouch *touch = begin; touch < end; touch++) {
            if (!touch->writes) continue;
            need_also(need, pass->incoming[touch->buffer], in_place, grid);
            if (touch->is_first) pass->incoming[touch->buffer] = (FdsLag){{0}, {0}};
        }
        if (fds_op_streams(fds_op_at(schedule, first + begin->op)) && !leave_to_seams(pass, need))
            return false;
        for (const FdsTouch *touch = begin; touch < end; touch++) {
            if (touch->is_own_rows || (touch->writes && touch->is_first)) continue;
            need_also(&pass->incoming[touch->buffer], *need, touch->offsets, grid);
            if (!fits_overlap(grid, pass->incoming[touch->buffer])) return false;
        }
    }
    return true;
}
