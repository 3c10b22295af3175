/* Sorts the scheme's levels into those that are eliminated and those that have an error. */
#include "analysis/study.h"

#include "analysis/reshape.h"
#include "analysis/step_params.h"

#include <string.h>

enum { MOST_DEPTH = 1500 };

_Noreturn void study_give_up(Study *study, TroubleKind kind, const char *format, ...) {
    Text why = {.arena = study->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&why, format, arguments);
    va_end(arguments);
    study->trouble = kind;
    study->why = text_string(&why);
    diag_bail(study->model->diag);
}

void study_spend(Study *study, long work) {
    study->work -= work;
    if (study->work < 0) diag_bail(study->model->diag);
}

bool attempt_quietly(Diagnostics *diag, Attempt *attempt) {
    const int before = diag->all.count;
    bool ok;
    DIAG_TRY(diag, ok, attempt->run(attempt));
    diag->all.count = before;
    return ok;
}

bool study_attempt(Study *study, Attempt *attempt, long work) {
    long spare = study->work > work ? study->work - work : 0;
    study->work -= spare;
    study->trouble = TROUBLE_SIZE;
    study->why = "its series grow too large";
    bool ok = attempt_quietly(study->model->diag, attempt);
    study->work = spare + (study->work > 0 ? study->work : 0);
    return ok;
}

Expr *study_jet(const Study *study, int quantity, const int derivative[STEP_COUNT]) {
    Expr jet = {.kind = EXPR_READ, .which = quantity, .graph = study->graph};
    if (derivative) memcpy(jet.derivative, derivative, sizeof jet.derivative);
    return expr_like(jet);
}

Expr *jet_derivative(Expr *jet, int axis, int times) {
    Expr next = *jet;
    next.derivative[axis] += times;
    return expr_like(next);
}

int jet_order(const Expr *jet) {
    return jet->derivative[0] + jet->derivative[1] + jet->derivative[2] +
           jet->derivative[TIME_AXIS];
}

bool study_is_unknown(const Study *study, const Expr *e) {
    return e->kind == EXPR_READ && study->quantities.items[e->which].kind != QUANTITY_KNOWN;
}

bool holds_step(Expr *e, int axis) {
    Exprs nodes = expr_nodes(e, true);
    EACH (i, nodes)
        if (nodes.items[i]->kind == EXPR_STEP && (axis < 0 || nodes.items[i]->which == axis))
            return true;
    return false;
}

bool holds_any_step(Expr *e) { return e->traits & HOLDS_PARAM && holds_step(e, -1); }

/* ---- The quantities and their equations ---- */

static void add_levels(Study *study) {
    const Model *model = study->model;
    unsigned everywhere = ((1U << model->dims) - 1) | (model->steady ? 0 : 1U << TIME_AXIS);
    EACH (f, model->fields)
        PUSH(study->arena, study->quantities,
             (Quantity){.name = model->fields.items[f].name, .varies = everywhere});
    EACH (i, model->step->equations)
        EACH (k, model->step->equations.items[i]->entries) {
            const Level *level = model->step->equations.items[i]->entries.items[k].unknown;
            bool seen = false;
            EACH (q, study->quantities) seen |= study->quantities.items[q].level == level;
            if (level->role == ROLE_NEW)
                study->quantities.items[level->field].level = level;
            else if (!seen)
                PUSH(study->arena, study->quantities,
                     (Quantity){.kind = QUANTITY_STAGE,
                                .name = level->name,
                                .level = level,
                                .eliminated = true,
                                .varies = everywhere});
        }
}

static bool has_parity(Expr *condition) {
    return expr_collect(condition, EXPR_EVEN).count || expr_collect(condition, EXPR_ODD).count;
}

/* In hopscotch the points that go first are a stage for the others, which take differences of
 * their errors. `later` is made to read that stage. */
static Expr *after_first_points(Study *study, int field, Expr *where, Expr *first, Expr *later) {
    Quantity stage = study->quantities.items[field];
    Expr *itself = expr_read(study->graph, field, tag_at(stage.level->tag.time), (Offset){0});
    Exprs reads = expr_collect(expr_add(first, later), EXPR_READ);
    ExprMap always = {0}, where_first = {0};
    EACH (i, reads) {
        Expr *read = reads.items[i];
        if (read->which != field || !tag_equal(read->tag, itself->tag)) continue;
        Expr *early = expr_read(study->graph, study->quantities.count, (Tag){0}, read->offset);
        map_put(&always, read, early);
        map_put(&where_first, read, expr_if(expr_shift(where, read->offset), early, read));
    }
    PUSH(study->arena, study->quantities,
         (Quantity){.kind = QUANTITY_STAGE,
                    .name = stage.level->name,
                    .level = stage.level,
                    .residual = expr_substitute(first, &always),
                    .eliminated = true,
                    .varies = stage.varies});
    return expr_substitute(later, &where_first);
}

/* Last to first, so that a `where` goes round what follows it. */
static void add_equation(Study *study, int quantity) {
    const Level *level = study->quantities.items[quantity].level;
    Equations equations = study->model->step->equations;
    Expr *chain = NULL;
    for (int i = equations.count - 1; i >= 0; i--)
        EACH (k, equations.items[i]->entries) {
            const Equation *equation = equations.items[i];
            if (equation->entries.items[k].unknown != level) continue;
            Expr *residual = equation->entries.items[k].residual;
            study_spend(study, 20L * expr_nodes(residual, true).count);
            if (residual->depth > MOST_DEPTH) diag_bail(study->model->diag);
            residual = clear_divisors(study, study_translate(study, residual, level->half));
            study->holds_dt |= holds_step(residual, TIME_AXIS);
            if (!equation->where && !equation->otherwise && !study->model->steady)
                residual = fluxes_as_stages(study, residual);
            if (chain && equation->where) {
                Offset half = equation->entries.items[0].unknown->half;
                Expr *where = study_translate(study, equation->where, half);
                if (level->role == ROLE_NEW && !study->model->steady && has_parity(where))
                    chain = after_first_points(study, quantity, where, residual, chain);
                residual = expr_if(where, residual, chain);
                study->quantities.items[quantity].in_parts = true;
            }
            chain = residual;
            study->quantities.items[quantity].equation = equation;
        }
    study->quantities.items[quantity].residual = chain;
}

static bool reads_past(const Study *study, int quantity, int field, bool *visited) {
    if (visited[quantity]) return false;
    visited[quantity] = true;
    Exprs reads = expr_collect(study->quantities.items[quantity].residual, EXPR_READ);
    EACH (i, reads) {
        const Expr *read = reads.items[i];
        Ratio ahead = ratio_subtract(read->tag.time, study->model->fields.items[field].held);
        if (read->which == field && ahead.num <= 0) return true;
        if (study->quantities.items[read->which].eliminated &&
            reads_past(study, read->which, field, visited))
            return true;
    }
    return false;
}

static bool evolves(const Study *study, int field) {
    return !study->model->steady && study->quantities.items[field].residual &&
           reads_past(study, field, field, NEW_ARRAY(study->arena, bool, study->quantities.count));
}

/* Such a field holds, say, the last step's slope. It is no solution of any PDE, and taking it for
 * one would lose the order of the scheme. */
static bool only_stores(const Study *study, int field) {
    const Quantity *quantity = &study->quantities.items[field];
    if (study->model->steady || !quantity->residual || quantity->in_pde || evolves(study, field))
        return false;
    Exprs reads = expr_collect(quantity->residual, EXPR_READ);
    int own = 0;
    EACH (i, reads) own += reads.items[i]->which == field;
    return own == 1;
}

static void mark_needed(Study *study, int quantity) {
    Quantity *marked = &study->quantities.items[quantity];
    if (marked->needed) return;
    marked->needed = true;
    if (!marked->residual) return;
    Exprs reads = expr_collect(marked->residual, EXPR_READ);
    EACH (i, reads) mark_needed(study, reads.items[i]->which);
}

typedef struct {
    Attempt attempt;
    Study *study;
} Preparation;

static void prepare(Attempt *self) {
    Study *study = ((Preparation *)self)->study;
    const Model *model = study->model;
    for (int a = 0; a < STEP_COUNT; a++) study->step[a] = expr_leaf(study->graph, EXPR_STEP, a);
    study->step_params = params_as_steps(study->binding);
    add_levels(study);
    EACH (q, study->quantities)
        if (study->quantities.items[q].level && !study->quantities.items[q].residual)
            add_equation(study, q);
    EACH (i, model->pdes) {
        Expr *pde = study_translate(study, expr_expand(model->pdes.items[i].residual), (Offset){0});
        PUSH(study->arena, study->pdes, pde);
        Exprs reads = expr_collect(pde, EXPR_READ);
        EACH (k, reads) study->quantities.items[reads.items[k]->which].in_pde = true;
    }
    EACH (f, model->fields) study->quantities.items[f].eliminated = only_stores(study, f);
    EACH (f, model->fields) {
        const Quantity *field = &study->quantities.items[f];
        if (model->pdes.count ? field->in_pde : !field->eliminated) mark_needed(study, f);
    }
    EACH (f, model->fields) {
        Quantity *field = &study->quantities.items[f];
        field->evolves = evolves(study, f);
        if (field->needed && field->residual && !field->eliminated)
            PUSH(study->arena, study->kept, f);
    }
    if (!study->kept.count) study_give_up(study, TROUBLE_FORM, "no field depends on its own past");
}

bool study_prepare(Study *study) {
    study->model = study->binding->model;
    study->arena = study->model->arena;
    study->graph = study->model->graph;
    return study_attempt(study, &(Preparation){{prepare}, study}.attempt, study->work);
}

bool study_ties(const Study *study, int axis) {
    return study->step[axis]->kind != EXPR_STEP || study->step[axis]->which != axis;
}

Expr *study_delay(const Study *study, Expr *e, Ratio time) {
    return study->model->steady ? e : expr_at_level(e, tag_at((Ratio){-time.num, time.den}));
}
