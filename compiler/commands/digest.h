/* A 128-bit name for some bytes: FNV-1a. It tells accidents apart, and is no defence against
 * forgery; that is why the cache is private. */
#ifndef COMMANDS_DIGEST_H
#define COMMANDS_DIGEST_H

#include "commands/command.h"

#include <stdint.h>

typedef struct {
    uint64_t high, low;
} Digest;

Digest digest_start(void);
Digest digest_bytes(Digest digest, const char *bytes, size_t length);
/* These two mark where each string ends, so "ab", "c" differs from "a", "bc". NULL counts as "". */
Digest digest_string(Digest digest, const char *string);
Digest digest_words(Digest digest, Words words);

enum { DIGEST_DIGITS = 32 };
const char *digest_hex(Arena *arena, Digest digest);

#endif
