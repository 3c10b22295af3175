/* The processor's widest vector of doubles, and square blocks of them turned in registers. */
#ifndef FDS_VECTOR_H
#define FDS_VECTOR_H

#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#define FDS_LANES 8
#elif defined(__AVX__)
#define FDS_LANES 4
#else
#define FDS_LANES 2
#endif

typedef double FdsVector __attribute__((vector_size(8 * FDS_LANES)));
typedef int64_t FdsMask __attribute__((vector_size(8 * FDS_LANES)));

#define FDS_INLINE static inline __attribute__((always_inline))

#ifdef __clang__
#define FDS_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#define FDS_UNROLL _Pragma("unroll")
#define FDS_SCALAR _Pragma("clang loop vectorize(disable) unroll(disable)")
#else
#define FDS_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (FdsMask){__VA_ARGS__})
#define FDS_UNROLL _Pragma("GCC unroll 8")
#define FDS_SCALAR
#endif

/* Keeps a product from being fused into the sum that follows. In a recurrence a·x − b·carried, the
 * compiler would else fuse that one, and leave the other as a second step on the chain of
 * dependence. */
#ifdef __x86_64__
#define FDS_SETTLE(value) __asm__("" : "+v"(value))
#else
#define FDS_SETTLE(value) (void)(value)
#endif

FDS_INLINE FdsVector fds_load_vector(const double *from) {
    FdsVector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

FDS_INLINE void fds_store_vector(double *to, FdsVector vector) {
    memcpy(to, &vector, sizeof vector);
}

FDS_INLINE FdsVector fds_magnitude(FdsVector a) { return (FdsVector)((FdsMask)a & INT64_MAX); }

FDS_INLINE FdsVector fds_reversed(FdsVector a) {
#if FDS_LANES == 8
    return FDS_SHUFFLE(a, a, 7, 6, 5, 4, 3, 2, 1, 0);
#elif FDS_LANES == 4
    return FDS_SHUFFLE(a, a, 3, 2, 1, 0);
#else
    return FDS_SHUFFLE(a, a, 1, 0);
#endif
}

/* Exchanges the off-diagonal squares of side `span` between rows `span` apart. */
#define FDS_EXCHANGE(rows, span, upper, lower)                                                     \
    FDS_UNROLL for (int r = 0; r < FDS_LANES; r++) {                                               \
        if (r & (span)) continue;                                                                  \
        const FdsVector a = (rows)[r], b = (rows)[r + (span)];                                     \
        (rows)[r] = FDS_SHUFFLE(a, b, FDS_LIST upper);                                             \
        (rows)[r + (span)] = FDS_SHUFFLE(a, b, FDS_LIST lower);                                    \
    }
#define FDS_LIST(...) __VA_ARGS__

FDS_INLINE void fds_transpose(FdsVector rows[FDS_LANES]) {
#if FDS_LANES == 8
    FDS_EXCHANGE(rows, 1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15))
    FDS_EXCHANGE(rows, 2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15))
    FDS_EXCHANGE(rows, 4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15))
#elif FDS_LANES == 4
    FDS_EXCHANGE(rows, 1, (0, 4, 2, 6), (1, 5, 3, 7))
    FDS_EXCHANGE(rows, 2, (0, 1, 4, 5), (2, 3, 6, 7))
#else
    FDS_EXCHANGE(rows, 1, (0, 2), (1, 3))
#endif
}

#endif
