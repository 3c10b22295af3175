#include "engine/slabs.h"

#include "engine/crowding.h"
#include "engine/threads.h"

#include <string.h>

static ptrdiff_t slab_start(const FdsRunner *runner, int part) {
    const FdsPass *pass = runner->pass;
    return fds_part_start(runner->grid, pass->major, pass->parts, part) +
           (part < pass->parts ? (ptrdiff_t)pass->slabs[part].drift : 0);
}

static FdsSeam *seam_below(const FdsRunner *runner, int part) {
    return &runner->pass->seams[part * runner->pass->tile_count + runner->tile];
}

static bool has_seam_below(const FdsRunner *runner, int part) {
    return part || fds_wraps(runner->grid, runner->pass->major);
}

static void reach_seam_below(FdsRunner *runner, int part) {
    if (has_seam_below(runner, part) && fds_reach_seam(seam_below(runner, part)))
        fds_run_seam(runner, slab_start(runner, part));
}

/* Returns its rows. The seam that a wave starts from is ready long before the neighbour comes to
 * it, so drifting slabs need no barrier. */
static ptrdiff_t run_slab(FdsRunner *runner) {
    const FdsPass *pass = runner->pass;
    const int part = runner->worker.part;
    const FdsInterval slab = {slab_start(runner, part), slab_start(runner, part + 1)};
    FdsPiece room[2 * runner->count];
    FdsWave wave = fds_begin_wave(runner, slab, room);
    FdsWindow window;
    if (fds_window_create(&window, runner->worker.schedule, pass, runner->tasks, runner->count,
                          runner->descending))
        wave.window = &window;

    const FdsInterval course = fds_wave_course(&wave);
    const ptrdiff_t clear =
        slab.lo + fds_lag_width(pass, pass->major) + runner->grid->halo[pass->major];
    bool holds_seam = pass->sharing == FDS_DRIFTING;
    for (ptrdiff_t done = 0; done < course.hi - course.lo; done += pass->chunk) {
        const ptrdiff_t front =
            runner->descending ? course.hi - done - pass->chunk : course.lo + done;
        fds_advance_wave(&wave, (FdsInterval){front, front + pass->chunk});
        if (!holds_seam || front + pass->chunk < clear) continue;
        holds_seam = false;
        reach_seam_below(runner, part);
    }
    if (wave.window) fds_window_release(&window);
    if (pass->sharing == FDS_DRIFTING) reach_seam_below(runner, (part + 1) % pass->parts);
    return slab.hi - slab.lo;
}

/* Returns the rows that it took of a pair's two slabs. While the last tile's seam is open, it can
 * go no further than it did there; but then the other thread is on its way. */
static ptrdiff_t run_to_meeting(FdsRunner *runner, ptrdiff_t last_rows) {
    const FdsPass *pass = runner->pass;
    const int upper = runner->worker.part | 1;
    const FdsInterval pair = {slab_start(runner, upper - 1), slab_start(runner, upper + 1)};
    FdsSeam *seam = seam_below(runner, upper);
    runner->descending = runner->worker.part == upper;
    FdsPiece room[2 * runner->count];
    FdsWave wave = fds_begin_wave(runner, pair, room);

    const FdsInterval course = fds_wave_course(&wave);
    ptrdiff_t rows = fds_thinnest_slab(pass);
    const ptrdiff_t open_rows = pair.hi - pair.lo - 2 * rows;
    for (ptrdiff_t done = runner->descending ? pair.hi - course.hi : course.lo - pair.lo;;) {
        if (done == rows) {
            const bool is_free = !runner->tile || fds_seam_is_closed(seam - 1);
            rows += fds_claim_rows(
                seam, fds_least(pass->chunk, is_free ? open_rows : last_rows - rows), open_rows);
            if (done == rows) break;
        }
        const ptrdiff_t next = fds_least(done + pass->chunk, rows);
        fds_advance_wave(&wave, runner->descending ? (FdsInterval){pair.hi - next, pair.hi - done}
                                                   : (FdsInterval){pair.lo + done, pair.lo + next});
        done = next;
    }
    if (fds_reach_seam(seam)) {
        fds_run_seam(runner, runner->descending ? pair.hi - rows : pair.lo + rows);
        fds_close_seam(seam);
    }
    runner->descending = false;
    return rows;
}

/* Returns the seconds for a row. */
static double run_part(FdsRunner *runner) {
    const FdsPass *pass = runner->pass;
    FdsSlab *slab = &pass->slabs[runner->worker.part];
    const bool meets = pass->sharing == FDS_MEETING && (runner->worker.part | 1) < pass->parts;
    const double start = fds_seconds();
    ptrdiff_t rows = 0, all_rows = 0;
    for (runner->tile = 0; runner->tile < pass->tile_count; runner->tile++) {
        rows = meets ? run_to_meeting(runner, rows) : run_slab(runner);
        all_rows += rows;
    }
    slab->finish = fds_seconds();
    return slab->pace = (slab->finish - start) * pass->tile_count / (double)all_rows;
}

static bool seam_waits(const FdsRunner *runner, int part) {
    const FdsPass *pass = runner->pass;
    if (pass->sharing == FDS_DRIFTING || (pass->sharing == FDS_MEETING && part % 2)) return false;
    return has_seam_below(runner, part);
}

void fds_open_seams(const FdsPass *pass) {
    if (pass->sharing != FDS_EQUAL_SLABS)
        memset(pass->seams, 0, sizeof(FdsSeam) * (size_t)pass->parts * (size_t)pass->tile_count);
}

double fds_run_slabs(FdsRunner *runner, int team) {
    const FdsPass *pass = runner->pass;
    FdsWorker *worker = &runner->worker;
    double pace = INFINITY;
    for (worker->part = worker->thread; worker->part < pass->parts; worker->part += team)
        pace = fmin(pace, run_part(runner));
    bool any_waits = false;
    for (int part = 0; part < pass->parts; part++) any_waits |= seam_waits(runner, part);
    if (any_waits && team > 1) {
        FDS_OMP(barrier)
    }
    for (worker->part = worker->thread; worker->part < pass->parts; worker->part += team)
        for (runner->tile = 0; seam_waits(runner, worker->part) && runner->tile < pass->tile_count;
             runner->tile++)
            fds_run_seam(runner, slab_start(runner, worker->part));
    return pace * (double)fds_least_block(runner->grid, pass->major);
}

void fds_balance_slabs(const FdsGrid *grid, const FdsPass *pass) {
    const ptrdiff_t rows = fds_least_block(grid, pass->major) / pass->parts;
    if (pass->sharing == FDS_DRIFTING)
        fds_drift_seams(pass->slabs, pass->parts,
                        (double)fds_least(rows / 3, (rows - fds_thinnest_slab(pass)) / 2));
}
