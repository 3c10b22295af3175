/* Numbers and names as text. The solver never sets a locale, so these are the same everywhere. */
#ifndef FDS_TEXT_H
#define FDS_TEXT_H

#include "fds.h"

typedef struct {
    char text[32];
} FdsNumber;

/* The shortest decimal that reads back as `value`. */
FdsNumber fds_number(double value);

typedef struct {
    char text[512];
} FdsPhrase;

/* Appends as much as fits. */
void fds_append(FdsPhrase *phrase, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* "a, b, N" */
FdsPhrase fds_name_list(const char *const *names, int count);

/* The index of the name, or -1. As in a .fds file, φ₀ is φ0 and the micro sign is μ. */
int fds_name_index(const char *word, const char *const *names, int count);

/* "; did you mean `N`?" if a name is near the word, and else nothing. */
FdsPhrase fds_name_hint(const char *word, const char *const *names, int count);

#endif
