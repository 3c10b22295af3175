/* strtod wants the locale's decimal mark, so it is given none: 1.25e3 goes to it as 125e1. */
#include "data/decimal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_DECIMAL = 1200, LARGEST_EXPONENT = 100000 };

typedef struct {
    const char *at;
    char *out;
} Digits;

static int copy_digits(Digits *digits) {
    const char *start = digits->at;
    while (*digits->at >= '0' && *digits->at <= '9') *digits->out++ = *digits->at++;
    return (int)(digits->at - start);
}

/* The count of digits before the mark, or -1 if they are grouped wrongly. */
static int copy_whole_part(Digits *digits, char mark) {
    bool leading_zero = *digits->at == '0';
    int count = copy_digits(digits);
    char group = *digits->at;
    if (!group || group == mark || !strchr(".,' ", group)) return count;
    if (count < 1 || count > 3 || leading_zero) return -1;
    for (; *digits->at == group; count += 3) {
        digits->at++;
        if (copy_digits(digits) != 3) return -1;
    }
    /* 1.234e5 is never 1234e5. */
    return *digits->at && *digits->at != mark ? -1 : count;
}

/* Fortran writes D for E. */
static bool read_exponent(const char *at, long *exponent) {
    if (!*at) return true;
    if (!strchr("eEdD", *at++)) return false;
    size_t sign = *at == '-' || *at == '+', length = strspn(at + sign, "0123456789");
    if (length == 0 || at[sign + length]) return false;
    *exponent = strtol(at, NULL, 10);
    if (*exponent > LARGEST_EXPONENT) *exponent = LARGEST_EXPONENT;
    if (*exponent < -LARGEST_EXPONENT) *exponent = -LARGEST_EXPONENT;
    return true;
}

bool fds_read_decimal(const char *text, char mark, double *value) {
    enum { ROOM_FOR_EXPONENT = 24 };
    char plain[LONGEST_DECIMAL + ROOM_FOR_EXPONENT];
    if (strlen(text) > LONGEST_DECIMAL) return false;
    Digits digits = {text, plain};
    if (*text == '-' || *text == '+') *digits.out++ = *digits.at++;
    int whole = copy_whole_part(&digits, mark), fraction = 0;
    if (*digits.at == mark) {
        digits.at++;
        fraction = copy_digits(&digits);
    }
    long exponent = 0;
    if (whole < 0 || whole + fraction == 0 || !read_exponent(digits.at, &exponent)) return false;
    if (!value) return true;
    snprintf(digits.out, ROOM_FOR_EXPONENT, "e%ld", exponent - fraction);
    *value = strtod(plain, NULL);
    return true;
}
