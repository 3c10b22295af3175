/* Four numbers at a time, at any address. Compilers may not reorder a sum by themselves. */
#ifndef FDS_STENCIL_PACK_H
#define FDS_STENCIL_PACK_H

#include <stddef.h>

enum { FDS_PACK = 4 };
typedef double FdsPack
    __attribute__((vector_size(FDS_PACK * sizeof(double)), aligned(8), may_alias));

static inline double fds_pack_total(const FdsPack *pack) {
    return ((*pack)[0] + (*pack)[2]) + ((*pack)[1] + (*pack)[3]);
}

static inline double fds_pack_dot(const double *a, const double *b, ptrdiff_t count) {
    FdsPack even = {0}, odd = {0};
    ptrdiff_t k = 0;
    for (; k + 2 * (ptrdiff_t)FDS_PACK <= count; k += 2 * (ptrdiff_t)FDS_PACK) {
        even += ((const FdsPack *)(a + k))[0] * ((const FdsPack *)(b + k))[0];
        odd += ((const FdsPack *)(a + k))[1] * ((const FdsPack *)(b + k))[1];
    }
    even += odd;
    double sum = fds_pack_total(&even);
    for (; k < count; k++) sum += a[k] * b[k];
    return sum;
}

#endif
