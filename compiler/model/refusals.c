/* Why a step cannot be carried out, told in the file's own terms, with the likeliest mend. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <limits.h>

static const char *held_name(const Model *model, int field) {
    return print_level(model, field, held_tag(model, field));
}

static const char *next_name(const Model *model, int field) {
    return print_level(model, field, next_tag(model, field));
}

void note_staggering(const Model *model, int field) {
    if (model->fields.items[field].held.num)
        diag_note(model->diag, "as `%s` is declared, a step goes from `%s` to `%s`",
                  model->fields.items[field].name, held_name(model, field),
                  next_name(model, field));
}

/* Of the levels that the equation reads, the one that the block defined last; NULL if all are past.
 */
static const Level *latest_read(const Block *block, Exprs reads) {
    for (int i = block->levels.count - 1; i >= 0; i--) {
        const Level *level = block->levels.items[i];
        EACH (r, reads)
            if (level->role != ROLE_PAST && level->field == reads.items[r]->which &&
                tag_equal(level->tag, reads.items[r]->tag))
                return level;
    }
    return NULL;
}

void refuse_all_known(Builder *builder, const Block *block, const Equation *equation,
                      const Equation *open) {
    const Model *model = builder->model;
    Diagnostics *diag = builder->diag;
    diag_error(diag, equation->span,
               "this equation has nothing to solve for: all of its levels are known already");
    Exprs reads = expr_collect(equation->entries.items[0].residual, EXPR_READ);
    const Level *given = latest_read(block, reads);
    const Name *n = scope_find(&builder->scope, "n");
    const int field = reads.count ? reads.items[0]->which : 0;
    if (given && open && open->entries.items[0].unknown == given) {
        diag_fix(diag, "to give the rest of `%s`, end this line with `otherwise`",
                 print_for_message(model, given));
    } else if (given) {
        diag_note(diag, "an earlier equation gives `%s`, and a level is given only once",
                  print_for_message(model, given));
        if (!block->method)
            diag_fix(diag, "give each value a name of its own: the stages are `[*]`, `[**]`, "
                           "`[*3]` and so on");
    } else if (!model->steady && !model->axes[TIME_AXIS].index && n && n->kind == NAME_INDEX) {
        diag_note(diag, "`n` is the index of `%s` in this file", model->axes[n->which].name);
        diag_fix(diag, "name another for time, as in `time %s[m] in …`",
                 model->axes[TIME_AXIS].name);
    } else if (!model->steady) {
        diag_fix(diag, "a step gives `%s`; `%s`, or `%s` alone, is the level held",
                 next_name(model, field), held_name(model, field), model->fields.items[field].name);
    }
    diag_bail(diag);
}

void refuse_unknown_count(Builder *builder, const Equation *equation, Exprs unknowns) {
    const Model *model = builder->model;
    const int entries = equation->entries.count;
    Text names = {.arena = model->arena};
    EACH (i, unknowns)
        text_printf(&names, "%s`%s`",
                    !i                        ? ""
                    : i == unknowns.count - 1 ? " and "
                                              : ", ",
                    print_as_written(model, unknowns.items[i]->which, unknowns.items[i]->tag));
    diag_error(model->diag, equation->span, "this is %d equation%s for %d unknown%s: %s", entries,
               entries == 1 ? "" : "s", unknowns.count, unknowns.count == 1 ? "" : "s",
               text_string(&names));
    EACH (i, unknowns) {
        const Expr *read = unknowns.items[i];
        const Ratio ahead = ratio_subtract(read->tag.time, model->fields.items[read->which].held);
        if (read->tag.kind != TAG_TIME || ahead.num == ahead.den) continue;
        note_staggering(model, read->which);
        if (ahead.num > ahead.den)
            diag_note(model->diag,
                      "the newest level of a step is `%s`; count older ones back from there",
                      next_name(model, read->which));
    }
    if (unknowns.count > entries)
        diag_fix(model->diag,
                 "equations are taken in order: define a level before it is read, or solve for "
                 "several in one vector equation");
    diag_bail(model->diag);
}

void refuse_nonlinear(Builder *builder, const Equation *equation, const Level *unknown) {
    const Model *model = builder->model;
    const char *name = print_for_message(model, unknown);
    diag_error(model->diag, equation->span, "this equation is not linear in its unknown `%s`",
               name);
    if (model->steady)
        diag_fix(model->diag,
                 "iterate instead: lag a factor in a `step`, and end the `time` line with "
                 "`until maxof(abs(u[n+1] − u[n])) < 1e-10`");
    else if (unknown->tag.kind != TAG_SLOPE)
        diag_fix(
            model->diag,
            "lag a factor: write `%s %s` for `%s²`, or take coefficients from an earlier stage",
            held_name(model, unknown->field), name, name);
    diag_bail(model->diag);
}

void refuse_unknown_level(Builder *builder, const Block *block, const Expr *read, Span span,
                          int position) {
    const Model *model = builder->model;
    const char *name = print_as_written(model, read->which, read->tag);
    bool comes_later = false;
    EACH (i, block->levels) {
        const Level *level = block->levels.items[i];
        if (level->field != read->which || !tag_equal(level->tag, read->tag)) continue;
        comes_later = level->position > position;
        if (comes_later) continue;
        diag_error(model->diag, span, "this reads `%s` between the points where it has values",
                   name);
        diag_fix(model->diag, "take a mean such as `½(u[j−½] + u[j+½])`, or give each field a "
                              "`maxof` or `integral` of its own");
        diag_bail(model->diag);
    }
    diag_error(model->diag, span, "this reads `%s`, which is not known yet when it is needed",
               name);
    if (!comes_later) diag_note(model->diag, "no equation gives `%s`", name);
    if (comes_later && position >= 0)
        diag_fix(model->diag,
                 "put that level's equation first, or solve for both in one vector equation");
    if (!model->steady && block != model->initial)
        diag_fix(model->diag, "write `%s` for the level held", held_name(model, read->which));
    diag_bail(model->diag);
}

typedef struct {
    int axis, end;
} Side;

/* The side beyond whose open points the whole part lies, and of those the one least covered. */
static Side side_of(const Model *model, const Level *level, Box part) {
    Side side = {0, 0};
    int most = INT_MIN;
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2; end++) {
            int outward = end ? 1 : -1,
                beyond = (part.bound[a][end] - level->reach.bound[a][end]) * outward;
            if ((part.bound[a][!end] - level->open.bound[a][end]) * outward <= 0 || beyond <= most)
                continue;
            side = (Side){a, end};
            most = beyond;
        }
    return side;
}

/* Whether another field's equation makes the read at a point on the side that a value could set. */
static bool is_read_from_boundary(const Model *model, const Level *level, const Level *reader,
                                  Side side) {
    return reader && reader->field != level->field && reader->role != ROLE_STAGE &&
           reader->half.half[side.axis] == model->axes[side.axis].centred[side.end] &&
           reader->open.bound[side.axis][side.end] ==
               model_points(model, reader->half).bound[side.axis][side.end];
}

static void suggest_condition(Builder *builder, const Level *level, Need need, Side at, int depth) {
    const Model *model = builder->model;
    Diagnostics *diag = model->diag;
    const char *side = print_side(model, at.axis, at.end),
               *field = model->fields.items[level->field].name;
    const bool has_rules = rules_on_side(builder, level, at.axis, at.end).count;
    if (need.is_reduced && depth > 0) {
        diag_fix(diag,
                 "a value over the whole grid takes in the sides; `Dc%s` stays between the points",
                 model->axes[at.axis].name);
    } else if (level->role == ROLE_STAGE && !level->stands_for_field &&
               level->tag.kind != TAG_SLOPE) {
        diag_note(diag,
                  "`%s` does not stand for `%s` itself, so it does not take that field's condition",
                  level->name, field);
        diag_fix(diag, "give it one: `at %s: %s = …`", side, level->name);
    } else if (has_rules && depth > 0) {
        diag_fix(
            diag,
            "a stencil this wide needs one more condition there, as in `at %s: %s = …, %s_%s = …`",
            side, field, field, model->axes[at.axis].name);
    } else if (!has_rules && !model->steady &&
               conditions_on(builder, level->field, next_tag(model, level->field), at.axis, at.end)
                   .count) {
        diag_note(diag, "the condition there is for `%s` alone", next_name(model, level->field));
        diag_fix(diag, "add one without a time index for the other levels, as in `at %s: %s%s = …`",
                 side, field, depth > 0 ? "_n" : "");
    } else {
        diag_fix(diag, "add a condition, as in `at %s: %s = 0`, or make the axis `periodic`", side,
                 field);
    }
    if (is_read_from_boundary(model, level, need.reader, at))
        diag_fix(diag, "or keep the equation off that side with a value: `at %s: %s = …`", side,
                 model->fields.items[need.reader->field].name);
}

void refuse_uncovered(Builder *builder, const Level *level, Need need, Box part) {
    const Model *model = builder->model;
    const Side at = side_of(model, level, part);
    const int outward = at.end ? 1 : -1,
              depth = (part.bound[at.axis][at.end] -
                       model_points(model, level->half).bound[at.axis][at.end]) *
                      outward;
    const char *index = print_index(model, at.axis);
    diag_error(model->diag, need.span, "this reads `%s` %s %s, where no condition gives it a value",
               need.name, depth > 0 ? "beyond" : "at", print_side(model, at.axis, at.end));
    if (depth)
        diag_note(model->diag, "it is read at %s%s, where %s is the outermost point", index,
                  print_shift(model->arena, ratio_of(depth * outward, 1)), index);
    suggest_condition(builder, level, need, at, depth);
    diag_bail(model->diag);
}
