#include "commands/digest.h"

#include <inttypes.h>
#include <string.h>

Digest digest_start(void) { return (Digest){0x6c62272e07bb0142, 0x62b821756295c58d}; }

Digest digest_bytes(Digest digest, const char *bytes, size_t length) {
    /* The prime is 2^88 + SMALL. */
    enum { SMALL = 0x13b };
    for (size_t i = 0; i < length; i++) {
        uint64_t low = digest.low ^ (unsigned char)bytes[i];
        uint64_t carry = ((low >> 32) * SMALL + (((low & UINT32_MAX) * SMALL) >> 32)) >> 32;
        digest = (Digest){digest.high * SMALL + carry + (low << 24), low * SMALL};
    }
    return digest;
}

Digest digest_string(Digest digest, const char *string) {
    return digest_bytes(digest, string ? string : "", string ? strlen(string) + 1 : 1);
}

Digest digest_words(Digest digest, Words words) {
    EACH (i, words) digest = digest_string(digest, words.items[i]);
    return digest_string(digest, NULL);
}

const char *digest_hex(Arena *arena, Digest digest) {
    return arena_printf(arena, "%016" PRIx64 "%016" PRIx64, digest.high, digest.low);
}
