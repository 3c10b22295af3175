#include "general/classical.h"

#include <stdlib.h>

/* A pull is strong, and an interpolation weight is kept, from these shares of its row's largest. */
static const double STRONG_PULL = 0.25, KEPT_WEIGHT = 0.2;

/* An unknown's number on the coarse level, or else one of these. */
enum { UNDECIDED = -2, DROPPED = -1, CHOSEN };

/* Positive if the entry draws its row's unknown towards the other, within one component. */
static double pull_of(const FdsSparse *matrix, int row, ptrdiff_t entry) {
    if (matrix->sites[matrix->column[entry]].component != matrix->sites[row].component) return 0;
    return fds_sparse_diagonal(matrix, row) < 0 ? matrix->value[entry] : -matrix->value[entry];
}

static bool find_strong_pulls(const FdsSparse *matrix, FdsSparse *strong) {
    if (!fds_sparse_create(strong, matrix->rows, matrix->rows) ||
        !fds_sparse_reserve(strong, matrix->count))
        return false;
    for (int r = 0; r < matrix->rows; r++) {
        double largest = 0, total = 0;
        for (ptrdiff_t e = matrix->start[r] + 1; e < matrix->start[r + 1]; e++) {
            double pull = pull_of(matrix, r, e);
            if (pull > largest) largest = pull;
            total += fabs(pull);
        }
        /* The smoother alone settles a row that is mostly diagonal. */
        bool needs_help = largest > 0 && total > 0.1 * fabs(fds_sparse_diagonal(matrix, r));
        for (ptrdiff_t e = matrix->start[r] + 1; e < matrix->start[r + 1] && needs_help; e++)
            if (pull_of(matrix, r, e) >= STRONG_PULL * largest)
                fds_sparse_append(strong, matrix->column[e], pull_of(matrix, r, e));
        strong->start[r + 1] = strong->count;
    }
    return true;
}

/* Undecided unknowns wait in one ring for each merit. The rings' heads follow the unknowns. */
typedef struct {
    int before, after, merit;
} Candidate;

typedef struct {
    Candidate *all;
    int heads, best;
} Ranking;

static void unlist(const Ranking *ranking, int i) {
    Candidate *all = ranking->all;
    all[all[i].before].after = all[i].after;
    all[all[i].after].before = all[i].before;
}

static void enlist(Ranking *ranking, int i, int merit) {
    Candidate *all = ranking->all;
    int head = ranking->heads + merit;
    all[i] = (Candidate){all[head].before, head, merit};
    all[all[i].before].after = all[head].before = i;
    if (merit > ranking->best) ranking->best = merit;
}

static void reward_leaders(Ranking *ranking, const FdsSparse *strong, const int *role, int row,
                           int change) {
    for (ptrdiff_t e = strong->start[row]; e < strong->start[row + 1]; e++) {
        int leader = strong->column[e];
        if (role[leader] != UNDECIDED) continue;
        unlist(ranking, leader);
        enlist(ranking, leader, ranking->all[leader].merit + change);
    }
}

/* Again and again, keeps the unknown that most others would follow, and drops those. */
static bool choose_coarse(const FdsSparse *strong, const FdsSparse *followers, int *role) {
    int size = strong->rows, most = 0;
    for (int i = 0; i < size; i++)
        most = (int)fds_most(most, 2 * (followers->start[i + 1] - followers->start[i]));
    Ranking ranking = {calloc((size_t)size + (size_t)most + 1, sizeof(Candidate)), size, 0};
    if (!ranking.all) return false;
    for (int head = size; head <= size + most; head++)
        ranking.all[head] = (Candidate){head, head, 0};
    for (int i = 0; i < size; i++) {
        role[i] = strong->start[i] == strong->start[i + 1] ? DROPPED : UNDECIDED;
        if (role[i] == UNDECIDED)
            enlist(&ranking, i, (int)(followers->start[i + 1] - followers->start[i]));
    }
    while (ranking.best >= 0) {
        int chosen = ranking.all[size + ranking.best].after;
        if (chosen >= size) {
            ranking.best--;
            continue;
        }
        unlist(&ranking, chosen);
        role[chosen] = CHOSEN;
        for (ptrdiff_t e = followers->start[chosen]; e < followers->start[chosen + 1]; e++) {
            int follower = followers->column[e];
            if (role[follower] != UNDECIDED) continue;
            unlist(&ranking, follower);
            role[follower] = DROPPED;
            reward_leaders(&ranking, strong, role, follower, 1);
        }
        reward_leaders(&ranking, strong, role, chosen, -1);
    }
    free(ranking.all);
    return true;
}

typedef struct {
    const FdsSparse *matrix, *strong;
    const int *role;
    ptrdiff_t *entry; /* by fine unknown, one past where it was last a parent */
    FdsSparse *out;
    int row;
} Weighing;

/* NULL unless it is a parent of the row in hand. */
static double *parent_weight(const Weighing *weighing, int unknown) {
    ptrdiff_t entry = weighing->entry[unknown];
    return entry > weighing->out->start[weighing->row] ? &weighing->out->value[entry - 1] : NULL;
}

/* Makes parents of the coarse unknowns that `follower` follows. */
static bool adopt_leaders(const Weighing *weighing, int follower) {
    const FdsSparse *strong = weighing->strong;
    ptrdiff_t lo = strong->start[follower], hi = strong->start[follower + 1];
    if (!fds_sparse_reserve(weighing->out, hi - lo)) return false;
    for (ptrdiff_t e = lo; e < hi; e++) {
        int leader = strong->column[e];
        if (weighing->role[leader] == DROPPED || parent_weight(weighing, leader)) continue;
        fds_sparse_append(weighing->out, weighing->role[leader], 0);
        weighing->entry[leader] = weighing->out->count;
    }
    return true;
}

static bool follows_a_parent(const Weighing *weighing, int follower) {
    const FdsSparse *strong = weighing->strong;
    for (ptrdiff_t e = strong->start[follower]; e < strong->start[follower + 1]; e++)
        if (parent_weight(weighing, strong->column[e])) return true;
    return false;
}

/* Shares a dropped neighbour's pull among the parents and the row itself, as they pull on it.
 * Returns the row's own share. */
static double pass_on(const Weighing *weighing, int neighbour, double pull) {
    const FdsSparse *matrix = weighing->matrix;
    ptrdiff_t lo = matrix->start[neighbour] + 1, hi = matrix->start[neighbour + 1];
    double total = 0, back = 0;
    for (ptrdiff_t e = lo; e < hi; e++) {
        double share = pull_of(matrix, neighbour, e);
        if (share > 0 && matrix->column[e] == weighing->row) back = share;
        if (share > 0 && parent_weight(weighing, matrix->column[e])) total += share;
    }
    if (total == 0) return pull;
    for (ptrdiff_t e = lo; e < hi; e++) {
        double share = pull_of(matrix, neighbour, e);
        double *weight = parent_weight(weighing, matrix->column[e]);
        if (share > 0 && weight) *weight += pull * share / (total + back);
    }
    return pull * back / (total + back);
}

/* Turns the row's pulls into weights, without the small ones, which would thicken coarse rows. */
static void finish_weights(const Weighing *weighing, double diagonal) {
    FdsSparse *out = weighing->out;
    ptrdiff_t lo = out->start[weighing->row], hi = out->count;
    double largest = 0, total = 0, kept = 0;
    for (ptrdiff_t e = lo; e < hi; e++) {
        if (out->value[e] > largest) largest = out->value[e];
        total += out->value[e];
    }
    for (ptrdiff_t e = lo; e < hi; e++) {
        if (out->value[e] < KEPT_WEIGHT * largest) out->value[e] = 0;
        kept += out->value[e];
    }
    for (ptrdiff_t e = lo; e < hi; e++)
        if (out->value[e] > 0) out->value[e] *= total / (kept * fmax(diagonal, total));
}

static bool weigh_parents(const Weighing *weighing) {
    const FdsSparse *matrix = weighing->matrix, *strong = weighing->strong;
    int row = weighing->row;
    if (!adopt_leaders(weighing, row)) return false;
    double diagonal = fabs(fds_sparse_diagonal(matrix, row));
    for (ptrdiff_t e = strong->start[row]; e < strong->start[row + 1]; e++) {
        int other = strong->column[e];
        if (weighing->role[other] == DROPPED && !follows_a_parent(weighing, other) &&
            !adopt_leaders(weighing, other))
            return false;
    }
    /* The strong entries come in the order of the row's. Weak ones join the diagonal. */
    ptrdiff_t next = strong->start[row];
    for (ptrdiff_t e = matrix->start[row] + 1; e < matrix->start[row + 1]; e++) {
        int other = matrix->column[e];
        bool is_strong = next < strong->start[row + 1] && strong->column[next] == other;
        double pull = pull_of(matrix, row, e), *weight = parent_weight(weighing, other);
        next += is_strong;
        if (weight && pull > 0)
            *weight += pull;
        else
            diagonal -= is_strong ? pass_on(weighing, other, pull) : pull;
    }
    finish_weights(weighing, diagonal);
    return true;
}

static void drop_zeros(FdsSparse *matrix) {
    ptrdiff_t e = 0;
    matrix->count = 0;
    for (int r = 0; r < matrix->rows; r++) {
        for (; e < matrix->start[r + 1]; e++)
            if (matrix->value[e] != 0)
                fds_sparse_append(matrix, matrix->column[e], matrix->value[e]);
        matrix->start[r + 1] = matrix->count;
    }
}

static bool weigh_all(Weighing *weighing, FdsSite *coarse_sites) {
    FdsSparse *out = weighing->out;
    for (int row = 0; row < out->rows; row++) {
        int role = weighing->role[weighing->row = row];
        if (role == DROPPED ? !weigh_parents(weighing) : !fds_sparse_reserve(out, 1)) return false;
        if (role != DROPPED) {
            fds_sparse_append(out, role, 1);
            coarse_sites[role] = weighing->matrix->sites[row];
        }
        out->start[row + 1] = out->count;
    }
    drop_zeros(out);
    return true;
}

bool fds_classical_interpolation(const FdsSparse *matrix, FdsSparse *interpolation,
                                 FdsSite **coarse_sites) {
    size_t size = (size_t)matrix->rows;
    FdsSparse strong = {0}, followers = {0};
    int *role = malloc(sizeof *role * size), count = 0;
    bool made = role && find_strong_pulls(matrix, &strong) &&
                fds_sparse_transpose(&strong, &followers) &&
                choose_coarse(&strong, &followers, role);
    fds_sparse_release(&followers);
    for (size_t i = 0; i < size && made; i++)
        if (role[i] == CHOSEN) role[i] = count++;
    Weighing weighing = {matrix, &strong, role, calloc(size, sizeof(ptrdiff_t)), interpolation, 0};
    *coarse_sites = malloc(sizeof(FdsSite) * ((size_t)count + 1));
    made = fds_sparse_create(interpolation, matrix->rows, count) && made && weighing.entry &&
           *coarse_sites && weigh_all(&weighing, *coarse_sites);
    free(weighing.entry);
    free(role);
    fds_sparse_release(&strong);
    return made;
}
