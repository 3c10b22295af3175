#include "engine/portion.h"

#include <stdio.h>
#include <stdlib.h>

/* Against the work of a point: that of one on a cut, by axis, since the last one's layers are
 * strided; and what a sweep loses if it is cut along any axis but the first. */
static const double CUT_COST[FDS_AXES] = {10, 11, 15}, SWEEP_COST[FDS_AXES] = {0, 1, 2};
/* Passes over several steps need an overlap several stencils wide. It may be this share of a part.
 */
enum { PART_PER_OVERLAP = 20, MOST_STENCILS = 32, STENCILS_BETWEEN_SOLVES = 2 };

typedef struct {
    int reach[FDS_AXES]; /* of any one action */
    int sweeps[FDS_AXES];
    bool solves;
} Demands;

int fds_condition_reach(const FdsSystem *system, int axis) {
    int equation = 0, along_side = 0, inward = 0;
    bool may_float = false;
    for (int c = 0; c < system->component_count; c++)
        may_float |= system->components[c].term_sizes != NULL;
    for (const FdsRows *group = system->groups; group < system->groups + system->group_count;
         group++) {
        int *reach = !group->is_condition ? &equation : group->axis == axis ? &inward : &along_side;
        for (int t = 0; t < group->tap_count; t++)
            *reach = (int)fds_most(*reach, abs(group->taps[t].offset[axis]));
    }
    /* An integral takes in the boundary's values, from the points that they will follow. */
    return (int)fds_most(equation + along_side, may_float ? inward : 0);
}

static void add_demands(Demands *demands, const FdsProgram *program, bool repeats) {
    for (int i = 0; program && i < program->action_count; i++) {
        const FdsSystem *system = program->actions[i].system;
        for (const FdsUse *use = program->actions[i].uses; use->array >= 0; use++)
            for (int a = 0; a < FDS_AXES; a++) {
                const ptrdiff_t reach = fds_most(-use->offsets[a].first, use->offsets[a].last) +
                                        (system ? fds_condition_reach(system, a) : 0);
                demands->reach[a] = (int)fds_most(demands->reach[a], reach);
            }
        if (!system || !repeats) continue;
        demands->solves = true;
        demands->sweeps[system->axis] += system->method->by_lines;
    }
}

static Demands demands_of(const FdsScheme *scheme) {
    Demands demands = {.reach = {1, 1, 1}};
    add_demands(&demands, scheme->step, true);
    add_demands(&demands, scheme->start, false);
    add_demands(&demands, scheme->clock, false);
    add_demands(&demands, scheme->initial, false);
    for (int f = 0; f < scheme->names.field_count; f++)
        add_demands(&demands, scheme->fields[f].exact, false);
    return demands;
}

static ptrdiff_t most_parts(const FdsGrid *grid, const Demands *demands, int axis) {
    return fds_most(1, grid->count[axis] / demands->reach[axis]);
}

/* For a point, on average; infinite if a part is too thin. */
static double cost_of_split(const FdsGrid *grid, const Demands *demands,
                            const int parts[FDS_AXES]) {
    double cost = 0;
    for (int a = 0; a < FDS_AXES; a++) {
        if (parts[a] > most_parts(grid, demands, a)) return INFINITY;
        if (parts[a] == 1) continue;
        cost += CUT_COST[a] * (parts[a] - !grid->periodic[a]) / (double)grid->count[a];
        cost += SWEEP_COST[a] * demands->sweeps[a];
    }
    return cost;
}

static bool choose_split(const FdsGrid *grid, const Demands *demands, int ranks,
                         int best[FDS_AXES]) {
    double least = INFINITY;
    for (int first = ranks; first >= 1; first--)
        for (int second = ranks % first ? 0 : ranks / first; second >= 1; second--) {
            const int parts[FDS_AXES] = {first, second, ranks / first / second};
            const double cost =
                first * second * parts[2] == ranks ? cost_of_split(grid, demands, parts) : INFINITY;
            if (!(cost < least)) continue;
            least = cost;
            for (int a = 0; a < FDS_AXES; a++) best[a] = parts[a];
        }
    return isfinite(least);
}

static FdsStatus refuse_ranks(const FdsGrid *grid, const Demands *demands, const FdsTeam *team,
                              FdsError *error) {
    char limits[512];
    int used = 0;
    for (int a = 0; a < grid->dims; a++)
        used += snprintf(
            limits + used, sizeof limits - (size_t)used,
            "\nnote: %.40s has %td points and the stencil reaches %d, so it takes at most %td",
            grid->name[a], grid->count[a], demands->reach[a], most_parts(grid, demands, a));
    return fds_fail(error, FDS_BAD_USAGE, NULL,
                    "%s more ranks than the stencil allows: %d cannot share this grid%s%s\nhelp: "
                    "use more cells, or fewer ranks",
                    team->split[0] ? "--split puts on one axis" : "there are", team->size,
                    team->split[0] ? " so" : "", limits);
}

FdsStatus fds_share_grid(FdsGrid *grid, const FdsScheme *scheme, FdsTeam *team, FdsError *error) {
    FdsPortion *portion = &grid->portion;
    const Demands demands = demands_of(scheme);
    for (int a = 0; a < FDS_AXES; a++) portion->parts[a] = team->split[a];
    if (team->split[0] ? !isfinite(cost_of_split(grid, &demands, team->split))
                       : !choose_split(grid, &demands, team->size, portion->parts))
        return refuse_ranks(grid, &demands, team, error);
    portion->team = team;
    for (int a = FDS_AXES - 1, rest = team->rank; a >= 0; rest /= portion->parts[a--]) {
        fds_take_place(grid, a, rest % portion->parts[a]);
        if (!fds_is_cut(grid, a)) continue;
        const ptrdiff_t reach = demands.reach[a];
        const ptrdiff_t widest = reach * (demands.solves ? STENCILS_BETWEEN_SOLVES : MOST_STENCILS);
        portion->overlap[a] =
            (int)fds_most(reach, fds_least(widest, fds_least_block(grid, a) / PART_PER_OVERLAP));
        /* Loops on the overlap read tables further out, whose formulas read data further still. */
        portion->kept[a] =
            (int)fds_most(portion->overlap[a] + 2 * scheme->table_reach[a], grid->halo[a]);
    }
    team->arrange(team, grid);
    return FDS_OK;
}
