/* A loop with little arithmetic spends much of its time on counting and on the ends of its rows. So
 * it takes several vectors at a time, and the ends in masked ones. */
#include "plan/passes.h"

enum { LIGHT = 14, MODERATE = 60 }; /* operations a point */

/* On the zeros of idle lanes, a division or a root would raise the flags that the engine watches.
 */
static bool has_slow_operation(Exprs nodes) {
    EACH (i, nodes)
        if (cost_of_node(nodes.items[i]) > 1) return true;
    return false;
}

void unroll_rows(Plan *plan, Program *program) {
    EACH (i, program->actions) {
        Action *loop = &program->actions.items[i];
        if (loop->kind != ACTION_LOOP || !action_fills_grid(plan, loop)) continue;
        const Exprs nodes = assignments_nodes(loop->assignments);
        const int cost = cost_of_nodes(nodes);
        if (cost > MODERATE || has_slow_operation(nodes)) continue;
        loop->vectors = cost <= LIGHT ? 4 : 2;
        note_tuning(plan, program, "short loops take several vectors at a time");
    }
}
