#include "report/accuracy.h"

#include "model/print.h"
#include "report/sympy.h"

#include <math.h>

Accuracy accuracy_of(const Binding *binding) {
    Accuracy accuracy = {.binding = binding, .truncation = truncation_of(binding, true)};
    accuracy.conservation = conservation_of(binding);
    accuracy.monotonicity = monotonicity_of(binding);
    return accuracy;
}

static void put_formula(Json *json, const Model *model, const char *key, Expr *e) {
    json_string(json, key, e ? sympy_formula(model, e) : NULL);
}

/* NULL if one of them is too long. */
static Expr *sum_of(const Model *model, ErrorTerms terms) {
    Expr *sum = expr_int(model->graph, 0);
    EACH (i, terms) {
        if (!terms.items[i].value) return NULL;
        sum = expr_add(sum, terms.items[i].value);
    }
    return sum;
}

static void put_orders(Json *json, const Model *model, const Truncation *truncation, bool bounds) {
    json_open_object(json, bounds ? "order_at_least" : "order");
    for (int i = 0; i < STEP_COUNT; i++) {
        int axis = (i + TIME_AXIS) % STEP_COUNT;
        Order order = truncation->order[axis];
        if (axis == TIME_AXIS ? model->steady : axis >= model->dims) continue;
        json_number(json, model->axes[axis].name,
                    order.power && (bounds || !order.at_least) ? (double)order.power : NAN);
    }
    json_close_object(json);
}

static void put_boundaries(Json *json, const Model *model, const Truncation *truncation) {
    json_open_list(json, "boundary_errors");
    EACH (i, truncation->boundaries) {
        const BoundaryError *boundary = &truncation->boundaries.items[i];
        bool known = boundary->kind != BOUNDARY_UNKNOWN;
        json_open_object(json, NULL);
        json_string(json, "field", model->fields.items[boundary->level->field].name);
        json_string(json, "side", print_side(model, boundary->rule->axis, boundary->rule->end));
        put_formula(json, model, "error", known ? sum_of(model, boundary->error) : NULL);
        put_formula(json, model, "row_error",
                    boundary->row.count ? sum_of(model, boundary->row) : NULL);
        json_close_object(json);
    }
    json_close_list(json);
}

static void put_truncation(Json *json, const Model *model, const Truncation *truncation) {
    static const char *const words[] = {"unknown", "consistent", "conditional", "inconsistent"};
    json_string(json, "consistency", words[truncation->consistency]);
    put_orders(json, model, truncation, false);
    put_orders(json, model, truncation, true);
    json_string(json, "order_reason", truncation->why);
    json_open_object(json, "truncation");
    EACH (i, truncation->equations) {
        const EquationError *error = &truncation->equations.items[i];
        json_open_object(json, model->fields.items[error->level->field].name);
        put_formula(json, model, "limit",
                    error->limit.left ? expr_subtract(error->limit.left, error->limit.right)
                                      : NULL);
        put_formula(json, model, "error", sum_of(model, error->leading));
        json_close_object(json);
    }
    json_close_object(json);
    put_boundaries(json, model, truncation);
}

static void put_verdict(Json *json, const char *key, bool known, bool value) {
    if (known)
        json_bool(json, key, value);
    else
        json_string(json, key, NULL);
}

void accuracy_as_json(Json *json, const Accuracy *accuracy) {
    put_truncation(json, accuracy->binding->model, accuracy->truncation);
    Conservation form = accuracy->conservation;
    put_verdict(json, "conservative",
                form.kind == CONSERVATION_FOUND || form.kind == CONSERVATION_NONE,
                form.kind == CONSERVATION_FOUND);
    Monotonicity monotone = accuracy->monotonicity;
    bool known = monotone.kind == MONOTONE_YES || monotone.kind == MONOTONE_NO;
    put_verdict(json, "monotone", known, monotone.kind == MONOTONE_YES);
    json_number(json, "monotone_max_dt", known && monotone.max_dt > 0 ? monotone.max_dt : NAN);
}
