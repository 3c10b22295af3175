/* The cache of compiled code, and the scratch folder of one call.
 *
 * An entry is one file, named by its key and ending in a digest of what it holds. It is renamed
 * into place and copied out, so no run ever waits for another, and an entry may vanish or be
 * damaged at any time at the price of a compile. Without a usable folder every lookup misses. */
#ifndef COMMANDS_CACHE_H
#define COMMANDS_CACHE_H

#include "commands/digest.h"

/* Replaces `*out`. */
bool cache_get(Call *call, Digest key, Text *out);
void cache_put(Call *call, Digest key, const Text *value);

/* Drops the entries that were used longest ago until the rest fit, and what killed runs left. */
void cache_trim(Call *call);

/* An absolute path to a private folder from which programs can be run; NULL after call_fail.
 * It is made at the first use, and removed by cache_close. */
const char *scratch_folder(Call *call);

void cache_close(Call *call);

#endif
