/* A number for what a file says, by which a checkpoint knows its scheme.
 *
 * Checkpoints outlive releases, so this is taken from the statements before any pass has changed
 * them, and neither it nor the fingerprints under it may change. */
#include "algebra/rewrite.h"
#include "model/builder.h"

static void take(uint64_t *hash, uint64_t word) {
    *hash = (*hash ^ word) * 0x9fb21c651e98df25U;
    *hash ^= *hash >> 29;
}

static void take_text(uint64_t *hash, const char *text) {
    for (const char *c = text; c && *c; c++) take(hash, (unsigned char)*c);
    take(hash, 0);
}

static void take_expr(uint64_t *hash, Expr *e) {
    take(hash, e ? expr_expand(e)->fingerprint + 1 : 0);
}

static void take_declarations(uint64_t *hash, const Model *model) {
    EACH (i, model->params) take_text(hash, model->params.items[i].name);
    EACH (i, model->files) take_text(hash, model->files.items[i].path);
    for (const Axis *axis = model->axes; axis <= model->axes + TIME_AXIS; axis++) {
        take(hash, axis->periodic + 2U * axis->centred[0] + 4U * axis->centred[1]);
        Expr *parts[] = {axis->from, axis->to, axis->count, axis->step};
        for (int i = 0; i < COUNT_OF(parts); i++) take_expr(hash, parts[i]);
    }
    take_expr(hash, model->until);
    EACH (i, model->fields) {
        const Field *field = &model->fields.items[i];
        take_text(hash, field->name);
        take_expr(hash, expr_read(model->graph, i, tag_at(field->held), field->half));
        take_expr(hash, field->initial);
    }
}

uint64_t identity_of(const Builder *builder, const Script scripts[2]) {
    uint64_t hash = 1;
    take_declarations(&hash, builder->model);
    EACH (i, builder->conditions) {
        const Condition *condition = &builder->conditions.items[i];
        const int place = condition->side_is_named + 2 * condition->end + 4 * condition->axis +
                          16 * condition->order;
        take(&hash, (uint64_t)place);
        take_expr(&hash, condition->residual);
    }
    take_expr(&hash, builder->model->start_steps);
    for (const Script *script = scripts; script < scripts + 2 && script->lines; script++) {
        take_text(&hash, script->lines->by ? script->lines->by->text : NULL);
        EACH (i, script->statements) {
            const Statement *statement = &script->statements.items[i];
            for (int k = 0; k < value_size(statement->residuals); k++)
                take_expr(&hash, statement->residuals.entries[k]);
            take_expr(&hash, statement->where);
        }
    }
    return hash;
}
