/* Arithmetic on the small values that place a read in space and time. */
#include "algebra/expr.h"

#include <stdlib.h>

Ratio ratio_of(long num, long den) {
    long a = labs(num), b = labs(den);
    while (b) {
        long rest = a % b;
        a = b;
        b = rest;
    }
    if (!den) return (Ratio){0, 1};
    if (den < 0) a = -a;
    return (Ratio){(int)(num / a), (int)(den / a)};
}

Ratio ratio_add(Ratio a, Ratio b) {
    return ratio_of((long)a.num * b.den + (long)b.num * a.den, (long)a.den * b.den);
}

Ratio ratio_subtract(Ratio a, Ratio b) { return ratio_add(a, (Ratio){-b.num, b.den}); }

Tag tag_at(Ratio time) { return (Tag){.kind = TAG_TIME, .time = time}; }

/* A tag with no time may leave it all zeros. */
bool tag_equal(Tag a, Tag b) {
    return a.kind == b.kind && a.number == b.number && a.time.num == b.time.num &&
           (a.time.num == 0 || a.time.den == b.time.den);
}

Offset offset_along(int axis, int half) {
    Offset offset = {{0}};
    offset.half[axis] = half;
    return offset;
}

Offset offset_add(Offset a, Offset b) {
    for (int axis = 0; axis < MAX_AXES; axis++) a.half[axis] += b.half[axis];
    return a;
}

Offset offset_negate(Offset a) { return (Offset){{-a.half[0], -a.half[1], -a.half[2]}}; }

bool offset_equal(Offset a, Offset b) { return offset_is_zero(offset_add(a, offset_negate(b))); }

bool offset_is_zero(Offset a) { return !a.half[0] && !a.half[1] && !a.half[2]; }
