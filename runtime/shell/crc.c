#include "shell/crc.h"

#include "engine/team.h"
#include "shell/rows.h"

/* Its bits stand for the powers of x from the 0th, on the left, to the 31st. */
static const uint32_t POLYNOMIAL = 0xEDB88320;

void fds_fill_crc_table(FdsCrcTable *table) {
    for (int zeros = 0; zeros < 8; zeros++)
        for (uint32_t byte = 0; byte < 256; byte++) {
            uint32_t crc = zeros ? table->after[zeros - 1][byte] : byte;
            for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? POLYNOMIAL : 0);
            table->after[zeros][byte] = crc;
        }
}

uint32_t fds_extend_crc(const FdsCrcTable *table, uint32_t crc, const uint8_t *bytes,
                        size_t length) {
    const uint32_t(*after)[256] = table->after;
    crc = ~crc;
    for (const uint8_t *b = bytes, *end = b + length; b < end; b += 8)
        crc = after[7][b[0] ^ (crc & 255)] ^ after[6][b[1] ^ (crc >> 8 & 255)] ^
              after[5][b[2] ^ (crc >> 16 & 255)] ^ after[4][b[3] ^ crc >> 24] ^ after[3][b[4]] ^
              after[2][b[5]] ^ after[1][b[6]] ^ after[0][b[7]];
    return ~crc;
}

static uint32_t crc_product(uint32_t a, uint32_t b) {
    uint32_t product = 0;
    for (; a; a <<= 1, b = b >> 1 ^ (b & 1 ? POLYNOMIAL : 0))
        if (a >> 31) product ^= b;
    return product;
}

/* Each value that is 0 multiplies the remainder by x⁶⁴. */
static uint32_t after_zeros(uint32_t remainder, ptrdiff_t values) {
    for (uint32_t power = crc_product(POLYNOMIAL, POLYNOMIAL); values;
         values /= 2, power = crc_product(power, power))
        if (values % 2) remainder = crc_product(remainder, power);
    return remainder;
}

/* The remainder is linear in the data, so each rank takes the others' values for zeros, and the
 * results are added without carries. */
uint32_t fds_extend_crc_by_level(const FdsCrcTable *table, uint32_t crc, const FdsGrid *grid,
                                 FdsView view) {
    FdsTeam *team = grid->portion.team;
    uint32_t remainder = fds_leads(team) ? ~crc : 0;
    ptrdiff_t done = 0;
    FDS_EACH_RUN (run, grid, view) {
        const ptrdiff_t start = fds_run_number(&run);
        if (start > done) remainder = after_zeros(remainder, start - done);
        remainder = ~fds_extend_crc(table, ~remainder, (const uint8_t *)run.values,
                                    run.length * sizeof(double));
        done = start + run.length;
    }
    if (!team) return ~remainder;
    remainder = after_zeros(remainder, fds_box_points(view.box) - done);
    uint64_t bits[32];
    for (int i = 0; i < 32; i++) bits[i] = remainder >> i & 1;
    team->add_words(team, bits, 32);
    remainder = 0;
    for (int i = 0; i < 32; i++) remainder |= (uint32_t)(bits[i] & 1) << i;
    return ~remainder;
}
