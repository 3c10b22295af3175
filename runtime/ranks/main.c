/* Starting and ending MPI, and what all ranks do together. */
#include "ranks/main.h"

#include "engine/threads.h"
#include "ranks/ranks.h"
#include "shell/main.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void fds_abort_ranks(const char *reason) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    fprintf(stderr, "rank %d: error: %s\n", rank, reason);
    MPI_Abort(MPI_COMM_WORLD, FDS_FAILED);
    exit(FDS_FAILED);
}

void *fds_grab(size_t size, size_t count) {
    void *block = calloc(count + 1, size);
    if (!block) fds_abort_ranks("out of memory");
    return block;
}

int fds_message_count(ptrdiff_t count) {
    if (count > INT_MAX)
        fds_abort_ranks(
            "a part of the grid is too large for one of MPI's messages; use more ranks");
    return (int)count;
}

/* The ranks keep their numbers, which count through the last axis first, as the engine's do. */
static void arrange(FdsTeam *team, const FdsGrid *grid) {
    FdsRanks *ranks = fds_ranks(team);
    const int periodic[FDS_AXES] = {grid->periodic[0], grid->periodic[1], grid->periodic[2]};
    MPI_Cart_create(MPI_COMM_WORLD, FDS_AXES, grid->portion.parts, periodic, false, &ranks->all);
    for (int a = 0; a < FDS_AXES; a++)
        MPI_Cart_sub(ranks->all, (int[FDS_AXES]){a == 0, a == 1, a == 2}, &ranks->along[a]);
}

static void combine(FdsTeam *team, FdsCombine how, double *values, int count) {
    team->traffic.reductions++;
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE,
                  how == FDS_SUM     ? MPI_SUM
                  : how == FDS_LEAST ? MPI_MIN
                                     : MPI_MAX,
                  fds_ranks(team)->all);
}

static void add_words(FdsTeam *team, uint64_t *words, ptrdiff_t count) {
    team->traffic.reductions++;
    MPI_Allreduce(MPI_IN_PLACE, words, fds_message_count(count), MPI_UINT64_T, MPI_SUM,
                  fds_ranks(team)->all);
}

static bool share_error(FdsTeam *team, bool has_one, FdsError *error) {
    FdsRanks *ranks = fds_ranks(team);
    const int first = (int)fds_combined(team, FDS_LEAST, has_one ? team->rank : team->size);
    if (first == team->size) return false;
    int head[3] = {0};
    if (first == team->rank) {
        const FdsPlace *place = error->place;
        head[0] = (int)error->status, head[1] = place ? place->line : 0,
        head[2] = place ? place->column : 0;
        if (place && place != &ranks->place)
            snprintf(ranks->excerpt, sizeof ranks->excerpt, "%s",
                     place->excerpt ? place->excerpt : "");
    }
    MPI_Bcast(head, 3, MPI_INT, first, ranks->all);
    MPI_Bcast(error->text, sizeof error->text, MPI_CHAR, first, ranks->all);
    if (head[1]) {
        MPI_Bcast(ranks->excerpt, sizeof ranks->excerpt, MPI_CHAR, first, ranks->all);
        ranks->place = (FdsPlace){head[1], head[2], ranks->excerpt};
    }
    error->status = (FdsStatus)head[0];
    error->place = head[1] ? &ranks->place : NULL;
    return true;
}

static int ranks_on_this_machine(void) {
    MPI_Comm machine;
    int count;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &count);
    MPI_Comm_free(&machine);
    return count;
}

/* Ranks that are not bound to cores would each take them all. */
static int threads_for_each(int ranks, int support) {
    if (support < MPI_THREAD_FUNNELED) return 1;
    if (getenv("OMP_NUM_THREADS")) return fds_default_threads();
    return (int)fds_most(1,
                         fds_least(fds_default_threads(), sysconf(_SC_NPROCESSORS_ONLN) / ranks));
}

int fds_main_on_ranks(const FdsScheme *scheme, int argc, char **argv) {
    FdsRanks ranks = {.team = {.arrange = arrange,
                               .combine = combine,
                               .add_words = add_words,
                               .share_error = share_error,
                               .begin_exchange = fds_begin_exchange,
                               .nudge = fds_nudge_exchange,
                               .end_exchange = fds_end_exchange,
                               .parted = &fds_method_parted,
                               .factor_ends = fds_factor_ends,
                               .solve_ends = fds_solve_ends,
                               .release_ends = fds_release_ends,
                               .open_file = fds_open_shared,
                               .move_box = fds_move_box,
                               .write_text = fds_write_shared_text,
                               .close_file = fds_close_shared},
                      .all = MPI_COMM_WORLD};
    int support;
    fds_clear_openmp_remains();
    fds_spare_idle_cores();
    /* Open MPI's ranks would else write the gaps between their own stretches of a file too, without
     * a lock, and now and then over another's values. */
    setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", false);
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks.team.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.team.size);
    ranks.team.on_this_machine = ranks_on_this_machine();
    ranks.team.threads = threads_for_each(ranks.team.on_this_machine, support);
    /* mpirun cannot give a program another name, as fdsc does for its messages. */
    char *name = getenv("FDSC_SOLVER_NAME");
    if (name && argc > 0) argv[0] = name;
    const int status = fds_main_in_team(scheme, &ranks.team, argc, argv);
    free(ranks.exchange.buffer);
    /* Once one rank has ended badly the others are killed, so the first must have had its say. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}
