/* Halos. Each neighbour, those across edges and corners too, gets one message with all arrays in
 * it. */
#include "ranks/ranks.h"

#include <stdlib.h>
#include <string.h>

static int stride_of(int axis) { return axis == 0 ? 9 : axis == 1 ? 3 : 1; }
static int step_along(int direction, int axis) { return direction / stride_of(axis) % 3 - 1; }

/* -1 if there is none. */
static int neighbour_at(const FdsRanks *ranks, const FdsGrid *grid, int direction) {
    int place[FDS_AXES], rank = -1;
    for (int a = 0; a < FDS_AXES; a++) {
        const int step = step_along(direction, a);
        if (step && !fds_has_neighbour(grid, a, step > 0)) return -1;
        place[a] = grid->portion.place[a] + step;
    }
    if (direction != FDS_DIRECTIONS / 2) MPI_Cart_rank(ranks->all, place, &rank);
    return rank;
}

/* What comes from that side, or goes to it. */
static FdsBox halo_box(const FdsGrid *grid, FdsLag layers, int direction, bool goes) {
    FdsBox box = fds_near(grid, fds_storage_box(grid), (FdsLag){{0}, {0}});
    for (int a = 0; a < FDS_AXES; a++) {
        const int step = step_along(direction, a);
        if (!step) continue;
        const ptrdiff_t edge = step < 0 ? box.lo[a] : box.hi[a];
        const bool is_below = (step < 0) != goes;
        box.lo[a] = is_below ? edge - layers.below[a] : edge;
        box.hi[a] = is_below ? edge : edge + layers.above[a];
    }
    return box;
}

static ptrdiff_t message_length(const FdsExchange *exchange, int direction, bool goes) {
    ptrdiff_t length = 0;
    for (int i = 0; i < exchange->halo_count; i++)
        length +=
            fds_box_points(halo_box(exchange->grid, exchange->halos[i].layers, direction, goes));
    return length;
}

/* Into the message if it goes, else out of it.  */
static void copy_halos(const FdsExchange *exchange, int direction, bool goes, double *message) {
    const FdsGrid *grid = exchange->grid;
    const int last = grid->dims - 1;
    for (const FdsHalo *halo = exchange->halos; halo < exchange->halos + exchange->halo_count;
         halo++) {
        FdsBox starts = halo_box(grid, halo->layers, direction, goes);
        const ptrdiff_t length = starts.hi[last] - starts.lo[last];
        bool more = fds_box_points(starts);
        starts.hi[last] = starts.lo[last] + 1;
        for (ptrdiff_t at[FDS_AXES] = {starts.lo[0], starts.lo[1], starts.lo[2]}; more;
             more = fds_next_point(starts, at), message += length) {
            double *row = halo->array + fds_offset(grid, at);
            memcpy(goes ? message : row, goes ? row : message, sizeof(double) * (size_t)length);
        }
    }
}

static void unpack(FdsExchange *exchange, int direction) {
    if (exchange->received[direction])
        copy_halos(exchange, direction, false, exchange->received[direction]);
    exchange->received[direction] = NULL;
}

static void make_room(FdsRanks *ranks) {
    FdsExchange *exchange = &ranks->exchange;
    ptrdiff_t length = 0;
    for (int direction = 0; direction < FDS_DIRECTIONS; direction++)
        if (neighbour_at(ranks, exchange->grid, direction) >= 0)
            length += message_length(exchange, direction, false) +
                      message_length(exchange, direction, true);
    if (length <= exchange->capacity) return;
    free(exchange->buffer);
    exchange->buffer = FDS_GRAB(double, length);
    exchange->capacity = length;
}

static bool is_wanted(FdsLag layers) {
    for (int a = 0; a < FDS_AXES; a++)
        if (layers.below[a] || layers.above[a]) return true;
    return false;
}

/* A message's tag is the direction in which it travels. */
void fds_begin_exchange(FdsTeam *team, const FdsGrid *grid, const FdsHalo *halos, int count) {
    FdsRanks *ranks = fds_ranks(team);
    FdsExchange *exchange = &ranks->exchange;
    exchange->grid = grid;
    exchange->halos = FDS_GRAB(FdsHalo, count);
    exchange->halo_count = 0;
    for (int i = 0; i < count; i++)
        if (is_wanted(halos[i].layers)) exchange->halos[exchange->halo_count++] = halos[i];
    if (!exchange->halo_count) return;
    make_room(ranks);
    double *message = exchange->buffer;
    for (int i = 0; i < 2 * FDS_DIRECTIONS; i++) {
        const int direction = i % FDS_DIRECTIONS, goes = i / FDS_DIRECTIONS,
                  rank = neighbour_at(ranks, grid, direction);
        const int length =
            rank < 0 ? 0 : fds_message_count(message_length(exchange, direction, goes));
        if (!length) continue;
        MPI_Request *request = &exchange->requests[exchange->request_count++];
        if (goes) {
            copy_halos(exchange, direction, true, message);
            MPI_Isend(message, length, MPI_DOUBLE, rank, direction, ranks->all, request);
            team->traffic.messages++;
            team->traffic.bytes += (double)length * sizeof(double);
        } else {
            exchange->received[direction] = message;
            exchange->request_of[direction] = exchange->request_count - 1;
            MPI_Irecv(message, length, MPI_DOUBLE, rank, FDS_DIRECTIONS - 1 - direction, ranks->all,
                      request);
        }
        message += length;
    }
    const int last = grid->dims - 1;
    for (int step = -1; step <= 1 && fds_cuts_rows(grid, last); step += 2) {
        const int direction = FDS_DIRECTIONS / 2 + step * stride_of(last);
        if (exchange->received[direction])
            MPI_Wait(&exchange->requests[exchange->request_of[direction]], exchange->statuses);
        unpack(exchange, direction);
    }
}

/* Most MPI libraries move a long message only while they are being called. */
void fds_nudge_exchange(FdsTeam *team) {
    FdsExchange *exchange = &fds_ranks(team)->exchange;
    int is_done = false;
    if (exchange->request_count)
        MPI_Testall(exchange->request_count, exchange->requests, &is_done, exchange->statuses);
    if (is_done) exchange->request_count = 0;
}

void fds_end_exchange(FdsTeam *team) {
    FdsExchange *exchange = &fds_ranks(team)->exchange;
    MPI_Waitall(exchange->request_count, exchange->requests, exchange->statuses);
    exchange->request_count = 0;
    for (int direction = 0; direction < FDS_DIRECTIONS; direction++) unpack(exchange, direction);
    free(exchange->halos);
}
