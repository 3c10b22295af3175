/* The processor's floating-point state, for one thread. */
#ifndef FDS_FLOAT_MODE_H
#define FDS_FLOAT_MODE_H

#include <fenv.h>
#include <stdbool.h>

/* fds_enter_float_mode clears the flags and has subnormals flushed to zero, since they are slow.
 * fds_take_flags tells whether anything has overflowed or given a NaN since it was last asked. */
#if defined(__x86_64__) && defined(__GNUC__)

typedef unsigned FdsFloatMode;
enum { FDS_FLUSH_BITS = 0x8040, FDS_HARMFUL_BITS = 0x0d };

static inline FdsFloatMode fds_enter_float_mode(void) {
    unsigned before = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr((before | FDS_FLUSH_BITS) & ~(unsigned)FDS_HARMFUL_BITS);
    return before;
}

static inline void fds_leave_float_mode(FdsFloatMode before) { __builtin_ia32_ldmxcsr(before); }

static inline bool fds_take_flags(void) {
    if (!(__builtin_ia32_stmxcsr() & FDS_HARMFUL_BITS)) return false;
    fds_enter_float_mode();
    return true;
}

#else

typedef fenv_t FdsFloatMode;

static inline FdsFloatMode fds_enter_float_mode(void) {
    fenv_t before;
    feholdexcept(&before);
    return before;
}

static inline void fds_leave_float_mode(FdsFloatMode before) { fesetenv(&before); }

static inline bool fds_take_flags(void) {
    return fetestexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO) && !feclearexcept(FE_ALL_EXCEPT);
}

#endif

#endif
