/* A model at particular values of its params. */
#ifndef MODEL_BINDING_H
#define MODEL_BINDING_H

#include "algebra/rewrite.h"
#include "model/model.h"

/* One `--set`. The value is a constant in the model's graph. */
typedef struct {
    int param;
    Expr *value;
} Setting;

typedef LIST(Setting) Settings;

typedef struct {
    const Model *model;
    /* From each param, step and count to an expression in numbers and π. Δt and the count of steps
     * are missing if the problem is steady, or if its step is found from values on the grid. */
    ExprMap exact;
    double *params;
    /* By axis, time too; NaN where `exact` has nothing. */
    double from[MAX_AXES + 1], to[MAX_AXES + 1], step[MAX_AXES + 1], count[MAX_AXES + 1];
} Binding;

/* Reads "NAME=VALUE". Returns NULL, or what is wrong with it. */
const char *setting_parse(const Model *model, const char *text, Setting *out);

/* Checks the model's requirements too. NULL after errors, which go to the model's diagnostics. */
Binding *binding_new(const Model *model, Settings settings);

/* Of an expression in params, steps and counts; NaN if it holds anything else. */
double binding_value(const Binding *binding, Expr *e);

#endif
