/* ZIP's checksum, CRC-32. */
#ifndef FDS_CRC_H
#define FDS_CRC_H

#include "engine/solver.h"

typedef struct {
    uint32_t after[8][256]; /* the CRC of a byte with 0 to 7 zeros after it */
} FdsCrcTable;

void fds_fill_crc_table(FdsCrcTable *table);

/* The length must be a multiple of eight, as every piece of an .npy file is. */
uint32_t fds_extend_crc(const FdsCrcTable *table, uint32_t crc, const uint8_t *bytes,
                        size_t length);

/* By a level's values, whichever ranks have them. */
uint32_t fds_extend_crc_by_level(const FdsCrcTable *table, uint32_t crc, const FdsGrid *grid,
                                 FdsView view);

#endif
