/* The initial program sets each field's points, then its ghosts. Without the loops over the points
 * it is the program that is wanted here. */
#include "library/ghosts.h"

#include "engine/float_mode.h"
#include "engine/run.h"

#include <stdlib.h>
#include <string.h>

/* The level of the state that an array of the initial program is; its data is NULL if none. */
static FdsView state_of(const FdsSolver *solver, int array) {
    const FdsProgram *initial = solver->scheme->initial;
    for (const FdsSeat *seat = initial->seats; seat < initial->seats + initial->seat_count; seat++)
        if (seat->array == array && seat->buffer < fds_state_count(solver))
            return fds_state(solver, seat->buffer);
    return (FdsView){.data = NULL};
}

static bool sets_points(const FdsSolver *solver, const FdsAction *action) {
    const FdsGrid *grid = fds_grid(solver);
    for (const FdsUse *use = action->uses; action->kind == FDS_LOOP && use->array >= 0; use++) {
        FdsView level = state_of(solver, use->array);
        if (!use->writes || !level.data) continue;
        FdsBox common = fds_box_of(grid, action->range), points = fds_level_box(grid, level.half);
        for (int a = 0; a < FDS_AXES; a++)
            common = fds_box_cut(common, a, points.lo[a], points.hi[a]);
        if (fds_box_points(common) > 0) return true;
    }
    return false;
}

static uint64_t hash_box(uint64_t hash, const FdsGrid *grid, const double *data, FdsBox box) {
    ptrdiff_t at[FDS_AXES];
    for (at[0] = box.lo[0]; at[0] < box.hi[0]; at[0]++)
        for (at[1] = box.lo[1]; at[1] < box.hi[1]; at[1]++)
            for (at[2] = box.lo[2]; at[2] < box.hi[2]; at[2]++) {
                uint64_t bits;
                memcpy(&bits, data + fds_offset(grid, at), sizeof bits);
                hash = (hash ^ bits) * 0x9E3779B97F4A7C15;
                hash ^= hash >> 29;
            }
    return hash;
}

uint64_t fds_ghost_sources(const FdsSolver *solver) {
    const FdsProgram *initial = solver->scheme->initial;
    const FdsGrid *grid = fds_grid(solver);
    uint64_t hash = 1;
    for (int i = 0; i < initial->action_count; i++) {
        const FdsAction *action = &initial->actions[i];
        if (action->kind != FDS_LOOP || sets_points(solver, action)) continue;
        for (const FdsUse *use = action->uses; use->array >= 0; use++) {
            const double *data = state_of(solver, use->array).data;
            if (use->writes || !data) continue;
            FdsBox read = fds_box_of(grid, action->range);
            for (int a = 0; a < grid->dims; a++) {
                read.lo[a] += use->offsets[a].first;
                read.hi[a] += use->offsets[a].last;
            }
            hash = hash_box(hash, grid, data, read);
        }
    }
    return hash;
}

FdsStatus fds_renew_ghosts(FdsSolver *solver, FdsError *error) {
    const FdsProgram *initial = solver->scheme->initial;
    FdsAction *actions = calloc(initial->action_count + 1, sizeof *actions);
    if (!actions) return fds_out_of_memory(error);
    FdsProgram program = {0, actions, initial->seat_count, initial->seats, NULL, NULL};
    for (int i = 0; i < initial->action_count; i++)
        if (!sets_points(solver, &initial->actions[i]))
            actions[program.action_count++] = initial->actions[i];
    FdsFloatMode mode = fds_enter_float_mode();
    FdsStatus status = fds_run_once(solver, &program, error);
    fds_leave_float_mode(mode);
    free(actions);
    return status;
}
