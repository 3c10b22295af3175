/* `where` groups. Each equation of a group gets a level of its own, which it defines where its mask
 * holds and copies from the level before elsewhere. So a group is a chain of ordinary equations on
 * the whole grid. */
#include "algebra/linear.h"
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

static const Offset here = {{0}};

typedef enum { NO, MAYBE, YES } Truth;

/* `parities` has bit a set if the index of axis a, time included, is odd. */
static Truth parity_truth(Expr *test, unsigned parities, Offset half) {
    LinearForm form;
    Ratio sum;
    if (!linear_split(test->args[0], expr_collect(test->args[0], EXPR_INDEX), &form) ||
        !expr_as_ratio(form.rest, &sum))
        return MAYBE;
    EACH (t, form.terms) {
        const Expr *index = form.terms.items[t].variable;
        Ratio weight;
        if (!expr_as_ratio(form.terms.items[t].weight, &weight) || weight.den != 1) return MAYBE;
        long halves = 2L * (parities >> index->which & 1);
        if (index->which != TIME_AXIS)
            halves += half.half[index->which] + index->offset.half[index->which];
        sum = ratio_add(sum, ratio_of(weight.num * halves % 4, 2));
    }
    return sum.den == 1 && (sum.num & 1) == (test->kind == EXPR_ODD) ? YES : NO;
}

typedef struct {
    unsigned parities;
    Offset half;
    ExprSet seen;
    LIST(Truth) truths;
} Parities;

static Truth truth_of(Parities *at, Expr *e) {
    int known = set_find(&at->seen, e);
    if (known >= 0) return at->truths.items[known];
    Truth truth = MAYBE;
    if (e->kind == EXPR_EVEN || e->kind == EXPR_ODD)
        truth = parity_truth(e, at->parities, at->half);
    if (e->kind == EXPR_NOT) truth = (Truth)(YES - truth_of(at, e->args[0]));
    if (e->kind == EXPR_AND || e->kind == EXPR_OR) {
        Truth a = truth_of(at, e->args[0]), b = truth_of(at, e->args[1]);
        truth = (a < b) == (e->kind == EXPR_AND) ? a : b;
    }
    set_add(&at->seen, e);
    PUSH(graph_arena(e->graph), at->truths, truth);
    return truth;
}

/* Whether `claim` holds at every point of the mask, as far as parities tell. */
static bool follows(Expr *mask, Expr *claim, Offset half) {
    for (unsigned parities = 0; parities < 1U << (TIME_AXIS + 1); parities++) {
        Parities at = {.parities = parities, .half = half};
        if (truth_of(&at, mask) != NO && truth_of(&at, claim) != YES) return false;
    }
    return true;
}

/* Whether a boundary point or ghost depends only on points of its own colour. */
static bool rules_keep_parity(const Block *block, const Level *level) {
    EACH (i, level->rules) {
        Exprs reads = expr_collect(level->rules.items[i].residual, EXPR_READ);
        EACH (r, reads)
            for (int a = 0; a < MAX_AXES; a++)
                if (block_level_of(block, reads.items[r], level->half) == level &&
                    reads.items[r]->offset.half[a] % 4)
                    return false;
    }
    return true;
}

static void require_even_counts(Builder *builder, const Equation *equation) {
    Exprs nodes = expr_nodes(equation->where, false);
    EACH (i, nodes)
        for (int a = 0; a < builder->model->dims; a++) {
            Expr *test = nodes.items[i], *cells = expr_leaf(builder->graph, EXPR_CELLS, a);
            if ((test->kind != EXPR_EVEN && test->kind != EXPR_ODD) ||
                !builder->model->axes[a].periodic)
                continue;
            Offset half = equation->entries.items[0].unknown->half;
            if (parity_truth(test, 0, half) == parity_truth(test, 1U << a, half)) continue;
            require(builder, equation->span, expr_condition(EXPR_EVEN, cells, NULL),
                    arena_printf(builder->arena,
                                 "even and odd points must alternate round the periodic axis `%s`, "
                                 "which needs an even count of cells, not %%s",
                                 builder->model->axes[a].name),
                    cells, NULL);
        }
}

static Expr *negation(Expr *a) { return expr_condition(EXPR_NOT, a, NULL); }
static Expr *both(Expr *a, Expr *b) { return a && b ? expr_condition(EXPR_AND, a, b) : a ? a : b; }

/* One unknown of a group, as its equations are taken. */
typedef struct {
    Level *whole, *before, *now;
    Expr *earlier; /* holds where an equation before this one does; NULL for the first */
    Expr *mask;
    Expr *so_far; /* earlier or mask; NULL if that is everywhere */
} Part;

static void guard_against_later(Builder *builder, Equation *masked, const Part *reader,
                                const Part *part, const Expr *read) {
    Expr *is_later = negation(expr_shift(part->so_far, read->offset));
    const char *message = arena_printf(
        builder->arena,
        "this equation reads `%s` at a point that a later equation of its group defines",
        part->whole->name);
    if (follows(reader->mask, is_later, reader->whole->half))
        diag_fail(builder->diag, masked->span, "%s", message);
    if (follows(reader->mask, negation(is_later), reader->whole->half)) return;
    /* Until the equation is placed, the box holds the read's offset. */
    Box offset = box_read(part->whole, read, reader->whole->half, (Box){{{0}}});
    PUSH(builder->arena, masked->guards,
         (Guard){offset, reader->whole->half, both(reader->mask, is_later), message});
}

static Expr *masked_residual(Builder *builder, const Block *block, Equation *masked,
                             const Entry *entry, const Part *parts, int k) {
    const Part *own = &parts[k];
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    ExprMap levels = {0};
    EACH (r, reads)
        for (int p = 0; p < masked->entries.count; p++) {
            Expr *read = reads.items[r];
            const Part *part = &parts[p];
            if (block_level_of(block, read, own->whole->half) != part->whole) continue;
            bool is_known =
                part->earlier && rules_keep_parity(block, part->whole) &&
                follows(own->mask, expr_shift(part->earlier, read->offset), own->whole->half);
            map_put(&levels, read,
                    level_read(builder, is_known ? part->before : part->now, read->offset));
            if (!is_known && part->so_far && !offset_is_zero(read->offset))
                guard_against_later(builder, masked, own, part, read);
        }
    Expr *copied =
        own->before ? level_read(builder, own->before, here) : expr_int(builder->graph, 0);
    if (masked->by && masked->entries.count == 1) {
        const Level *held =
            find_level(block, own->whole->field, held_tag(builder->model, own->whole->field),
                       own->whole->half);
        masked->guess =
            expr_if(own->mask, held ? level_read(builder, held, here) : expr_int(builder->graph, 0),
                    copied);
    }
    return expr_if(own->mask, expr_substitute(entry->residual, &levels),
                   expr_subtract(level_read(builder, own->now, here), copied));
}

static void guard_against_gaps(Builder *builder, Equation *masked, const Part *part) {
    static const char message[] =
        "this group leaves points undefined; end it with an equation and `otherwise`";
    for (unsigned parities = 0; parities < 1U << (TIME_AXIS + 1); parities++)
        if (truth_of(&(Parities){.parities = parities, .half = part->whole->half}, part->so_far) ==
            NO)
            diag_fail(builder->diag, masked->span, "%s", message);
    PUSH(builder->arena, masked->guards,
         (Guard){
             .half = part->whole->half, .condition = negation(part->so_far), .message = message});
}

static void begin_part(Builder *builder, Block *block, Part *part, const Entry *entry, int number,
                       bool is_last) {
    part->whole = entry->unknown;
    part->before = part->now;
    part->earlier = part->so_far;
    part->mask = both(part->earlier ? negation(part->earlier) : NULL, entry->where);
    part->so_far = entry->where && part->earlier
                       ? expr_condition(EXPR_OR, part->earlier, entry->where)
                       : entry->where;
    part->now = is_last ? part->whole
                        : add_inner_level(builder, block, part->whole,
                                          arena_printf(builder->arena, "part %d", number));
}

static void copy_rules(Builder *builder, const Part *parts, int count, int k) {
    EACH (i, parts[k].whole->rules) {
        Rule rule = parts[k].whole->rules.items[i];
        for (int p = 0; p < count; p++) {
            rule.residual =
                with_level(parts[p].whole, parts[p].now, rule.residual, parts[k].whole->half);
            if (rule.fallback)
                rule.fallback =
                    with_level(parts[p].whole, parts[p].now, rule.fallback, parts[k].whole->half);
        }
        PUSH(builder->arena, parts[k].now->rules, rule);
    }
}

static Equation *masked_equation(Builder *builder, Block *block, const Equation *equation,
                                 Part *parts, int number, bool is_last) {
    const int count = equation->entries.count;
    Equation *masked = NEW(builder->arena, Equation);
    *masked = *equation;
    masked->entries.items = NEW_ARRAY(builder->arena, Entry, count);
    if (equation->where) require_even_counts(builder, equation);
    for (int k = 0; k < count; k++)
        begin_part(builder, block, &parts[k], &equation->entries.items[k], number, is_last);
    for (int k = 0; k < count; k++) {
        Expr *residual =
            masked_residual(builder, block, masked, &equation->entries.items[k], parts, k);
        masked->entries.items[k] = (Entry){.unknown = parts[k].now,
                                           .residual = residual,
                                           .written = residual,
                                           .where = parts[k].mask};
        if (!is_last) copy_rules(builder, parts, count, k);
        if (is_last && parts[k].so_far) guard_against_gaps(builder, masked, &parts[k]);
    }
    for (int k = 0; k < count; k++) {
        /* Outside its mask an entry is a copy, so the unknown cancelling inside it would pass
         * unseen. */
        Entry inside = masked->entries.items[k];
        if (inside.residual->kind == EXPR_IF) inside.residual = inside.residual->args[1];
        check_linear(builder, masked, &inside);
    }
    return masked;
}

void mask_regions(Builder *builder, Block *block) {
    Part *parts = NULL;
    int number = 0;
    EACH (i, block->solves) {
        const Equation *equation = block->solves.items[i];
        if (!equation->where && !equation->otherwise) continue;
        graph_set_place(builder->graph, equation->span);
        if (!number) parts = NEW_ARRAY(builder->arena, Part, equation->entries.count);
        bool is_last = equation->entries.items[0].unknown->position == i;
        block->solves.items[i] =
            masked_equation(builder, block, equation, parts, ++number, is_last);
        if (is_last) number = 0;
    }
    number_solves(block);
}
