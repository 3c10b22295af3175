#include "analysis/footprint.h"

#include "algebra/linear.h"
#include "algebra/tidy.h"

static bool is_unknown(const Equation *equation, const Expr *read) {
    EACH (i, equation->entries) {
        const Level *level = equation->entries.items[i].unknown;
        if (level->field == read->which && tag_equal(level->tag, read->tag)) return true;
    }
    return false;
}

static bool comes_before(const FootprintLevel *a, const FootprintLevel *b) {
    if (a->is_unknown != b->is_unknown) return a->is_unknown;
    if ((a->tag.kind == TAG_TIME) != (b->tag.kind == TAG_TIME)) return b->tag.kind == TAG_TIME;
    int later = ratio_subtract(a->tag.time, b->tag.time).num;
    return later ? later > 0 : a->tag.number > b->tag.number;
}

static FootprintLevel *level_of(Footprint *footprint, const Equation *equation, const Expr *read) {
    EACH (i, footprint->levels) {
        FootprintLevel *level = &footprint->levels.items[i];
        if (level->field == read->which && tag_equal(level->tag, read->tag)) return level;
    }
    FootprintLevel level = {read->which, read->tag, is_unknown(equation, read), {0}};
    PUSH(graph_arena(read->graph), footprint->levels, level);
    FootprintLevel *at = &footprint->levels.items[footprint->levels.count - 1];
    for (; at > footprint->levels.items && comes_before(&level, at - 1); at--) at[0] = at[-1];
    *at = level;
    return at;
}

static bool is_before(Offset a, Offset b) {
    for (int axis = 0; axis < MAX_AXES; axis++)
        if (a.half[axis] != b.half[axis]) return a.half[axis] < b.half[axis];
    return false;
}

static void add_point(Footprint *footprint, const Equation *equation, Expr *read, Expr *weight) {
    FootprintLevel *level = level_of(footprint, equation, read);
    PUSH(graph_arena(read->graph), level->points, (FootprintPoint){0});
    FootprintPoint *at = &level->points.items[level->points.count - 1];
    for (; at > level->points.items && is_before(read->offset, at[-1].read->offset); at--)
        at[0] = at[-1];
    *at = (FootprintPoint){read, weight ? expr_tidy(weight) : NULL};
    footprint->point_count++;
}

/* The reads in the parts that are not linear. Unknowns are not among them if their weights merely
 * hold known levels. */
static ExprSet entangled_reads(const Equation *equation, Expr *residual, LinearForm form) {
    Exprs all = expr_collect(residual, EXPR_READ), unknowns = {0};
    EACH (i, all)
        if (is_unknown(equation, all.items[i]))
            PUSH(graph_arena(residual->graph), unknowns, all.items[i]);
    bool have_weights = linear_split(residual, unknowns, &(LinearForm){0});
    ExprSet entangled = {0};
    EACH (i, form.terms) {
        if (form.terms.items[i].variable->kind == EXPR_READ) continue;
        Exprs reads = expr_collect(form.terms.items[i].variable, EXPR_READ);
        EACH (k, reads)
            if (!have_weights || !is_unknown(equation, reads.items[k]))
                set_add(&entangled, reads.items[k]);
    }
    return entangled;
}

Footprint footprint_of(const Equation *equation, const Entry *entry) {
    Exprs reads = expr_collect(entry->residual, EXPR_READ), others = {0};
    LinearForm form;
    Footprint footprint = {.linear = linear_split(entry->residual, reads, &form)};
    footprint.has_source = !expr_is_zero(form.rest);
    if (!footprint.linear) {
        ExprSet entangled = entangled_reads(equation, entry->residual, form);
        EACH (i, reads) {
            if (set_find(&entangled, reads.items[i]) >= 0)
                add_point(&footprint, equation, reads.items[i], NULL);
            else
                PUSH(graph_arena(entry->residual->graph), others, reads.items[i]);
        }
        form = linear_split_loosely(entry->residual, others);
    }
    int unknown_points = footprint.levels.count && footprint.levels.items[0].is_unknown;
    EACH (i, form.terms) {
        Term term = form.terms.items[i];
        if (term.variable->kind != EXPR_READ) continue;
        add_point(&footprint, equation, term.variable, term.weight);
        if (is_unknown(equation, term.variable))
            footprint.only_weight = unknown_points++ ? NULL : term.weight;
    }
    return footprint;
}

Expr *taylor_share(const Expr *read, const Expr *derivative, Ratio time, Offset place) {
    Expr *share = expr_int(read->graph, read->which == derivative->which);
    for (int axis = 0; axis <= TIME_AXIS; axis++) {
        Ratio shift = axis == TIME_AXIS ? ratio_subtract(read->tag.time, time)
                                        : ratio_of(read->offset.half[axis] - place.half[axis], 2);
        for (int k = 1; k <= derivative->derivative[axis]; k++)
            share = expr_multiply(share, expr_ratio(read->graph, shift.num, (long)shift.den * k));
    }
    return share;
}
