/* How threads share rows, and when they are given up, on made-up clocks. */
#include "engine/crowding.h"
#include "engine/seams.h"
#include "run_suite.h"

START_TEST(every_row_is_claimed_once) {
    FdsSeam seam = {0};
    ptrdiff_t rows = 0;
    int later = 0;
#pragma omp parallel for num_threads(2) reduction(+ : rows, later)
    for (int side = 0; side < 2; side++) {
        for (ptrdiff_t got = 1; got; rows += got) got = fds_claim_rows(&seam, 3 + side, 100003);
        later += fds_reach_seam(&seam);
    }
    ck_assert_int_eq(rows, 100003);
    ck_assert_int_eq(later, 1);
    ck_assert(!fds_seam_is_closed(&seam));
    fds_close_seam(&seam);
    ck_assert(fds_seam_is_closed(&seam));
}
END_TEST

/* Two slabs of 100 rows; the second thread takes `pace` for a row, and the first 1. */
static double settled_drift(double pace) {
    FdsSlab slabs[2] = {{.pace = 1}, {.pace = pace}};
    for (int pass = 0; pass < 200; pass++) {
        slabs[0].finish = 100 + slabs[1].drift;
        slabs[1].finish = pace * (100 - slabs[1].drift);
        fds_drift_seams(slabs, 2, 30);
    }
    return slabs[1].drift;
}

START_TEST(seams_drift_until_threads_finish_together) {
    ck_assert_double_eq_tol(settled_drift(1.5), 20, 1e-9);
    ck_assert_double_eq_tol(settled_drift(2.0 / 3), -20, 1e-9);
    ck_assert_double_eq(settled_drift(10), 30);
}
END_TEST

/* The time for passes of 1 ms on one thread, as a share of that. */
static double time_with_threads(double usual, double every_thousandth) {
    enum { PASSES = 100000 };
    FdsCrowding crowding = {0};
    double now = 0;
    for (int pass = 0; pass < PASSES; pass++) {
        const double start = now;
        const bool is_alone = fds_is_crowded(&crowding, start);
        now += is_alone ? 1e-3 : pass % 1000 ? usual : every_thousandth;
        if (!is_alone) fds_note_pass(&crowding, start, now, 1e-3);
    }
    return now / (PASSES * 1e-3);
}

START_TEST(a_busy_machine_costs_a_twentieth) {
    ck_assert_double_lt(time_with_threads(4e-3, 4e-3), 1.06);
    ck_assert_double_lt(time_with_threads(50e-3, 50e-3), 1.06);
}
END_TEST

START_TEST(an_interruption_does_not_idle_the_threads) {
    ck_assert_double_eq_tol(time_with_threads(0.5e-3, 12.5e-3), 0.512, 1e-6);
}
END_TEST

int main(void) {
    TCase *cases = tcase_create("sharing");
    tcase_add_test(cases, every_row_is_claimed_once);
    tcase_add_test(cases, seams_drift_until_threads_finish_together);
    tcase_add_test(cases, a_busy_machine_costs_a_twentieth);
    tcase_add_test(cases, an_interruption_does_not_idle_the_threads);
    return run_suite("sharing", cases);
}
