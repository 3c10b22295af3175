/* The Fourier analysis as JSON. What is not known is null, and `not_derived` says why. */
#include "report/fourier.h"
#include "report/sympy.h"

#include <math.h>

static void json_null(Json *json, const char *key) { json_string(json, key, NULL); }

static void put_formula(Json *json, const char *key, const Fourier *fourier, Expr *e) {
    json_string(json, key, e ? sympy_formula(fourier->survey->model, e) : NULL);
}

static void put_mode(Json *json, const char *key, const Fourier *fourier, Mode mode) {
    json_open_list(json, key);
    for (int a = 0; a < fourier->survey->model->dims; a++) json_number(json, NULL, mode.theta[a]);
    json_close_list(json);
}

static void put_inequalities(Json *json, const char *key, const Fourier *fourier,
                             const Inequality *items, int count) {
    const Model *model = fourier->survey->model;
    json_open_list(json, key);
    for (int i = 0; i < count; i++) {
        const char *left = sympy_formula(model, items[i].left),
                   *right = sympy_formula(model, items[i].right);
        json_string(json, NULL,
                    left && right ? arena_printf(model->arena, "%s <= %s", left, right) : NULL);
    }
    json_close_list(json);
}

static void put_stability(Json *json, const Fourier *fourier) {
    static const char *const kinds[] = {"unknown", "unconditional", "conditional", "unstable"};
    const Stability *stability = &fourier->stability;
    const Condition *condition = &fourier->condition;
    bool known = !fourier->why_no_stability,
         limited = known && stability->kind == STABILITY_CONDITIONAL;
    json_string(json, "stability", kinds[known ? stability->kind : STABILITY_UNKNOWN]);
    if (known)
        json_bool(json, "stable", stability->stable);
    else
        json_null(json, "stable");
    json_number(json, "max_amplification", known ? stability->peak.size : NAN);
    json_number(json, "max_dt", limited ? stability->limit.dt : NAN);
    json_bool(json, "stability_proved", known && stability->limit.proved);
    if (condition->proof && !condition->never) {
        json_open_object(json, "stability_condition");
        put_inequalities(json, "needs", fourier, condition->inequalities.items,
                         condition->inequalities.count);
        put_inequalities(json, "given", fourier, condition->assumed.items,
                         condition->assumed.count);
        json_close_object(json);
    } else {
        json_null(json, "stability_condition");
    }
    if (known && isfinite(stability->limit.dt))
        put_mode(json, "failing_mode", fourier,
                 mode_is_long(stability->limit.mode) ? (Mode){0} : stability->limit.mode);
    else
        json_null(json, "failing_mode");
    json_bool(json, "frozen", fourier->step && frozen_varies(fourier->step));
    json_bool(json, "linearized", fourier->step && fourier->step->nonlinear);
    json_bool(json, "repeated_root", fourier->repeated.found);
}

static void put_amplification(Json *json, const Fourier *fourier) {
    Exprs matrix = fourier->amplification.matrix;
    put_formula(json, "amplification_factor", fourier, matrix.count == 1 ? matrix.items[0] : NULL);
    if (!matrix.count) {
        json_null(json, "amplification_matrix");
        return;
    }
    int n = fourier->step->states;
    json_open_list(json, "amplification_matrix");
    for (int i = 0; i < n; i++) {
        json_open_list(json, NULL);
        for (int j = 0; j < n; j++) put_formula(json, NULL, fourier, matrix.items[i * n + j]);
        json_close_list(json);
    }
    json_close_list(json);
}

static void put_modified(Json *json, const Fourier *fourier) {
    if (fourier->why_no_modified) {
        json_null(json, "modified_equation");
        return;
    }
    json_open_object(json, "modified_equation");
    EACH (i, fourier->modified)
        put_formula(json,
                    sympy_formula(fourier->survey->model, fourier->modified.items[i].derivative),
                    fourier, fourier->modified.items[i].coefficient);
    json_close_object(json);
}

static void put_dispersion(Json *json, const Fourier *fourier) {
    const Model *model = fourier->survey->model;
    bool known = !fourier->why_no_dispersion && fourier->frozen->waves;
    json_number(json, "cfl_max_dt", known ? fourier->dependence.max_dt : NAN);
    json_bool(json, "ringing", fourier->ringing.found);
    json_number(json, "growth_rate", known ? fourier->frozen->growth : NAN);
    if (!known) {
        json_null(json, "well_posed");
        json_null(json, "dispersion");
        return;
    }
    json_bool(json, "well_posed", isfinite(fourier->frozen->growth));
    json_open_object(json, "dispersion");
    for (int a = 0; a < model->dims; a++) {
        const Dispersion *curves = fourier->dispersion[a];
        json_open_list(json, model->axes[a].name);
        for (int k = DISPERSION_PARTS / 16; k <= DISPERSION_PARTS; k *= 2) {
            json_open_object(json, NULL);
            json_number(json, "theta", M_PI * k / DISPERSION_PARTS);
            json_number(json, "damping", curves->principal[k]);
            json_number(json, "exact_damping", curves->exact[k]);
            json_number(json, "speed_ratio", curves->speed[k]);
            json_close_object(json);
        }
        json_close_list(json);
    }
    json_close_object(json);
}

static void put_sweeps(Json *json, const Fourier *fourier) {
    const Sweeps *sweeps = &fourier->sweeps;
    if (sweeps->by == BY_DEFAULT) {
        json_null(json, "iteration");
        return;
    }
    json_open_object(json, "iteration");
    put_formula(json, "factor", fourier, sweeps->factor);
    json_number(json, "smoothing_factor", sweeps->smoothing);
    json_number(json, "spectral_radius", sweeps->radius);
    json_number(json, "best_omega", sweeps->best_relaxation);
    json_close_object(json);
}

void fourier_as_json(Json *json, const Fourier *fourier) {
    put_stability(json, fourier);
    put_amplification(json, fourier);
    json_number(json, "spectral_radius",
                fourier->why_no_matrix || fourier->matrix.doubt > 1e-7 ? NAN
                                                                       : fourier->matrix.radius);
    put_modified(json, fourier);
    put_dispersion(json, fourier);
    put_sweeps(json, fourier);
    const char *reasons[][2] = {
        {"stability", fourier->why_no_stability},
        {"amplification_matrix", fourier->why_no_formula},
        {"spectral_radius",
         fourier->matrix.doubt > 1e-7 ? "rounding moves it too far" : fourier->why_no_matrix},
        {"modified_equation", fourier->why_no_modified},
        {"dispersion",
         fourier->why_no_dispersion ? fourier->why_no_dispersion : fourier->frozen->why_no_waves},
        {"iteration", fourier->why_no_sweeps}};
    json_open_object(json, "not_derived");
    for (int i = 0; i < COUNT_OF(reasons); i++)
        if (reasons[i][1]) json_string(json, reasons[i][0], reasons[i][1]);
    json_close_object(json);
}
