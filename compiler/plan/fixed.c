/* Boundary values that are the same in every step. The sides of a grid lie across its rows, so
 * writing them costs far more a point than the inside does; the engine leaves them where nothing
 * else comes to them. */
#include "plan/passes.h"

void mark_fixed_sides(Plan *plan, Program *program) {
    ExprSet values = {0};
    EACH (i, program->actions)
        if (program->actions.items[i].kind == ACTION_SOLVE) return;
    EACH (i, program->actions) {
        Action *loop = &program->actions.items[i];
        if (loop->kind != ACTION_LOOP || action_fills_grid(plan, loop)) continue;
        EACH (k, loop->assignments) {
            Assignment *assignment = &loop->assignments.items[k];
            if (varies_in_time(plan, assignment->value)) continue;
            assignment->fixed = 1 + set_add(&values, assignment->value);
            note_tuning(plan, program,
                        "fixed boundary values are not written again where they stand");
        }
    }
}
