#include "analysis/footprint.h"

#include "algebra/linear.h"
#include "algebra/polynomial.h"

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
    *at = (FootprintPoint){read, weight ? expr_simplify(weight) : NULL};
    footprint->point_count++;
}

Footprint footprint_of(const Equation *equation, const Entry *entry) {
    Exprs reads = expr_collect(entry->residual, EXPR_READ), unknowns = {0};
    LinearForm form;
    Footprint footprint = {.linear = linear_split(entry->residual, reads, &form)};
    footprint.has_source = !expr_is_zero(form.rest);
    if (!footprint.linear) {
        EACH (i, reads) {
            if (is_unknown(equation, reads.items[i]))
                PUSH(graph_arena(entry->residual->graph), unknowns, reads.items[i]);
            else
                add_point(&footprint, equation, reads.items[i], NULL);
        }
        form = linear_split_loosely(entry->residual, unknowns);
    }
    int unknown_points = 0;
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
