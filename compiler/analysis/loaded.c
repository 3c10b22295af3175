/* The one place where the compiler calls the runtime, so that there is one reader of each format.
 */
#include "analysis/loaded.h"

#include "data/load.h"

#include <math.h>
#include <string.h>

enum { MOST_POINTS = 2200000, HURRIED_POINTS = 70000 };

static const char *path_of(const Survey *survey, int file) {
    const char *path = survey->model->files.items[file].path;
    const char *scheme = survey->model->diag->source->path, *slash = strrchr(scheme, '/');
    if (*path == '/' || !slash) return path;
    return arena_printf(survey->arena, "%.*s/%s", (int)(slash - scheme), scheme, path);
}

static FdsGrid grid_of(Survey *survey) {
    const Binding *binding = survey->binding;
    FdsGrid grid = {.dims = survey->model->dims, .count = {1, 1, 1}};
    for (int a = grid.dims - 1, stride = 1; a >= 0; stride *= (int)grid.count[a--]) {
        const Axis *axis = &survey->model->axes[a];
        grid.count[a] = (ptrdiff_t)grid_last_index(binding, a) + 1;
        grid.stride[a] = stride;
        grid.periodic[a] = axis->periodic;
        memcpy(grid.centred[a], axis->centred, sizeof axis->centred);
        grid.from[a] = binding->from[a];
        grid.to[a] = binding->to[a];
        grid.step[a] = binding->step[a];
        grid.name[a] = axis->name;
        double *coordinates = NEW_ARRAY(survey->arena, double, grid.count[a]);
        for (int i = 0; i < grid.count[a]; i++)
            coordinates[i] = place_coordinate(binding, (Place){.index = {i, i, i}}, a);
        grid.coordinate[a][0] = coordinates;
    }
    return grid;
}

static const double *array_of(Survey *survey, int file) {
    if (!survey->loaded)
        survey->loaded = NEW_ARRAY(survey->arena, double *, survey->model->files.count);
    if (survey->loaded[file]) return survey->loaded[file];
    const char *path = survey->model->files.items[file].path;
    double points = 1;
    for (int a = 0; a < survey->model->dims; a++) points *= grid_last_index(survey->binding, a) + 1;
    if (points > (survey->hurried ? HURRIED_POINTS : MOST_POINTS))
        survey_give_up(survey, "`%s` has more than %d values to read", path, MOST_POINTS);
    FdsGrid grid = grid_of(survey);
    FdsError error;
    double *array = NEW_ARRAY(survey->arena, double, points);
    if (fds_load(path_of(survey, file), &grid, array, NULL, &error))
        survey_give_up(survey, "%.*s", (int)strcspn(error.text, "\n"), error.text);
    return survey->loaded[file] = array;
}

double loaded_value(Survey *survey, int file, Place place) {
    const double *array = array_of(survey, file);
    int dims = survey->model->dims;
    double sum = 0;
    for (int corner = 0; corner < 1 << dims; corner++) {
        double at = 0;
        for (int a = 0; a < dims; a++) {
            double last = grid_last_index(survey->binding, a);
            double index = corner >> a & 1 ? ceil(place.index[a]) : floor(place.index[a]);
            if (survey->model->axes[a].periodic && index > last) index = 0;
            at = at * (last + 1) + fmin(fmax(index, 0), last);
        }
        sum += array[(ptrdiff_t)at];
    }
    return sum / (1 << dims);
}
