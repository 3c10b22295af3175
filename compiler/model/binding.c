#include "model/binding.h"

#include "algebra/calculus.h"
#include "model/scope.h"
#include "syntax/parse.h"

#include <math.h>
#include <string.h>

static Node *parse_text(Diagnostics *diag, const char *text) {
    const char *problem;
    diag->source = source_decode(diag->arena, "--set", text, strlen(text), &problem);
    return diag->source ? parse_expression(diag) : NULL;
}

/* With no names in scope, and its errors kept apart from the file's. */
static const char *constant_in(const Model *model, const char *text, Expr **value) {
    Diagnostics *diag = model->diag, saved = *diag;
    *diag = (Diagnostics){.arena = saved.arena};
    Model bare = {.arena = model->arena, .diag = diag, .graph = model->graph, .steady = true};
    Scope scope = {.model = &bare};
    Node *volatile node = parse_text(diag, text);
    volatile bool ok = false;
    if (node) DIAG_TRY(diag, ok, *value = elaborate_scalar(&scope, node));
    const char *problem = diag->all.count ? diag->all.items[0].message : "it is not a constant";
    *diag = saved;
    return ok && !(*value)->traits
               ? NULL
               : arena_printf(model->arena, "`%s` is not a number or a formula of numbers: %s",
                              text, problem);
}

static const char *no_such_param(const Model *model, const char *name) {
    Text text = {.arena = model->arena};
    const char **names = NEW_ARRAY(model->arena, const char *, model->params.count);
    EACH (i, model->params) names[i] = model->params.items[i].name;
    const char *near = diag_nearest(name, names, model->params.count);
    text_printf(&text, "the file has no param `%s`", name);
    if (near)
        text_printf(&text, "; did you mean `%s`?", near);
    else
        EACH (i, model->params) text_printf(&text, "%s%s", i ? ", " : "; it has ", names[i]);
    return text_string(&text);
}

const char *setting_parse(const Model *model, const char *text, Setting *out) {
    const char *equals = strchr(text, '=');
    if (!equals) return arena_printf(model->arena, "`%s` is not of the form NAME=VALUE", text);
    const char *name = arena_copy(model->arena, text, (size_t)(equals - text));
    const Node *spelt = parse_text(&(Diagnostics){.arena = model->arena}, name);
    if (spelt && spelt->kind == NODE_NAME) name = spelt->text;
    EACH (i, model->params)
        if (strcmp(model->params.items[i].name, name) == 0) {
            out->param = i;
            return constant_in(model, equals + 1, &out->value);
        }
    return no_such_param(model, name);
}

typedef struct {
    Valuation base;
    const Binding *binding;
} Lookup;

static double value_of_leaf(Valuation *self, Expr *e) {
    const Binding *binding = ((Lookup *)self)->binding;
    if (e->kind == EXPR_PARAM) return binding->params[e->which];
    if (e->kind == EXPR_STEP) return binding->step[e->which];
    return e->kind == EXPR_CELLS ? binding->count[e->which] : NAN;
}

double binding_value(const Binding *binding, Expr *e) {
    Lookup lookup = {{value_of_leaf}, binding};
    return expr_evaluate(e, &lookup.base);
}

/* Whether `e` waits for values on the grid, which only a solver has. */
static bool is_late(const Binding *binding, const Expr *e) {
    return e->traits & HOLDS_REDUCE || (e->traits & HOLDS_DT && isnan(binding->step[TIME_AXIS]));
}

static void bind(Binding *binding, Definition definition, Settings settings) {
    Expr *leaf = definition.leaf, *formula = definition.value;
    EACH (i, settings)
        if (leaf->kind == EXPR_PARAM && settings.items[i].param == leaf->which)
            formula = settings.items[i].value;
    double value = binding_value(binding, formula);
    if (leaf->kind == EXPR_PARAM)
        binding->params[leaf->which] = value;
    else
        (leaf->kind == EXPR_STEP ? binding->step : binding->count)[leaf->which] = value;
    if (!isfinite(value) || (leaf->kind == EXPR_CELLS && fabs(value) > 1e18)) return;
    map_put(&binding->exact, leaf,
            leaf->kind == EXPR_CELLS ? expr_int(leaf->graph, (long)value)
                                     : expr_unname(expr_substitute(formula, &binding->exact)));
}

static void check(const Binding *binding) {
    const Model *model = binding->model;
    EACH (i, model->params)
        if (!isfinite(binding->params[i]))
            diag_fail(model->diag, model->params.items[i].span,
                      "the param `%s` is %s, but must be finite", model->params.items[i].name,
                      isnan(binding->params[i]) ? "not a number" : "infinite");
    EACH (i, model->requirements) {
        const Requirement *requirement = &model->requirements.items[i];
        if (is_late(binding, requirement->holds) || binding_value(binding, requirement->holds) != 0)
            continue;
        const char *shown[2] = {"", ""};
        for (int k = 0; k < 2 && requirement->shown[k]; k++)
            shown[k] = text_number(model->arena, binding_value(binding, requirement->shown[k]));
        diag_fail(model->diag, requirement->span, requirement->message, shown[0], shown[1]);
    }
}

static void bind_all(Binding *binding, Settings settings) {
    const Model *model = binding->model;
    for (int a = 0; a <= TIME_AXIS; a++)
        binding->from[a] = binding->to[a] = binding->step[a] = binding->count[a] = NAN;
    EACH (i, model->definitions) bind(binding, model->definitions.items[i], settings);
    for (int a = 0; a <= TIME_AXIS; a++) {
        if (!model->axes[a].name) continue;
        binding->from[a] = binding_value(binding, model->axes[a].from);
        binding->to[a] = binding_value(binding, model->axes[a].to);
    }
    check(binding);
}

Binding *binding_new(const Model *model, Settings settings) {
    Binding *binding = NEW(model->arena, Binding);
    binding->model = model;
    binding->params = NEW_ARRAY(model->arena, double, model->params.count);
    bool ok;
    DIAG_TRY(model->diag, ok, bind_all(binding, settings));
    return ok ? binding : NULL;
}
