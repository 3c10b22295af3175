/* One thread's wavefront through one tile of a slab, and the seams that it leaves. */
#ifndef FDS_WAVE_H
#define FDS_WAVE_H

#include "engine/window.h"

/* What one thread knows of a pass. */
typedef struct {
    FdsWorker worker;
    const FdsPass *pass;
    const FdsGrid *grid;
    const FdsTask *tasks;
    int count;
    bool descending;
    int tile;
} FdsRunner;

/* What a task has to do in the tile. */
typedef struct {
    const FdsTask *task;
    FdsBox box;
    ptrdiff_t first, end, lag; /* along the wave */
} FdsPiece;

typedef struct {
    FdsRunner *runner;
    FdsInterval slab;
    FdsPiece *pieces;
    int piece_count;
    FdsWindow *window; /* or NULL */
} FdsWave;

/* `room` is for two pieces a task. An end of the slab that is the grid's has no seam, unless the
 * axis is periodic. */
FdsWave fds_begin_wave(FdsRunner *runner, FdsInterval slab, FdsPiece *room);

/* The rows that the front must pass, from where a sweep across them wants it to start. */
FdsInterval fds_wave_course(const FdsWave *wave);

/* Takes the front over these rows, which adjoin the last ones. Wherever it stops, it leaves one
 * side of a seam. */
void fds_advance_wave(FdsWave *wave, FdsInterval front);

/* The seam at a row; at the grid's start, that of a periodic axis. */
void fds_run_seam(FdsRunner *runner, ptrdiff_t at);

#endif
