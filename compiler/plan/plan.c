/* Builds a plan: the obvious programs first, then the tuning passes, then their storage. */
#include "plan/passes.h"

static const Offset here = {{0}};

static Lowering begin_program(Plan *plan, const char *name, const Block *block) {
    Program *program = NEW(plan->arena, Program);
    *program = (Program){.name = name, .block = block, .output = -1};
    PUSH(plan->arena, plan->programs, program);
    return (Lowering){.plan = plan, .program = program};
}

static Program *program_of_block(Plan *plan, const char *name, const Block *block) {
    const Model *model = plan->model;
    Lowering lowering = begin_program(plan, name, block);
    lowering.program->advances = true;
    lowering.program->repeats = block != model->initial;
    lower_block(&lowering);
    if (model->until && block != model->initial)
        lowering.program->result = lower_expr(&lowering, model->until, here);
    return lowering.program;
}

static Program *exact_program(Plan *plan, const Field *field) {
    const Model *model = plan->model;
    Lowering lowering =
        begin_program(plan, arena_printf(plan->arena, "exact_%s", field->name), model->step);
    graph_set_place(model->graph, field->exact_span);
    Expr *value =
        lower_expr(&lowering, expr_at_level(field->exact, tag_at(field->held)), field->half);
    lowering.program->output =
        add_temporary(plan, arena_printf(plan->arena, "the exact %s", field->name),
                      arena_printf(plan->arena, "%s_exact", field->name));
    add_loop(&lowering, LOOP_HELPER, NULL, model_points(model, field->half),
             lowering.program->output, value);
    return lowering.program;
}

static void plan_clock(Plan *plan) {
    const Model *model = plan->model;
    Lowering lowering = begin_program(plan, "clock", model->step);
    if (model->step_varies)
        lowering.program->result = lower_expr(&lowering, model->axes[TIME_AXIS].step, here);
    EACH (i, model->definitions) {
        Definition definition = {model->definitions.items[i].leaf,
                                 lower_expr(&lowering, model->definitions.items[i].value, here)};
        PUSH(plan->arena, plan->definitions, definition);
    }
    EACH (i, model->requirements) {
        Requirement requirement = model->requirements.items[i];
        requirement.holds = lower_expr(&lowering, requirement.holds, here);
        for (int k = 0; k < 2 && requirement.shown[k]; k++)
            requirement.shown[k] = lower_expr(&lowering, requirement.shown[k], here);
        PUSH(plan->arena, plan->requirements, requirement);
    }
    if (model->step_varies || lowering.program->actions.count)
        plan->clock = lowering.program;
    else
        plan->programs.count--;
}

static void tune(Plan *plan, Program *program) {
    if (program->repeats) {
        fuse_loops(plan, program);
        hoist_scales(plan, program);
        collect_weights(plan, program);
        share_shifted_values(plan, program);
        fuse_loops(plan, program);
        share_inverses(plan, program);
        merge_equations(plan, program);
    }
    /* Tables may need the time step, which the clock is there to find. */
    if (program != plan->clock) tabulate_formulas(plan, program);
    if (program != plan->step || plan->model->steady) return;
    unroll_rows(plan, program);
    if (!plan->model->until && !plan->model->step_varies) mark_fixed_sides(plan, program);
}

/* The engine decides this once it knows the grid; here is only what nothing in the scheme prevents.
 */
static void note_passes(Plan *plan) {
    bool has_sweep = false,
         needs_whole_grid = plan->model->steady || plan->model->until || plan->model->step_varies;
    EACH (i, plan->step->actions) {
        const Action *action = &plan->step->actions.items[i];
        has_sweep |= action->system && action->system->method == METHOD_SWEEP;
        needs_whole_grid |= action->kind > ACTION_WRAP &&
                            !(action->system && action->system->method == METHOD_SWEEP &&
                              action->system->axis > 0 && !action->system->moves);
    }
    note_tuning(
        plan, plan->step,
        "loops are vectorized and threaded, and neighbouring ones share a pass over memory");
    if (has_sweep)
        note_tuning(plan, plan->step, "each right side is made as its sweep comes to it");
    if (!needs_whole_grid) note_tuning(plan, plan->step, "several steps share a pass over memory");
}

static void build(Plan *plan) {
    const Model *model = plan->model;
    plan_clock(plan);
    plan->initial = program_of_block(plan, "initial", model->initial);
    if (model->start) plan->start = program_of_block(plan, "start", model->start);
    plan->step = program_of_block(plan, model->steady ? "solve" : "step", model->step);
    plan->exact = NEW_ARRAY(plan->arena, Program *, model->fields.count);
    EACH (f, model->fields)
        if (model->fields.items[f].exact)
            plan->exact[f] = exact_program(plan, &model->fields.items[f]);
    for (int i = 0; i < plan->programs.count && !plan->is_plain; i++)
        tune(plan, plan->programs.items[i]);
    if (!plan->is_plain) note_passes(plan);
    EACH (i, plan->programs) seat_arrays(plan, plan->programs.items[i]);
    measure_extents(plan);
}

Plan *plan_build(const Model *model, bool plain) {
    Plan *plan = NEW(model->arena, Plan);
    *plan = (Plan){.model = model, .arena = model->arena, .is_plain = plain};
    bool ok;
    DIAG_TRY(model->diag, ok, build(plan));
    return ok ? plan : NULL;
}

void plan_for_ranks(Plan *plan) {
    plan->on_ranks = true;
    EACH (p, plan->programs)
        EACH (i, plan->programs.items[p]->actions) {
            const Action *action = &plan->programs.items[p]->actions.items[i];
            if (!action->system || action->system->method < METHOD_GAUSS_SEIDEL) continue;
            diag_error(plan->model->diag, action->equation->span,
                       "%s takes the points one after another, in an order that ranks cannot keep",
                       action->system->method == METHOD_SOR ? "SOR" : "Gauss–Seidel");
            diag_fix(plan->model->diag,
                     "write `by jacobi`, or leave out the `by`; or run without MPI");
            return;
        }
}

const char *const *plan_runtime_parts(const Plan *plan) {
    static const char *const folders[] = {"lines", "sweep", "general", "relax", "relax", "relax"};
    LIST(const char *) parts = {0};
    EACH (i, plan->arrays)
        if (plan->arrays.items[i].kind == ARRAY_DATA) PUSH(plan->arena, parts, "data");
    EACH (p, plan->programs)
        EACH (i, plan->programs.items[p]->actions) {
            const System *system = plan->programs.items[p]->actions.items[i].system;
            if (system)
                PUSH(plan->arena, parts,
                     plan->on_ranks && system->method > METHOD_SWEEP ? "hypre"
                                                                     : folders[system->method]);
            if (system && system->method == METHOD_SWEEP && !system_is_tridiagonal(system))
                PUSH(plan->arena, parts, "batch");
            if (system && system->method == METHOD_SWEEP && !system->moves &&
                system_is_weighed_often(system))
                PUSH(plan->arena, parts, "varying");
        }
    PUSH(plan->arena, parts, NULL);
    return parts.items;
}
