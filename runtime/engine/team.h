/* What the runtime asks of the ranks that share a grid. Only runtime/ranks answers, so that nothing
 * else needs MPI. A solver on its own has no team: the pointer is NULL.
 *
 * Unless said, every rank makes each of these calls, in the same order. */
#ifndef FDS_TEAM_H
#define FDS_TEAM_H

#include "engine/method.h"

typedef enum { FDS_LEAST, FDS_GREATEST, FDS_SUM } FdsCombine;

/* An array, and how many layers of it are wanted from the neighbours. */
typedef struct {
    double *array;
    FdsLag layers;
} FdsHalo;

/* Banded systems along a cut axis, one for each line, of which every rank has a few rows. */
typedef struct {
    int axis;
    int rows;  /* of this rank */
    int reach; /* row i has entries in columns i − reach to i + reach */
    int rim;   /* unknowns that are wanted from each side */
    ptrdiff_t lines;
    bool alike; /* they have one matrix */
} FdsEndsShape;

typedef struct FdsEnds FdsEnds;

/* A box of an array, whose points lie without gaps in a file from the byte `position` on. */
typedef struct {
    double *array;
    FdsBox box;
    bool first_fastest; /* else they are in the order of memory */
    int64_t position;
} FdsExtract;

typedef struct FdsSharedFile FdsSharedFile;

/* What one rank has sent to others, and how often all have combined numbers. */
typedef struct {
    double messages, bytes, reductions;
} FdsTraffic;

struct FdsTeam {
    int rank, size;
    int on_this_machine; /* ranks */
    int threads;         /* for each, unless the user says */
    int split[FDS_AXES]; /* the parts that the user asks for; all 0 if none */
    FdsTraffic traffic;

    void (*arrange)(FdsTeam *team, const FdsGrid *grid);
    void (*combine)(FdsTeam *team, FdsCombine how, double *values, int count);
    /* Modulo 2⁶⁴. */
    void (*add_words)(FdsTeam *team, uint64_t *words, ptrdiff_t count);
    /* If any rank has an error, all get that of the first. */
    bool (*share_error)(FdsTeam *team, bool has_one, FdsError *error);

    /* What is sent is copied at once, and what comes straight along the rows is there on return. A
     * rank may nudge the messages on, or not, as it likes. */
    void (*begin_exchange)(FdsTeam *team, const FdsGrid *grid, const FdsHalo *halos, int count);
    void (*nudge)(FdsTeam *team);
    void (*end_exchange)(FdsTeam *team);

    const FdsMethod *parted; /* takes any line system whose axis is cut */
    /* `entries` is [row][entry][line], with one line if they are alike. NULL if a pivot is 0. */
    FdsEnds *(*factor_ends)(FdsTeam *team, const FdsGrid *grid, FdsEndsShape shape,
                            const double *entries);
    /* `x` is [rim + rows + rim][line]; its middle holds the right sides. If the lines are alike
     * there may be fewer. */
    void (*solve_ends)(FdsEnds *ends, double *x, ptrdiff_t lines);
    void (*release_ends)(FdsEnds *ends);

    /* The file must exist. If anything fails, closing does, with errno set. */
    FdsSharedFile *(*open_file)(FdsTeam *team, const char *path, bool to_write);
    /* Writes or reads, as the file was opened. */
    void (*move_box)(FdsSharedFile *file, const FdsGrid *grid, FdsExtract extract);
    /* By any one rank. */
    void (*write_text)(FdsSharedFile *file, int64_t position, const char *text, size_t length);
    bool (*close_file)(FdsSharedFile *file, bool durable);
};

/* The first rank prints, and writes what is small. */
static inline bool fds_leads(const FdsTeam *team) { return !team || team->rank == 0; }

static inline double fds_combined(FdsTeam *team, FdsCombine how, double value) {
    if (team) team->combine(team, how, &value, 1);
    return value;
}

static inline bool fds_anywhere(FdsTeam *team, bool holds) {
    return fds_combined(team, FDS_GREATEST, holds) != 0;
}

/* The status that all ranks are to go on with. */
static inline FdsStatus fds_agree(FdsTeam *team, FdsStatus status, FdsError *error) {
    return team && team->share_error(team, status != FDS_OK, error) ? error->status : status;
}

/* The method that solves a system in one call. */
static inline const FdsMethod *fds_whole_method(const FdsSystem *system, const FdsGrid *grid) {
    return system->method->by_lines && fds_is_cut(grid, system->axis) ? grid->portion.team->parted
                                                                      : system->method;
}

static inline void fds_exchange(const FdsGrid *grid, const FdsHalo *halos, int count) {
    FdsTeam *team = grid->portion.team;
    team->begin_exchange(team, grid, halos, count);
    team->end_exchange(team);
}

#endif
