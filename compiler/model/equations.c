/* What each equation of a block is solved for, and on which points.
 *
 * An equation's index runs over whole or half numbers on each axis. We try each choice, and keep
 * the one that puts every known level on its own points. What is then left unknown is what the
 * equation defines. */
#include "algebra/linear.h"
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <stdlib.h>

typedef struct {
    Builder *builder;
    Block *block;
    Span span;
    const Equation *group;  /* the last `where` equation, while its group is open */
    const Equation *before; /* the same, even if the equation in hand does not join it */
} Reader;

static bool is_of_group(const Reader *reader, const Expr *read) {
    for (int i = 0; reader->group && i < reader->group->entries.count; i++) {
        const Level *level = reader->group->entries.items[i].unknown;
        if (level->field == read->which && tag_equal(level->tag, read->tag)) return true;
    }
    return false;
}

/* On some points, at least. */
static bool is_defined(const Reader *reader, const Expr *read) {
    if (past_level(reader->builder, reader->block, read->which, read->tag)) return true;
    EACH (i, reader->block->levels) {
        const Level *level = reader->block->levels.items[i];
        if (level->field == read->which && tag_equal(level->tag, read->tag))
            return !is_of_group(reader, read);
    }
    return false;
}

static bool is_stage(const Reader *reader, const Expr *read) {
    return read->tag.kind != TAG_SLOPE &&
           !tag_equal(read->tag, next_tag(reader->builder->model, read->which)) &&
           !past_level(reader->builder, reader->block, read->which, read->tag);
}

typedef struct {
    Offset half;
    Exprs unknowns; /* a read of each level that is not known there, at its points' parity */
    int misses;
    const Expr *missed;
} Choice;

static Expr *level_key(const Expr *read, Offset half) {
    return expr_read(read->graph, read->which, read->tag,
                     parity_of(offset_add(half, read->offset)));
}

static Choice try_index(const Reader *reader, Exprs reads, Offset half, bool has_undefined) {
    const Model *model = reader->builder->model;
    Choice choice = {.half = half};
    ExprSet unknowns = {0};
    EACH (i, reads) {
        Expr *read = reads.items[i], *key = level_key(read, half);
        bool defined = is_defined(reader, read);
        if (defined && block_level_of(reader->block, read, half)) continue;
        bool fits = is_stage(reader, read)
                        ? !defined || !has_undefined
                        : offset_equal(key->offset, model->fields.items[read->which].half);
        EACH (k, unknowns.members) {
            const Expr *other = unknowns.members.items[k];
            fits &= other == key || other->which != key->which || !tag_equal(other->tag, key->tag);
        }
        if (fits)
            set_add(&unknowns, key);
        else if (!choice.misses++)
            choice.missed = read;
    }
    choice.unknowns = unknowns.members;
    return choice;
}

static int cost_of(const Model *model, Choice choice) {
    int cost = 1000 * choice.misses + 10 * choice.unknowns.count;
    for (int a = 0; a < model->dims && choice.unknowns.count; a++) {
        const Expr *first = choice.unknowns.items[0];
        cost += first->offset.half[a] != model->fields.items[first->which].half.half[a];
    }
    return cost;
}

static _Noreturn void refuse_between(const Reader *reader, const Expr *read) {
    Diagnostics *diag = reader->builder->diag;
    const Model *model = reader->builder->model;
    diag_error(diag, reader->span,
               "this equation reads `%s` between the points where it has values",
               print_as_written(model, read->which, read->tag));
    diag_note(diag, "no choice of whole or half indices puts all of its reads on their own points");
    diag_fix(diag, "`D₀x u` and `D2x u` lie on the points of u; `Dcx u` and `½(u[j−½] + u[j+½])` "
                   "lie between them");
    diag_bail(diag);
}

static Choice choose_index(const Reader *reader, Expr *residual) {
    const Model *model = reader->builder->model;
    Exprs reads = expr_collect(residual, EXPR_READ);
    bool has_undefined = false;
    EACH (i, reads) has_undefined |= !is_defined(reader, reads.items[i]);
    Choice best = {0};
    for (int bits = 0; bits < 1 << model->dims; bits++) {
        Choice choice =
            try_index(reader, reads, (Offset){{bits & 1, bits >> 1 & 1, bits >> 2}}, has_undefined);
        if (!bits || cost_of(model, choice) < cost_of(model, best)) best = choice;
    }
    if (best.misses) refuse_between(reader, best.missed);
    return best;
}

static Level *level_for(const Reader *reader, const Expr *key) {
    Level *level = find_level(reader->block, key->which, key->tag, key->offset);
    if (level) return level;
    bool is_new = tag_equal(key->tag, next_tag(reader->builder->model, key->which));
    return add_level(reader->builder, reader->block, key->which, key->tag, key->offset,
                     is_new ? ROLE_NEW : ROLE_STAGE);
}

/* Moves the index onto the unknown's points, by as little as keeps the point itself in the stencil.
 */
static void centre(Entry *entry, Offset half) {
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    for (int a = 0; a < MAX_AXES; a++) {
        int best = 0;
        bool found = false;
        EACH (i, reads) {
            Expr *key = level_key(reads.items[i], half);
            if (key != expr_read(key->graph, entry->unknown->field, entry->unknown->tag,
                                 entry->unknown->half))
                continue;
            Offset offset = offset_add(reads.items[i]->offset, entry->placed);
            bool in_line = true;
            for (int b = 0; b < a; b++) in_line &= !offset.half[b];
            int shift = -offset.half[a];
            if (!in_line ||
                (found && (abs(shift) > abs(best) || (abs(shift) == abs(best) && shift < best))))
                continue;
            best = shift;
            found = true;
        }
        entry->placed.half[a] = best;
    }
    entry->residual = expr_shift(entry->residual, entry->placed);
    entry->written = expr_shift(entry->written, entry->placed);
    if (entry->where) entry->where = expr_shift(entry->where, entry->placed);
}

void check_linear(Builder *builder, const Equation *equation, Entry *entry) {
    Exprs reads = equation_unknown_reads(equation, entry);
    LinearForm form;
    if (!linear_split(entry->residual, reads, &form))
        refuse_nonlinear(builder, equation, entry->unknown);
    if (!form.terms.count)
        diag_fail(builder->diag, equation->span, "the unknown `%s` cancels out of this equation",
                  print_for_message(builder->model, entry->unknown));
    if (form.terms.count == reads.count) return;
    entry->residual = form.rest;
    EACH (t, form.terms)
        entry->residual = expr_add(entry->residual, expr_multiply(form.terms.items[t].weight,
                                                                  form.terms.items[t].variable));
}

/* What a `where` or a reduction reads must be known by now. */
static void require_known(const Reader *reader, Expr *e, const char *what) {
    Exprs nodes = expr_nodes(e, true);
    EACH (i, nodes) {
        const Expr *read = nodes.items[i];
        if (read->kind == EXPR_READ && !is_defined(reader, read))
            diag_fail(reader->builder->diag, reader->span, "%s reads `%s`, which is not known yet",
                      what, print_as_written(reader->builder->model, read->which, read->tag));
    }
}

static bool starts_new_group(const Reader *reader, const Statement *statement) {
    if (statement->line->otherwise) return false;
    for (int k = 0; k < value_size(statement->residuals); k++) {
        Exprs reads = expr_collect(
            with_held_levels(reader->builder->model, statement->residuals.entries[k]), EXPR_READ);
        EACH (i, reads)
            if (!is_of_group(reader, reads.items[i]) && !is_defined(reader, reads.items[i]))
                return true;
    }
    return !statement->where;
}

static Expr *first_free(Exprs keys, const ExprSet *taken) {
    EACH (i, keys)
        if (set_find(taken, keys.items[i]) < 0) return keys.items[i];
    return NULL;
}

/* A constraint such as div u = 0 names only unknowns on other points, and stands for the one that
 * is left on its own. */
static Expr *constrained_by(Choice choice, Exprs unknowns, const ExprSet *taken) {
    EACH (i, choice.unknowns)
        if (offset_equal(choice.unknowns.items[i]->offset, choice.half)) return NULL;
    EACH (i, unknowns)
        if (choice.unknowns.count && offset_equal(unknowns.items[i]->offset, choice.half) &&
            set_find(taken, unknowns.items[i]) < 0)
            return unknowns.items[i];
    return NULL;
}

static void give_unknowns(const Reader *reader, Equation *equation, const Choice *choices,
                          Exprs unknowns) {
    ExprSet taken = {0};
    Expr **keys = NEW_ARRAY(reader->builder->arena, Expr *, unknowns.count);
    EACH (k, unknowns) {
        keys[k] = first_free(choices[k].unknowns, &taken);
        if (keys[k]) set_add(&taken, keys[k]);
    }
    EACH (k, unknowns) {
        Expr *key = keys[k] ? keys[k] : constrained_by(choices[k], unknowns, &taken);
        if (!key)
            diag_fail(reader->builder->diag, reader->span,
                      "entry %d names no unknown that the entries before it have left; put them in "
                      "another order",
                      k + 1);
        set_add(&taken, key);
        equation->entries.items[k].unknown = level_for(reader, key);
        centre(&equation->entries.items[k], choices[k].half);
    }
}

static Equation *equation_of(const Reader *reader, const Statement *statement) {
    Builder *builder = reader->builder;
    Equation *equation = NEW(builder->arena, Equation);
    *equation = (Equation){.span = reader->span,
                           .otherwise = statement->line->otherwise,
                           .by = statement->by,
                           .tolerance = statement->tolerance,
                           .relaxation = statement->relaxation};
    Expr *where = statement->where ? with_held_levels(builder->model, statement->where) : NULL;
    if (where) require_known(reader, where, "its `where`");

    int count = value_size(statement->residuals);
    Choice *choices = NEW_ARRAY(builder->arena, Choice, count);
    ExprSet unknowns = {0};
    for (int k = 0; k < count; k++) {
        Expr *written = with_held_levels(builder->model, statement->residuals.entries[k]),
             *residual = expr_expand(written);
        Exprs reductions = expr_collect(residual, EXPR_REDUCE);
        EACH (i, reductions)
            require_known(reader, reductions.items[i], "a value over the whole grid");
        PUSH(builder->arena, equation->entries,
             (Entry){.residual = residual, .written = written, .where = where});
        choices[k] = choose_index(reader, residual);
        EACH (i, choices[k].unknowns) set_add(&unknowns, choices[k].unknowns.items[i]);
    }
    if (!unknowns.members.count) refuse_all_known(builder, reader->block, equation, reader->before);
    if (unknowns.members.count != count) refuse_unknown_count(builder, equation, unknowns.members);
    give_unknowns(reader, equation, choices, unknowns.members);
    equation->where = equation->entries.items[0].where;
    return equation;
}

static void check_same_unknowns(const Reader *reader, const Equation *equation) {
    bool same = reader->group->entries.count == equation->entries.count;
    EACH (k, equation->entries)
        same =
            same && equation->entries.items[k].unknown == reader->group->entries.items[k].unknown;
    if (same) return;
    diag_error(reader->builder->diag, equation->span,
               "the equations of a `where` group must all define the same unknown");
    diag_note_at(
        reader->builder->diag, reader->group->span, "this one defines `%s`",
        print_for_message(reader->builder->model, reader->group->entries.items[0].unknown));
    diag_fix(
        reader->builder->diag,
        "finish one group before the next, or take the fields together: `[u, v][n+1] = … where …`");
    diag_bail(reader->builder->diag);
}

void add_equations(Builder *builder, Block *block, Statements statements) {
    Reader reader = {.builder = builder, .block = block};
    EACH (i, statements) {
        const Statement *statement = &statements.items[i];
        reader.span = statement->line->span;
        graph_set_place(builder->graph, reader.span);
        reader.before = reader.group;
        if (reader.group && starts_new_group(&reader, statement)) reader.group = NULL;
        if (statement->line->otherwise && !reader.group)
            diag_fail(builder->diag, reader.span,
                      "`otherwise` ends a group, but no equation with `where` comes before it");
        Equation *equation = equation_of(&reader, statement);
        if (reader.group) check_same_unknowns(&reader, equation);
        /* In a group, linearity depends on which points are known, and is checked with the masks.
         */
        if (!equation->where && !equation->otherwise)
            EACH (k, equation->entries)
                check_linear(builder, equation, &equation->entries.items[k]);
        reader.group = equation->where ? equation : NULL;
        PUSH(builder->arena, block->equations, equation);
    }
}
