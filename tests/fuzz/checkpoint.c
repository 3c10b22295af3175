/* Any bytes as a checkpoint: as they are, and sealed with the right length and checksum, without
 * which no input would get past the first check. */
#include "shell/checkpoint.h"
#include "shell/file.h"
#include "small_grid.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void resume_from(void *bytes, size_t size) {
    static const FdsNames names = {.identity = 7, .param_count = 2};
    FdsGrid grid = small_grid(1);
    double params[2], *array = calloc(small_grid_size(&grid), sizeof *array);
    FdsView levels[] = {{.data = array, .box = {{0, 0, 0}, {2, 3, 1}}},
                        {.data = array + 1, .box = {{0, -1, 0}, {1, 1, 1}}}};
    FdsCheckpoint checkpoint = {.path = "state", .stream = fmemopen(bytes, size, "rb")};
    FdsError error = {.status = FDS_OK};
    FdsStatus status = fds_checkpoint_read_head(&checkpoint, &names, params, &error);
    if (!status && (checkpoint.clock.step < 0 || !isfinite(params[0]) || !isfinite(params[1])))
        abort();
    if (!status) status = fds_checkpoint_read_levels(&checkpoint, &grid, levels, 2, &error);
    if (status && !error.text[0]) abort();
    fclose(checkpoint.stream);
    free(array);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) return 0;
    uint64_t *words = malloc(size), checksum = 0;
    memcpy(words, data, size);
    resume_from(words, size);
    size_t count = size / sizeof *words;
    if (count > 3) {
        words[2] = fds_little_endian(count);
        for (size_t i = 0; i + 1 < count; i++)
            checksum += fds_checksum_term(fds_little_endian(words[i]), i);
        words[count - 1] = fds_little_endian(checksum);
        resume_from(words, count * sizeof *words);
    }
    free(words);
    return 0;
}
