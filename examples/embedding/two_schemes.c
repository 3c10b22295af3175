/* Two schemes in one program. `make` here emits both as libraries and links them. */
#include "heat.h"
#include "wave.h"

#include <stdio.h>

/* Follows the middle of a cooling plate, ten steps at a time. */
static int cool_plate(heat_solver *plate) {
    if (heat_set(plate, "N", 64) || heat_set(plate, "a", 0.5)) return 1;
    while (!heat_finished(plate)) {
        heat_array u;
        if (heat_step(plate, 10) || heat_field(plate, "u", &u)) return 1;
        double middle = u.data[u.shape[0] / 2 * u.stride[0] + u.shape[1] / 2 * u.stride[1]];
        printf("plate  t = %.2f  u = %.6f\n", heat_time(plate), middle);
    }
    return 0;
}

static int pluck_string(wave_solver *string) {
    wave_array u;
    if (wave_run(string) || wave_field(string, "u", &u)) return 1;
    printf("string t = %.2f  u = %.6f\n", wave_time(string), u.data[u.shape[0] / 2]);
    return 0;
}

int main(void) {
    heat_solver *plate = heat_create();
    wave_solver *string = wave_create();
    const char *error = cool_plate(plate)      ? heat_error(plate)
                        : pluck_string(string) ? wave_error(string)
                                               : NULL;
    if (error) fprintf(stderr, "error: %s\n", error);
    heat_destroy(plate);
    wave_destroy(string);
    return error != NULL;
}
