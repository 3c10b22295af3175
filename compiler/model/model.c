/* Builds a model: the declarations first, then the blocks. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

enum { MOST_FIELDS = 64, MOST_EQUATIONS = 256 };

/* Goes on after an error, so that one run reports as many as it can. */
#define ATTEMPT(builder, statement)                                                                \
    do {                                                                                           \
        bool ok_;                                                                                  \
        DIAG_TRY((builder)->diag, ok_, statement);                                                 \
        (void)ok_;                                                                                 \
    } while (0)

static void stop_at_errors(const Builder *builder) {
    if (diag_count(builder->diag, SEVERITY_ERROR)) diag_bail(builder->diag);
}

static void check_outline(Diagnostics *diag, const Tree *tree) {
    const Span top = {0, 0};
    if (!tree->grids.count) {
        diag_error(diag, top, "the file has no grid");
        diag_fix(diag, "add a line such as `grid x in [0, 1], cells 100`");
    }
    if (!tree->fields.count) {
        diag_error(diag, top, "the file has no field");
        diag_fix(diag, "add a line such as `field u`");
    }
    if (tree->grids.count > MAX_AXES)
        diag_error(diag, tree->grids.items[MAX_AXES].span, "a grid has at most three axes");
    if (tree->times.count > 1)
        diag_error(diag, tree->times.items[1].span, "a file has only one `time` line");
    if (tree->fields.count > MOST_FIELDS)
        diag_error(diag, tree->fields.items[MOST_FIELDS].name->span, "a file has at most %d fields",
                   MOST_FIELDS);

    static const char *const keywords[] = {"step", "start", "solve"};
    int counts[3] = {0};
    EACH (i, tree->blocks) {
        const BlockLines *block = &tree->blocks.items[i];
        if (counts[block->kind]++)
            diag_error(diag, block->span, "a file has only one `%s` block", keywords[block->kind]);
        else if (block->kind == BLOCK_SOLVE && tree->times.count)
            diag_error(
                diag, block->span,
                "`solve` is for a steady problem, but the file has a `time` line; write `step`");
        else if (block->kind != BLOCK_SOLVE && !tree->times.count)
            diag_error(diag, block->span,
                       "`%s` needs a line such as `time t in [0, 1], steps 100`; a steady problem "
                       "has `solve`",
                       keywords[block->kind]);
        if (block->equations.count > MOST_EQUATIONS)
            diag_error(diag, block->span, "a block has at most %d equations", MOST_EQUATIONS);
    }
    if (!counts[BLOCK_STEP] && !counts[BLOCK_SOLVE])
        diag_error(diag, top, "the file has no scheme: add `%s { … }`",
                   tree->times.count ? "step" : "solve");
}

static void read_let(Builder *builder, const Declaration *let) {
    if (!let->arguments.count)
        let_value(&builder->scope, scope_find(&builder->scope, let->name->text), NULL,
                  let->name->span);
}

static void add_statement(Builder *builder, Script *script, const EquationLine *line) {
    Statement statement = read_statement(builder, line, script->lines->by);
    PUSH(builder->arena, script->statements, statement);
}

static void read_declarations(Builder *builder, Script scripts[2]) {
    Model *model = builder->model;
    const Tree *tree = model->tree;
    declare_names(builder);
    stop_at_errors(builder);
    for (volatile int i = 0; i < tree->params.count; i++)
        ATTEMPT(builder, define_param(builder, i));
    for (volatile int i = 0; i < tree->fields.count; i++)
        ATTEMPT(builder, define_field(builder, i));
    for (volatile int i = 0; i < tree->lets.count; i++)
        ATTEMPT(builder, read_let(builder, &tree->lets.items[i]));
    for (volatile int i = 0; i < model->dims; i++)
        ATTEMPT(builder, define_axis(builder, i, &tree->grids.items[i]));
    if (!model->steady) ATTEMPT(builder, define_axis(builder, TIME_AXIS, &tree->times.items[0]));
    for (volatile int i = 0; i < tree->initials.count; i++)
        ATTEMPT(builder, define_formula(builder, &tree->initials.items[i], false));
    for (volatile int i = 0; i < tree->exacts.count; i++)
        ATTEMPT(builder, define_formula(builder, &tree->exacts.items[i], true));
    for (volatile int i = 0; i < tree->pdes.count; i++)
        ATTEMPT(builder, define_pde(builder, &tree->pdes.items[i]));

    volatile bool has_sides = true;
    for (int a = 0; a < model->dims; a++) has_sides &= model->axes[a].to != NULL;
    for (volatile int i = 0; i < tree->ats.count && has_sides; i++)
        ATTEMPT(builder, define_conditions(builder, i));
    for (volatile int b = 0; b < tree->blocks.count; b++) {
        Script *volatile script = &scripts[tree->blocks.items[b].kind == BLOCK_START];
        script->lines = &tree->blocks.items[b];
        for (volatile int i = 0; i < script->lines->equations.count; i++)
            ATTEMPT(builder, add_statement(builder, script, &script->lines->equations.items[i]));
    }
    stop_at_errors(builder);
    order_definitions(builder);
    resolve_initial_values(builder);
    stop_at_errors(builder);
}

static Block *initial_block(Builder *builder) {
    const Model *model = builder->model;
    Block *block = NEW(builder->arena, Block);
    Equation *equation = NEW(builder->arena, Equation);
    block->span = equation->span = model->fields.items[0].initial
                                       ? model->fields.items[0].initial_span
                                       : model->fields.items[0].span;
    equation->is_written_out = true;
    EACH (f, model->fields) {
        const Field *field = &model->fields.items[f];
        Level *level = add_level(builder, block, f, held_tag(model, f), field->half, ROLE_NEW);
        if (model->steady) level->name = field->name;
        Expr *value = field->initial ? expr_at_level(field->initial, level->tag)
                                     : expr_int(builder->graph, 0);
        Expr *residual = expr_subtract(level_read(builder, level, (Offset){{0}}), value);
        PUSH(builder->arena, equation->entries,
             (Entry){.unknown = level, .residual = residual, .written = residual});
    }
    PUSH(builder->arena, block->equations, equation);
    block->solves = reductions_first(builder, equation);
    number_solves(block);
    return block;
}

/* Levels that only a condition, the time step or `until` reads. */
static void add_past_levels(Builder *builder, Block *block, Expr *e) {
    Exprs nodes = e ? expr_nodes(e, true) : (Exprs){0};
    EACH (i, nodes)
        if (nodes.items[i]->kind == EXPR_READ)
            past_level(builder, block, nodes.items[i]->which, nodes.items[i]->tag);
}

static Block *block_of(Builder *builder, const Script *script) {
    const Model *model = builder->model;
    Block *block = NEW(builder->arena, Block);
    block->span = script->lines->span;
    EACH (f, model->fields) past_level(builder, block, f, held_tag(model, f));
    if (script->lines->by)
        add_method_of_lines(builder, block, script->lines->by, script->statements);
    else
        add_equations(builder, block, script->statements);
    EACH (f, model->fields)
        if (!find_level(block, f, next_tag(model, f), model->fields.items[f].half)) {
            diag_error(builder->diag, block->span, "no equation of this block gives `%s`",
                       print_level(model, f, next_tag(model, f)));
            note_staggering(model, f);
        }
    stop_at_errors(builder);
    if (script->lines->kind != BLOCK_START)
        EACH (i, builder->conditions)
            add_past_levels(builder, block, builder->conditions.items[i].residual);
    add_past_levels(builder, block, model->until);
    add_past_levels(builder, block, model->axes[TIME_AXIS].step);
    return block;
}

static const Level *oldest_level(const Block *block) {
    const Level *oldest = block->levels.items[0];
    EACH (i, block->levels)
        if (block->levels.items[i]->age > oldest->age) oldest = block->levels.items[i];
    return oldest;
}

static void check_start(Builder *builder, const BlockLines *start) {
    Model *model = builder->model;
    const Level *oldest = oldest_level(model->step);
    if (oldest->age && model->step_varies)
        diag_fail(builder->diag, model->step->span,
                  "this step reads `%s`, so it needs a fixed time step, and this file's varies",
                  oldest->name);
    if (model->earlier_time.end && model->step_varies)
        diag_fail(builder->diag, model->earlier_time,
                  "this is taken at an earlier time, so it needs a fixed time step, and this "
                  "file's varies");
    if (oldest->age && !start) {
        diag_error(builder->diag, model->step->span,
                   "this step reads `%s`, which the first step does not have", oldest->name);
        diag_fix(builder->diag,
                 "add a `start { … }` block that makes `%s` from the level held alone",
                 print_level(model, oldest->field, next_tag(model, oldest->field)));
        diag_bail(builder->diag);
    }
    if (!start) return;
    if (oldest_level(model->start)->age)
        diag_fail(builder->diag, start->span,
                  "`start` reads `%s`, which the first step does not have",
                  oldest_level(model->start)->name);
    model->start_steps = expr_int(builder->graph, oldest->age);
    if (start->steps) {
        Expr *count = elaborate_scalar(&builder->scope, start->steps);
        if (count->traits &
            ~(unsigned)(HOLDS_PARAM | HOLDS_NAME | (model->step_varies ? 0 : HOLDS_DT)))
            diag_fail(builder->diag, start->steps->span, "a count must be a constant");
        Expr *whole = expr_condition(EXPR_EQUAL, expr_call(FUNCTION_FLOOR, count, NULL), count);
        require(builder, start->steps->span,
                expr_condition(EXPR_AND, whole,
                               expr_condition(EXPR_LESS_EQUAL, model->start_steps, count)),
                "`start` is taken %s times, but this must be a whole number, and at least %s",
                count, model->start_steps);
        model->start_steps = count;
    } else if (!oldest->age) {
        diag_error(
            builder->diag, start->span,
            "this `start` would never be taken, since `step` reads no level before the one held");
        diag_fix(builder->diag,
                 "to take it for the first step all the same, write `start steps 1 { … }`");
        diag_bail(builder->diag);
    }
}

/* Both blocks hand on every level that a later step will read. */
static void keep_history(Builder *builder) {
    Model *model = builder->model;
    EACH (i, model->step->levels) {
        const Level *level = model->step->levels.items[i];
        Field *field = &model->fields.items[level->field];
        if (level->age > field->history) field->history = level->age;
    }
    EACH (f, model->fields)
        for (int age = 1; age <= model->fields.items[f].history; age++) {
            Tag tag = tag_at(ratio_subtract(model->fields.items[f].held, (Ratio){age, 1}));
            past_level(builder, model->step, f, tag);
            past_level(builder, model->start, f, tag);
        }
}

static bool has_level(const Block *block, int field, Tag tag) {
    for (int i = 0; block && i < block->levels.count; i++)
        if (block->levels.items[i]->field == field && tag_equal(block->levels.items[i]->tag, tag))
            return true;
    return false;
}

static void check_condition_levels(Builder *builder) {
    const Model *model = builder->model;
    EACH (i, builder->conditions) {
        const Condition *condition = &builder->conditions.items[i];
        if (condition->level.kind && !has_level(model->step, condition->field, condition->level) &&
            !has_level(model->start, condition->field, condition->level))
            diag_fail(builder->diag, condition->span,
                      "this condition is for `%s`, which no equation defines",
                      print_level(model, condition->field, condition->level));
    }
}

static void build_blocks(Builder *builder, const Script scripts[2]) {
    Model *model = builder->model;
    builder->inner_count = 0;
    model->initial = initial_block(builder);
    model->step = block_of(builder, &scripts[0]);
    model->start = scripts[1].lines ? block_of(builder, &scripts[1]) : NULL;
    check_start(builder, scripts[1].lines);
    keep_history(builder);
    check_condition_levels(builder);

    Block *blocks[] = {model->step, model->start};
    for (int b = 0; b < COUNT_OF(blocks) && blocks[b]; b++) {
        list_solves(builder, blocks[b]);
        set_field_rules(builder, blocks[b]);
        settle_stages(builder, blocks[b]);
        mask_regions(builder, blocks[b]);
        place_equations(builder, blocks[b]);
    }
    set_field_rules(builder, model->initial);
    place_equations(builder, model->initial);
    trim_to_needs(builder);
}

/* Two things may ask for boundary values that the file does not give, and are then done without:
 * taking a product one factor at a time, and serving grids so small that their sides meet. */
static void build_with_fallbacks(Builder *builder, const Script scripts[2]) {
    const int diagnostics = builder->diag->all.count,
              requirements = builder->model->requirements.count;
    for (volatile int attempt = 0;; attempt++) {
        bool ok;
        builder->serves_any_size = attempt % 2 == 0;
        builder->may_factor = attempt < 2;
        DIAG_TRY(builder->diag, ok, build_blocks(builder, scripts));
        if (ok) return;
        if (attempt == 3 || (attempt == 1 && !builder->has_factored)) diag_bail(builder->diag);
        builder->diag->all.count = diagnostics;
        builder->model->requirements.count = requirements;
    }
}

static void warn_of_stage(Builder *builder, const Block *block, const Level *stage) {
    Span span = block->solves.items[stage->position]->span;
    if (!stage->needs.count) diag_warning(builder->diag, span, "nothing reads `%s`", stage->name);
    for (int i = 0; i < stage->rules.count && stage->tag.kind == TAG_STAR; i++) {
        const Rule *rule = &stage->rules.items[i];
        if (rule->origin != ORIGIN_FIELD || !(rule->residual->traits & HOLDS_TIME)) continue;
        diag_warning(
            builder->diag, span,
            "`%s` has no time of its own, so it takes the moving data on %s at the end of the step",
            stage->name, print_side(builder->model, rule->axis, rule->end));
        diag_fix(builder->diag,
                 "if it stands for another time, name it so, as `%s`, or write `at %s: %s = …`",
                 print_level(builder->model, stage->field, tag_at((Ratio){1, 2})),
                 print_side(builder->model, rule->axis, rule->end), stage->name);
        return;
    }
}

static void build(Builder *builder) {
    Model *model = builder->model;
    Script scripts[2] = {0};
    read_declarations(builder, scripts);

    build_with_fallbacks(builder, scripts);
    model->identity = identity_of(builder, scripts);
    const Block *blocks[] = {model->step, model->start};
    for (int b = 0; b < COUNT_OF(blocks) && blocks[b]; b++)
        EACH (i, blocks[b]->levels) {
            const Level *level = blocks[b]->levels.items[i];
            if (level->role == ROLE_STAGE && level->tag.kind <= TAG_STAR)
                warn_of_stage(builder, blocks[b], level);
        }
}

Model *model_build(Diagnostics *diag, const Tree *tree) {
    check_outline(diag, tree);
    if (diag_count(diag, SEVERITY_ERROR)) return NULL;
    Model *model = NEW(diag->arena, Model);
    *model = (Model){.arena = diag->arena,
                     .diag = diag,
                     .tree = tree,
                     .dims = tree->grids.count,
                     .steady = !tree->times.count};
    model->graph = graph_new(diag, model->dims);
    Builder builder = {.model = model,
                       .arena = model->arena,
                       .diag = diag,
                       .graph = model->graph,
                       .scope = {.model = model}};
    bool ok;
    graph_set_frugal(model->graph, true);
    DIAG_TRY(diag, ok, build(&builder));
    graph_set_frugal(model->graph, false);
    if (ok) return model;
    model_free(model);
    return NULL;
}

void model_free(Model *model) { graph_free(model->graph); }
