/* Which buffer holds each array. A buffer is used again as soon as its array is dead, and in a
 * tuned plan a loop may overwrite an array that it reads only at its own point. */
#include "plan/passes.h"

#include <limits.h>

typedef struct {
    Plan *plan;
    Program *program;
    int *last_use;       /* by array: an action, or INT_MAX if it outlives the program */
    LIST(int) occupants; /* by buffer: an array, or -1 */
} Seating;

static int buffer_of(const Seating *seating, int array) {
    EACH (i, seating->program->seats)
        if (seating->program->seats.items[i].array == array)
            return seating->program->seats.items[i].buffer;
    return -1;
}

static void seat(Seating *seating, int array, int buffer) {
    while (seating->occupants.count <= buffer) PUSH(seating->plan->arena, seating->occupants, -1);
    seating->occupants.items[buffer] = array;
    PUSH(seating->plan->arena, seating->program->seats, (Seat){array, buffer});
}

static const Level *level_of(const Block *block, int field, Role role, int age) {
    EACH (i, block->levels) {
        const Level *level = block->levels.items[i];
        if (level->field == field && level->role == role && level->age == age) return level;
    }
    return NULL;
}

/* The array that is a field's level of this age once the program has run; -1 if the initial one has
 * none. */
static int array_afterwards(const Seating *seating, int field, int age) {
    const Level *level =
        level_of(seating->program->block, field, age ? ROLE_PAST : ROLE_NEW, age ? age - 1 : 0);
    return level ? level_array(seating->plan, level) : -1;
}

static void seat_state(Seating *seating) {
    const Model *model = seating->plan->model;
    int buffer = 0;
    EACH (f, model->fields)
        for (int age = 0; age <= model->fields.items[f].history; age++, buffer++) {
            const bool is_first = seating->program == seating->plan->initial;
            const Level *level = level_of(is_first && age ? model->step : seating->program->block,
                                          f, is_first && !age ? ROLE_NEW : ROLE_PAST, age);
            int array = level_array(seating->plan, level);
            seat(seating, array, buffer);
            if (!seating->program->advances || is_first) seating->last_use[array] = INT_MAX;
            int kept = seating->program->advances ? array_afterwards(seating, f, age) : -1;
            if (kept >= 0) seating->last_use[kept] = INT_MAX;
        }
    if (seating->program->output < 0) return;
    seat(seating, seating->program->output, buffer);
    seating->last_use[seating->program->output] = INT_MAX;
}

static int dead_buffer(const Seating *seating, int action) {
    EACH (buffer, seating->occupants)
        if (seating->occupants.items[buffer] < 0 ||
            seating->last_use[seating->occupants.items[buffer]] < action)
            return buffer;
    return seating->occupants.count;
}

static int free_buffer(Seating *seating, int action, Accesses accesses, int array) {
    Plan *plan = seating->plan;
    const int dead = dead_buffer(seating, action);
    /* In two dimensions, sweeps that take turns on two buffers let the engine keep one of them in
     * the cache. */
    const bool takes_turns = plan->model->dims == 2 &&
                             seating->program->actions.items[action].purpose == LOOP_RIGHT_SIDE &&
                             dead < seating->occupants.count;
    for (int i = 0; i < accesses.count && !plan->is_plain && !takes_turns; i++) {
        const Access *read = &accesses.items[i];
        if (read->writes || seating->last_use[read->array] != action ||
            !box_equal(read->offsets, (Box){{{0}}}))
            continue;
        int buffer = buffer_of(seating, read->array);
        if (seating->occupants.items[buffer] != read->array) continue;
        note_tuning(plan, seating->program, "`%s` overwrites `%s` in place",
                    plan->arrays.items[array].name, plan->arrays.items[read->array].name);
        return buffer;
    }
    return dead;
}

static void set_outcome(Seating *seating) {
    const Model *model = seating->plan->model;
    Program *program = seating->program;
    EACH (f, model->fields)
        for (int age = 0; age <= model->fields.items[f].history; age++) {
            int array = array_afterwards(seating, f, age),
                buffer = array < 0 ? program->outcome.count : buffer_of(seating, array);
            PUSH(seating->plan->arena, program->outcome, buffer);
        }
}

/* A copy onto itself, as of one factor's result into the next one's right side. */
static void mark_idle_copies(const Seating *seating) {
    EACH (i, seating->program->actions) {
        Action *action = &seating->program->actions.items[i];
        action->is_idle = action->kind == ACTION_LOOP;
        EACH (k, action->assignments) {
            const Assignment copy = action->assignments.items[k];
            action->is_idle &=
                copy.value->kind == EXPR_STORED && offset_is_zero(copy.value->offset) &&
                buffer_of(seating, copy.value->which) == buffer_of(seating, copy.array);
        }
    }
}

void seat_arrays(Plan *plan, Program *program) {
    EACH (i, plan->model->step->levels)
        if (plan->model->step->levels.items[i]->role == ROLE_PAST)
            level_array(plan, plan->model->step->levels.items[i]);
    Seating seating = {.plan = plan,
                       .program = program,
                       .last_use = NEW_ARRAY(plan->arena, int, plan->arrays.count)};
    Accesses *accesses = NEW_ARRAY(plan->arena, Accesses, program->actions.count);
    EACH (i, plan->arrays) seating.last_use[i] = -1;
    EACH (i, program->actions) {
        accesses[i] = action_accesses(plan, &program->actions.items[i]);
        EACH (k, accesses[i]) seating.last_use[accesses[i].items[k].array] = i;
    }
    seat_state(&seating);
    EACH (i, program->actions)
        EACH (k, accesses[i]) {
            int array = accesses[i].items[k].array;
            if (buffer_of(&seating, array) < 0)
                seat(&seating, array, free_buffer(&seating, i, accesses[i], array));
        }
    mark_idle_copies(&seating);
    if (program->advances) set_outcome(&seating);
    if (seating.occupants.count > plan->buffer_count) plan->buffer_count = seating.occupants.count;
}
