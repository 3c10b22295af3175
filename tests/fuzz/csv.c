/* Any bytes as a .csv file for `load`. */
#include "small_grid.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    load_on_small_grids(data, size, "data.csv");
    return 0;
}
