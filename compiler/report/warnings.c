/* The warnings before a run. */
#include "analysis/consistency.h"
#include "model/print.h"
#include "report/fourier_sections.h"

#include <math.h>

/* To six digits, and never above the value, so that it can be copied. */
static double rounded_down(double value) {
    double unit = pow(10, 5 - floor(log10(value)));
    return floor(value * unit * (1 + 1e-10)) / unit;
}

static void suggest_step(const Binding *binding, const Instability *found, const char *dt) {
    const Model *model = binding->model;
    double steps =
        ceil((binding->to[TIME_AXIS] - binding->from[TIME_AXIS]) / found->max_dt * (1 - 1e-10));
    if (model->axes[TIME_AXIS].count)
        diag_fix(model->diag, "the largest stable %s on this grid is %g: take at least %.0f steps",
                 dt, rounded_down(found->max_dt), steps);
    else
        diag_fix(model->diag, "the largest stable %s on this grid is %g", dt,
                 rounded_down(found->max_dt));
}

static void warn_of_instability(const Binding *binding, const Instability *found) {
    const Model *model = binding->model;
    Diagnostics *diag = model->diag;
    const char *dt = print_expr(model, expr_leaf(model->graph, EXPR_STEP, TIME_AXIS));
    const char *verb = found->frozen ? "looks" : "is";
    if (found->kind == STABILITY_UNSTABLE)
        diag_warning(diag, model->step->equations.items[0]->span,
                     "the scheme %s unstable for every %s", verb, dt);
    else
        diag_warning(diag, model->axes[TIME_AXIS].span, "the scheme %s unstable at %s = %g", verb,
                     dt, found->dt);
    const char *mode = mode_text(model->arena, "θ", model->dims, found->mode);
    if (found->size > 1.001)
        diag_note(diag, "each step multiplies the Fourier mode %s by %.4g", mode, found->size);
    else
        diag_note(diag, "each step multiplies the Fourier mode %s by 1 + %.2g", mode,
                  found->size - 1);
    if (found->frozen)
        diag_note(
            diag,
            found->linearized
                ? "that is for the scheme linearized about the initial data, at the worst point"
                : "that is with the coefficients frozen at the worst point");
    if (found->ill_posed)
        diag_note(diag, "the PDE itself is ill posed: ever shorter waves grow ever faster");
    if (found->kind == STABILITY_CONDITIONAL && found->max_dt > 0)
        suggest_step(binding, found, dt);
    else
        diag_fix(diag, "`fdsc analyze` shows why");
}

void warn_if_unstable(const Binding *binding) {
    Instability instability;
    if (fourier_finds_instability(binding, &instability))
        warn_of_instability(binding, &instability);
}

void warn_before_run(const Binding *binding) {
    const Model *model = binding->model;
    Inconsistency inconsistency;
    if (scheme_is_inconsistent(binding, &inconsistency)) {
        diag_warning(model->diag, inconsistency.span,
                     "the scheme is inconsistent: it does not tend to the file's `pde`");
        if (inconsistency.tends_to)
            diag_note(model->diag, "it tends to %s = 0", print_expr(model, inconsistency.tends_to));
        diag_fix(model->diag,
                 "check its signs and factors; `fdsc analyze` shows the terms that remain");
    }
    warn_if_unstable(binding);
}
