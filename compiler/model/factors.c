/* From a block's equations to what is solved: entries that do not touch are taken apart, and a
 * product of one-axis factors becomes one equation a factor, with a stage between each two. */
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "algebra/rewrite.h"
#include "model/builder.h"

static bool is_one_axis(unsigned axes) { return !(axes & (axes - 1)); }

/* The axes along which `e`, taken at an unknown's points, reaches the equation's unknowns; -1 if it
 * holds none. */
static int axes_reached(const Equation *equation, Expr *e) {
    Entry probe = {.unknown = equation->entries.items[0].unknown, .residual = expr_expand(e)};
    Exprs reads = equation_unknown_reads(equation, &probe);
    int axes = 0;
    EACH (i, reads)
        for (int a = 0; a < MAX_AXES; a++) axes |= reads.items[i]->offset.half[a] ? 1 << a : 0;
    return reads.count ? axes : -1;
}

static unsigned operator_axes(Expr *operator_) {
    Exprs holes = expr_collect(expr_expand(operator_), EXPR_HOLE);
    unsigned axes = 0;
    EACH (i, holes)
        for (int a = 0; a < MAX_AXES; a++) axes |= holes.items[i]->offset.half[a] ? 1U << a : 0;
    return axes;
}

typedef struct {
    const Equation *equation;
    ExprSet seen, operands;
} Cut;

/* Finds what the outermost factor acts on: an operand that reaches the unknowns along other axes
 * only. */
static void find_operands(Cut *cut, Expr *e) {
    if (!(e->traits & HOLDS_APPLY) || set_find(&cut->seen, e) >= 0) return;
    set_add(&cut->seen, e);
    if (e->kind == EXPR_APPLY) {
        int inner = axes_reached(cut->equation, e->args[1]);
        unsigned outer = operator_axes(e->args[0]);
        if (inner > 0 && outer && !(outer & (unsigned)inner)) {
            set_add(&cut->operands, e->args[1]);
            return;
        }
    }
    for (int i = 0; i < e->arity; i++) find_operands(cut, e->args[i]);
}

static Equation *with_entries(Builder *builder, const Equation *like) {
    Equation *equation = NEW(builder->arena, Equation);
    *equation = *like;
    equation->entries.items = NULL;
    equation->entries.count = equation->entries.capacity = 0;
    return equation;
}

/* The operand that becomes each unknown's stage: the first that names it and is still free. */
static bool match_operands(const Equation *equation, Exprs operands, Expr **of_entry) {
    EACH (i, operands) {
        Entry probe = {.unknown = equation->entries.items[0].unknown,
                       .residual = expr_expand(operands.items[i])};
        Exprs reads = equation_unknown_reads(equation, &probe);
        int found = -1;
        for (int r = 0; r < reads.count && found < 0; r++)
            EACH (k, equation->entries)
                if (!of_entry[k] &&
                    equation->entries.items[k].unknown->field == reads.items[r]->which)
                    found = k;
        if (found < 0) return false;
        of_entry[found] = operands.items[i];
    }
    return true;
}

/* Appends the equation's factors, outermost first. False if it is not a product. */
static bool peel(Builder *builder, Block *block, Equation *equation, Equations *out) {
    if (is_one_axis(equation_axes(equation))) {
        PUSH(builder->arena, *out, equation);
        return true;
    }
    Cut cut = {.equation = equation};
    EACH (k, equation->entries) find_operands(&cut, equation->entries.items[k].written);
    Expr **operands = NEW_ARRAY(builder->arena, Expr *, equation->entries.count);
    if (cut.operands.members.count != equation->entries.count ||
        !match_operands(equation, cut.operands.members, operands))
        return false;

    Equation *outer = with_entries(builder, equation), *inner = with_entries(builder, equation);
    outer->is_written_out = true;
    ExprMap stages = {0};
    EACH (k, equation->entries) {
        Entry entry = equation->entries.items[k];
        if (!offset_equal(entry.unknown->half, equation->entries.items[0].unknown->half))
            return false;
        Level *stage = add_inner_level(builder, block, entry.unknown,
                                       arena_printf(builder->arena, "stage %d", out->count + 1));
        Expr *read = level_read(builder, stage, (Offset){{0}}),
             *written = expr_subtract(operands[k], read);
        map_put(&stages, operands[k], read);
        PUSH(builder->arena, inner->entries,
             (Entry){
                 .unknown = entry.unknown, .written = written, .residual = expr_expand(written)});
        entry.unknown = stage;
        PUSH(builder->arena, outer->entries, entry);
    }
    EACH (k, outer->entries) {
        Entry *entry = &outer->entries.items[k];
        entry->written = expr_substitute(entry->written, &stages);
        entry->residual = expr_expand(entry->written);
        if (axes_reached(equation, entry->residual) >= 0 ||
            axes_reached(outer, entry->residual) < 0)
            return false;
    }
    PUSH(builder->arena, *out, outer);
    return is_one_axis(equation_axes(outer)) && peel(builder, block, inner, out);
}

/* Whether each condition is the same all along its side, so that it commutes with the other axes'
 * factors. */
static bool conditions_commute(const Builder *builder, int field) {
    EACH (i, builder->conditions) {
        const Condition *condition = &builder->conditions.items[i];
        if (condition->field != field) continue;
        Exprs reads = expr_collect(condition->residual, EXPR_READ), own = {0};
        EACH (r, reads)
            if (reads.items[r]->which == field && tag_equal(reads.items[r]->tag, condition->level))
                PUSH(builder->arena, own, reads.items[r]);
        LinearForm form = linear_split_loosely(condition->residual, own);
        EACH (t, form.terms)
            for (int a = 0; a < MAX_AXES; a++) {
                Term term = form.terms.items[t];
                if (a != condition->axis &&
                    (term.weight->traits & 1U << a || term.variable->offset.half[a] ||
                     term.variable->derivative[a]))
                    return false;
            }
    }
    return true;
}

/* The same equation, written as a product; or NULL. */
static Equation *found_by_factoring(Builder *builder, const Equation *equation) {
    Entry entry = equation->entries.items[0];
    if (equation->entries.count > 1 || !conditions_commute(builder, entry.unknown->field))
        return NULL;
    LinearForm form =
        linear_split_loosely(entry.residual, equation_unknown_reads(equation, &entry));
    Expr *operator_ = expr_int(builder->graph, 0);
    EACH (t, form.terms)
        operator_ = expr_add(
            operator_,
            expr_multiply(form.terms.items[t].weight,
                          expr_hole(builder->graph, form.terms.items[t].variable->offset)));
    AxisFactors factors;
    if (!operator_factors(operator_, &factors)) return NULL;
    Expr *product = level_read(builder, entry.unknown, (Offset){{0}});
    for (int a = MAX_AXES - 1; a >= 0; a--)
        if (factors.along[a]) product = expr_apply(factors.along[a], product);
    Equation *factored =
        single_equation(builder, equation->span, entry.unknown,
                        expr_add(expr_multiply(factors.scale, product), form.rest));
    factored->entries.items[0].placed = entry.placed;
    return factored;
}

static bool add_factors(Builder *builder, Block *block, Equation *equation, const char *how) {
    int level_count = block->levels.count;
    Equations factors = {0};
    if (!equation || !peel(builder, block, equation, &factors)) {
        block->levels.count = level_count;
        return false;
    }
    EACH (i, factors) {
        factors.items[i]->remark =
            arena_printf(builder->arena, "factor %d of %d, %s", i + 1, factors.count, how);
        PUSH(builder->arena, block->solves, factors.items[i]);
    }
    builder->has_factored = true;
    return true;
}

static void add_solve(Builder *builder, Block *block, Equation *equation) {
    bool may_factor = builder->may_factor && !builder->model->steady && !equation->where &&
                      !equation->otherwise && equation->by == BY_DEFAULT &&
                      !is_one_axis(equation_axes(equation));
    if (may_factor && !block->method && add_factors(builder, block, equation, "as written")) return;
    if (may_factor &&
        add_factors(builder, block, found_by_factoring(builder, equation), "found by factoring"))
        return;
    PUSH(builder->arena, block->solves, equation);
}

/* Through the equation itself, or through a condition of one unknown that reads another. */
static bool entries_touch(const Builder *builder, const Equation *equation) {
    EACH (k, equation->entries) {
        const Entry *entry = &equation->entries.items[k];
        Exprs reads = equation_unknown_reads(equation, entry);
        EACH (r, reads)
            if (reads.items[r]->which != entry->unknown->field ||
                !tag_equal(reads.items[r]->tag, entry->unknown->tag))
                return true;
        EACH (c, builder->conditions) {
            if (builder->conditions.items[c].field != entry->unknown->field) continue;
            reads = expr_collect(builder->conditions.items[c].residual, EXPR_READ);
            EACH (r, reads)
                EACH (other, equation->entries)
                    if (other != k &&
                        equation->entries.items[other].unknown->field == reads.items[r]->which)
                        return true;
        }
    }
    return false;
}

/* Raises each entry's turn to that of the fields that its conditions read, or past it for a
 * reduction. False if none rose. */
static bool delay_readers(const Builder *builder, int *turns) {
    bool rose = false;
    EACH (c, builder->conditions) {
        const Condition *condition = &builder->conditions.items[c];
        Exprs nodes = expr_nodes(condition->residual, false);
        EACH (i, nodes) {
            const bool is_reduction = nodes.items[i]->kind == EXPR_REDUCE;
            if (condition->level.kind || (!is_reduction && nodes.items[i]->kind != EXPR_READ))
                continue;
            Exprs reads = expr_nodes(nodes.items[i], true);
            EACH (r, reads) {
                const Expr *read = reads.items[r];
                if (read->kind != EXPR_READ ||
                    turns[read->which] + is_reduction <= turns[condition->field])
                    continue;
                turns[condition->field] = turns[read->which] + is_reduction;
                rose = true;
            }
        }
    }
    return rose;
}

Equations reductions_first(Builder *builder, Equation *equation) {
    const int count = builder->model->fields.count;
    int *turns = NEW_ARRAY(builder->arena, int, count), rounds = 0;
    while (rounds <= count && delay_readers(builder, turns)) rounds++;
    Equations parts = {0};
    /* In a circle no order helps, and the read is refused later. */
    if (!rounds || rounds > count) PUSH(builder->arena, parts, equation);
    for (int turn = 0; rounds && rounds <= count && turn < count; turn++) {
        Equation *part = with_entries(builder, equation);
        EACH (k, equation->entries)
            if (turns[equation->entries.items[k].unknown->field] == turn)
                PUSH(builder->arena, part->entries, equation->entries.items[k]);
        if (part->entries.count) PUSH(builder->arena, parts, part);
    }
    return parts;
}

void list_solves(Builder *builder, Block *block) {
    EACH (i, block->equations) {
        Equation *equation = block->equations.items[i];
        graph_set_place(builder->graph, equation->span);
        if (equation->is_written_out) {
            Equations parts = reductions_first(builder, equation);
            EACH (p, parts) PUSH(builder->arena, block->solves, parts.items[p]);
            continue;
        }
        if (equation->entries.count == 1 || equation->where || equation->otherwise ||
            !equation_axes(equation) || entries_touch(builder, equation)) {
            add_solve(builder, block, equation);
            continue;
        }
        EACH (k, equation->entries) {
            Equation *alone = with_entries(builder, equation);
            PUSH(builder->arena, alone->entries, equation->entries.items[k]);
            add_solve(builder, block, alone);
        }
    }
    number_solves(block);
}
