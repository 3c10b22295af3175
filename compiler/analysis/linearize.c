/* Differentiation in forward mode, which builds on frozen values only: shifted copies of a flux
 * then share their nodes. */
#include "analysis/linearize.h"

#include "algebra/calculus.h"

typedef struct {
    Rewriter base;
    Linearizer *owner;
    Offset half;
} Freezer;

typedef struct {
    Rewriter base;
    Freezer *freezer;
    Expr *read;
} Tangent;

struct Linearizer {
    Survey *survey;
    bool ties_hold, met_state, met_tie;
    Freezer freezers[1 << MAX_AXES];
    LIST(Tangent *) tangents;
    Levels settled; /* the stages whose state is known, or is being found */
    Exprs states;
};

static Freezer *freezer_for(Linearizer *linearizer, Offset half) {
    Freezer *freezer = &linearizer->freezers[half.half[0] + 2 * half.half[1] + 4 * half.half[2]];
    freezer->half = half;
    return freezer;
}

static bool divides_by_zero(Expr *e) {
    Exprs quotients = expr_collect(e, EXPR_DIVIDE);
    EACH (i, quotients)
        if (expr_is_zero(quotients.items[i]->args[1])) return true;
    return false;
}

/* What the equation makes of a constant state as Δt → 0: the field's own value, a flux, or 0. */
static Expr *solve_for_state(Linearizer *linearizer, const Entry *entry, Expr *usual) {
    Survey *survey = linearizer->survey;
    Freezer *freezer = freezer_for(linearizer, entry->unknown->half);
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    Expr *zero = expr_int(survey->graph, 0), *weight = zero;
    ExprMap without = {0};
    EACH (i, reads) {
        if (block_level_of(survey->model->step, reads.items[i], freezer->half) != entry->unknown)
            continue;
        map_put(&without, reads.items[i], zero);
        weight = expr_add(
            weight, linearizer_weight(linearizer, entry->residual, freezer->half, reads.items[i]));
    }
    if (expr_is_zero(weight)) return usual;
    Expr *rest = rewrite(&freezer->base, expr_substitute(entry->residual, &without));
    Expr *state = expr_divide(expr_negate(rest), weight);
    if (expr_same(state, usual)) return usual;
    state = expr_replace(state, survey_dt(survey), zero);
    return divides_by_zero(state) || expr_same(state, usual) ? usual : state;
}

static Expr *state_of(Freezer *freezer, Expr *read) {
    Linearizer *linearizer = freezer->owner;
    Survey *survey = linearizer->survey;
    const Block *block = survey->model->step;
    Expr *usual = expr_read(survey->graph, read->which, (Tag){.time = {0, 1}}, (Offset){0});
    Level *level = block_level_of(block, read, freezer->half);
    linearizer->met_state = true;
    if (!level || level->role != ROLE_STAGE) return usual;
    EACH (i, linearizer->settled)
        if (linearizer->settled.items[i] == level) return linearizer->states.items[i];
    int place = linearizer->settled.count;
    PUSH(survey->arena, linearizer->settled, level);
    PUSH(survey->arena, linearizer->states, usual);
    EACH (e, block->equations) {
        const Equation *equation = block->equations.items[e];
        EACH (i, equation->entries) {
            if (equation->entries.items[i].unknown != level || equation->where) continue;
            Expr *state = solve_for_state(linearizer, &equation->entries.items[i], usual);
            linearizer->states.items[place] = state;
        }
    }
    return linearizer->states.items[place];
}

static Expr *truth(Graph *graph, bool holds) {
    return expr_condition(EXPR_LESS, expr_int(graph, 0), expr_int(graph, holds));
}

static bool is_tie(Freezer *freezer, Expr *a, Expr *b) {
    if (!((a->traits | b->traits) & HOLDS_READ)) return false;
    bool tied = expr_same(rewrite(&freezer->base, a), rewrite(&freezer->base, b));
    freezer->owner->met_tie |= tied;
    return tied;
}

static bool is_time_shift(const Expr *e) {
    if (e->kind == EXPR_MULTIPLY && e->args[0]->kind == EXPR_NUMBER) e = e->args[1];
    return e->kind == EXPR_STEP && e->which == TIME_AXIS;
}

static Expr *freeze_sum(Rewriter *self, Expr *e) {
    Expr *first = rewrite(self, e->args[0]);
    if (first->kind == EXPR_COORDINATE && first->which == TIME_AXIS && is_time_shift(e->args[1]))
        return first;
    Expr *sum = rewrite_arguments(self, e);
    return expr_is_zero(sum) ? expr_int(e->graph, 0) : sum;
}

static Expr *freeze(Rewriter *self, Expr *e) {
    Freezer *freezer = (Freezer *)self;
    bool ties_hold = freezer->owner->ties_hold;
    if (!(e->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ))) return e;
    switch (e->kind) {
    case EXPR_READ: return state_of(freezer, e);
    case EXPR_REDUCE: freezer->owner->met_state |= (e->traits & HOLDS_READ) != 0; return e;
    case EXPR_ADD:
    case EXPR_SUBTRACT: return freeze_sum(self, e);
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_EQUAL:
        return is_tie(freezer, e->args[0], e->args[1]) ? truth(e->graph, ties_hold) : NULL;
    case EXPR_CALL:
        if (e->which != FUNCTION_SIGN || !is_tie(freezer, e->args[0], expr_int(e->graph, 0)))
            return NULL;
        return expr_int(e->graph, ties_hold ? 1 : -1);
    default:
        if (e->arity) return NULL;
        Expr here = *e;
        here.offset = (Offset){0};
        return expr_like(here);
    }
}

/* The tangent through one argument of a call or a power, by the algebra's own rules. */
static Expr *through_argument(Tangent *tangent, Expr *e, int argument, Expr *slope) {
    if (expr_is_int(slope, 0)) return slope;
    Expr *args[3] = {e->args[0], e->args[1], NULL};
    Expr *stand_in = args[argument] = expr_symbol(e->graph, "argument");
    if (e->arity > 1 && args[1 - argument]->kind != EXPR_NUMBER)
        args[1 - argument] = expr_symbol(e->graph, "other");
    ExprMap back = {0};
    for (int i = 0; i < e->arity; i++) map_put(&back, args[i], e->args[i]);
    Expr *outer = expr_substitute(expr_partial(expr_rebuild(e, args), stand_in), &back);
    return expr_multiply(rewrite(&tangent->freezer->base, outer), slope);
}

static Expr *times_frozen(Tangent *tangent, Expr *slope, Expr *e) {
    if (expr_is_int(slope, 0)) return slope;
    return expr_multiply(slope, rewrite(&tangent->freezer->base, e));
}

static Expr *choose(Tangent *tangent, Expr *condition, Expr *then, Expr *otherwise) {
    if (then == otherwise) return then;
    return expr_if(rewrite(&tangent->freezer->base, condition), then, otherwise);
}

static Expr *differentiate(Rewriter *self, Expr *e) {
    Tangent *tangent = (Tangent *)self;
    if (!(e->traits & HOLDS_READ) || !e->arity || e->kind == EXPR_REDUCE)
        return expr_int(e->graph, e == tangent->read);
    Expr *a = e->args[0], *b = e->args[1];
    if (e->kind == EXPR_IF) {
        Expr *then = rewrite(self, b);
        return choose(tangent, a, then, rewrite(self, e->args[2]));
    }
    Expr *da = rewrite(self, a), *db = e->arity > 1 ? rewrite(self, b) : expr_int(e->graph, 0);
    if (expr_is_int(da, 0) && expr_is_int(db, 0)) return da;
    if (e->kind == EXPR_CALL && e->which == FUNCTION_MIN)
        return choose(tangent, expr_condition(EXPR_LESS, a, b), da, db);
    if (e->kind == EXPR_CALL && e->which == FUNCTION_MAX)
        return choose(tangent, expr_condition(EXPR_LESS, b, a), da, db);
    Expr *first = NULL;
    switch (e->kind) {
    case EXPR_NAMED: return da;
    case EXPR_ADD: return expr_add(da, db);
    case EXPR_SUBTRACT: return expr_subtract(da, db);
    case EXPR_NEGATE: return expr_negate(da);
    case EXPR_MULTIPLY:
        first = times_frozen(tangent, da, b);
        return expr_add(first, times_frozen(tangent, db, a));
    case EXPR_DIVIDE:
        first = expr_subtract(da, times_frozen(tangent, db, e));
        return expr_divide(first, rewrite(&tangent->freezer->base, b));
    default:
        first = through_argument(tangent, e, 0, da);
        return expr_add(first, through_argument(tangent, e, 1, db));
    }
}

Linearizer *linearizer_new(Survey *survey, bool ties_hold) {
    Linearizer *linearizer = NEW(survey->arena, Linearizer);
    linearizer->survey = survey;
    linearizer->ties_hold = ties_hold;
    for (int i = 0; i < COUNT_OF(linearizer->freezers); i++)
        linearizer->freezers[i] = (Freezer){.base.visit = freeze, .owner = linearizer};
    return linearizer;
}

Expr *linearizer_weight(Linearizer *linearizer, Expr *residual, Offset half, Expr *read) {
    Freezer *freezer = freezer_for(linearizer, half);
    Tangent *tangent = NULL;
    EACH (i, linearizer->tangents) {
        Tangent *known = linearizer->tangents.items[i];
        if (known->read == read && known->freezer == freezer) tangent = known;
    }
    if (!tangent) {
        tangent = NEW(linearizer->survey->arena, Tangent);
        *tangent = (Tangent){.base.visit = differentiate, .freezer = freezer, .read = read};
        PUSH(linearizer->survey->arena, linearizer->tangents, tangent);
    }
    return rewrite(&tangent->base, residual);
}

bool linearizer_met_state(const Linearizer *linearizer) { return linearizer->met_state; }
bool linearizer_met_tie(const Linearizer *linearizer) { return linearizer->met_tie; }
