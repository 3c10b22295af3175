/* The file as a whole: the scheme's loops first, for whoever reads it, and the bookkeeping last. */
#include "emit/emit.h"

#include "emit/writer.h"
#include "model/print.h"

#include <inttypes.h>

static void name_things(Writer *writer) {
    const Plan *plan = writer->plan;
    static const char *const own[] = {"define_values", "check_values", "begin_step",
                                      "scheme",        "stride_0",     "stride_1",
                                      "value_count",   "array_count"};
    for (int i = 0; i < COUNT_OF(own); i++) claim_identifier(&writer->identifiers, own[i]);
    for (int a = 0; a < writer->model->dims; a++)
        writer->indices[a] = claim_identifier(&writer->identifiers, print_index(writer->model, a));
    writer->array_words = NEW_ARRAY(writer->arena, const char *, plan->arrays.count);
    writer->array_tags = NEW_ARRAY(writer->arena, const char *, plan->arrays.count);
    Identifiers words = {.graph = writer->model->graph};
    EACH (i, plan->arrays) {
        const Array *array = &plan->arrays.items[i];
        if (array->kind == ARRAY_NUMBER) continue;
        writer->array_words[i] = claim_identifier(
            &words, array->stem ? array->stem : describe_value(plan, array->formula));
        writer->array_tags[i] = claim_identifier(
            &writer->identifiers, arena_printf(writer->arena, "array_%s", writer->array_words[i]));
    }
    declare_values(writer);
}

typedef const char *ItemText(const Writer *writer, int i);

static const char *joined(const Writer *writer, int count, ItemText *item) {
    Text text = {.arena = writer->arena};
    for (int i = 0; i < count; i++) text_printf(&text, "%s%s", i ? ", " : "", item(writer, i));
    return text_string(&text);
}

static const char *truth(bool value) { return value ? "true" : "false"; }
static const char *index_item(const Writer *writer, int a) { return writer->indices[a]; }
static const char *value_item(const Writer *writer, int i) { return writer->value_tags.items[i]; }
static const char *axis_item(const Writer *writer, int a) {
    return c_string(writer->arena, writer->model->axes[a].name);
}
static const char *param_item(const Writer *writer, int i) {
    return c_string(writer->arena, writer->model->params.items[i].name);
}
static const char *field_item(const Writer *writer, int i) {
    return c_string(writer->arena, writer->model->fields.items[i].name);
}

static void write_macros(const Writer *writer, Text *out) {
    const int dims = writer->model->dims;
    const char *const *index = writer->indices, *indices = joined(writer, dims, index_item);
    put_line(out, 0, "#define PI 3.14159265358979323846");
    put_line(out, 0, "#define LAST FDS_LAST // an axis's last whole index");
    if (dims > 1) put_comment(out, 0, "Where a point lies in an array.");
    if (dims == 2) {
        put_line(out, 0, "#define STRIDES const ptrdiff_t stride_0 = frame->grid->stride[0]");
        put_line(out, 0, "#define AT(%s) ((%s) * stride_0 + (%s))", indices, index[0], index[1]);
    } else if (dims == 3) {
        put_line(out, 0,
                 "#define STRIDES const ptrdiff_t stride_0 = frame->grid->stride[0], stride_1 = "
                 "frame->grid->stride[1]");
        put_line(out, 0, "#define AT(%s) ((%s) * stride_0 + (%s) * stride_1 + (%s))", indices,
                 index[0], index[1], index[2]);
    }
    if (!writer->uses_in_box) return;
    const char *place = arena_printf(writer->arena, "(%s) - box.lo[0]", index[0]);
    for (int a = 1; a < dims; a++)
        place = arena_printf(writer->arena,
                             "(%s) * (box.hi[%d] - box.lo[%d]) + \\\n    (%s) - box.lo[%d]", place,
                             a, a, index[a], a);
    put_comment(out, 0, "And where it lies among the points of a box.");
    put_line(out, 0, "#define IN_BOX(%s) (%s)", indices, place);
}

static void write_head(const Writer *writer, Text *out, EmitOptions options) {
    const Plan *plan = writer->plan;
    put_comment(out, 0, "The %s solver for %s, written by fdsc.",
                plan->is_plain ? "plain" : "tuned", options.file);
    put_comment(out, 0,
                "Each function loops over the box of points that it is given. The programs list "
                "them in order, and the runtime shares the boxes among threads.");
    text_put(out, "\n#include \"engine/scheme.h\"\n");
    if (writer->model->files.count) put_line(out, 0, "#include \"data/load.h\"");
    if (!options.symbol)
        put_line(out, 0, "#include \"%s/main.h\"", plan->on_ranks ? "ranks" : "shell");
    text_put(out, "\n");
    write_macros(writer, out);
    text_put(out, "\nenum {\n");
    EACH (i, plan->arrays)
        if (plan->arrays.items[i].kind != ARRAY_NUMBER)
            put_line(out, 1, "%s,", writer->array_tags[i]);
    text_put(out, "    array_count\n};\n\n");
    put_line(out, 0, "enum { %s, value_count };",
             joined(writer, writer->value_tags.count, value_item));
}

static void describe_names(Writer *writer, Text *out, EmitOptions options) {
    const Model *model = writer->model;
    put_line(out, 1, ".names = {");
    put_line(out, 2, ".file = %s, .folder = %s,", c_string(writer->arena, options.file),
             c_string(writer->arena, model->files.count ? options.folder : ""));
    put_line(out, 2, ".identity = UINT64_C(0x%016" PRIx64 "),", model->identity);
    put_line(out, 2, ".dims = %d, .axes = {%s}, .time = %s,", model->dims,
             joined(writer, model->dims, axis_item),
             model->steady ? "NULL" : axis_item(writer, TIME_AXIS));
    if (model->params.count)
        put_line(out, 2, ".param_count = %d, .params = (const char *const[]){%s},",
                 model->params.count, joined(writer, model->params.count, param_item));
    put_line(out, 2, ".field_count = %d, .fields = (const char *const[]){%s},", model->fields.count,
             joined(writer, model->fields.count, field_item));
    put_line(out, 1, "},");
    Text places = {.arena = writer->arena};
    EACH (i, model->params)
        text_printf(&places, "%s&%s", i ? ", " : "",
                    writer_place(writer, model->params.items[i].span));
    if (places.length)
        put_line(out, 1, ".param_places = (const FdsPlace *const[]){%s},", places.bytes);
    if (model->step_varies)
        put_line(out, 1, ".step_varies = true, .time_place = &%s,",
                 writer_place(writer, model->axes[TIME_AXIS].span));
}

static void describe_grid(const Writer *writer, Text *out) {
    const Plan *plan = writer->plan;
    for (int a = 0; a < writer->model->dims; a++) {
        const Axis *axis = &writer->model->axes[a];
        put_line(out, 1,
                 ".periodic[%d] = %s, .centred[%d] = {%s, %s}, .halo[%d] = %d, .depth[%d] = %d,", a,
                 truth(axis->periodic), a, truth(axis->centred[0]), truth(axis->centred[1]), a,
                 plan->halo[a], a, plan->depth[a]);
        if (plan->table_reach[a])
            put_line(out, 1, ".table_reach[%d] = %d,", a, plan->table_reach[a]);
        if (plan->reads_half_points[a] || plan->reads_index[a])
            put_line(out, 1, ".reads_half_points[%d] = %s, .reads_index[%d] = %s,", a,
                     truth(plan->reads_half_points[a]), a, truth(plan->reads_index[a]));
    }
    put_line(out, 1, ".is_plain = %s, .aligned_index = %d,", truth(plan->is_plain),
             plan->aligned_index);
    put_line(out, 1, ".value_count = value_count, .array_count = array_count, .buffer_count = %d,",
             plan->buffer_count);
}

static void describe_fields(Writer *writer, Text *out) {
    const Model *model = writer->model;
    put_line(out, 1, ".fields = (const FdsField[]){");
    EACH (f, model->fields) {
        const Field *field = &model->fields.items[f];
        put_line(out, 2, "{.half = {%s, %s, %s}, .held = %d.0 / %d, .history = %d, .extent = %s,",
                 truth(field->half.half[0]), truth(field->half.half[1]), truth(field->half.half[2]),
                 field->held.num, field->held.den, field->history,
                 writer_range(writer, plan_field_extent(writer->plan, f)));
        if (field->exact) {
            const char *program = write_program(writer, writer->plan->exact[f]);
            put_line(out, 2, " .exact = &%s, .exact_place = &%s,", program,
                     writer_place(writer, field->exact_span));
        }
        put_line(out, 2, " .initial_place = &%s},",
                 writer_place(writer, field->initial ? field->initial_span : field->span));
    }
    put_line(out, 1, "},");
}

static void describe_arrays(Writer *writer, Text *out) {
    Text tables = {.arena = writer->arena}, data = {.arena = writer->arena};
    int table_count = 0, data_count = 0;
    EACH (i, writer->plan->arrays) {
        const Array *array = &writer->plan->arrays.items[i];
        const DataFile *file =
            array->kind == ARRAY_DATA ? &writer->model->files.items[array->file] : NULL;
        if (file)
            put_line(&data, 2, "{%s, %s, &%s},", writer->array_tags[i],
                     c_string(writer->arena, file->path), writer_place(writer, file->span));
        if (array->formula)
            put_line(
                &tables, 2,
                "{.array = %s, .axes = %u, .depends = %u, .moves = %s, .range = %s, .kernel = %s},",
                writer->array_tags[i], array->traits & VARIES_IN_SPACE,
                array->formula->traits & VARIES_IN_SPACE, truth(array->traits & HOLDS_TIME),
                writer_range(writer, array->box), write_table(writer, i));
        table_count += array->formula != NULL;
        data_count += file != NULL;
    }
    if (table_count)
        text_printf(out, "    .table_count = %d, .tables = (const FdsTable[]){\n%s    },\n",
                    table_count, tables.bytes);
    if (data_count)
        text_printf(
            out, "    .load = fds_load, .data_count = %d, .data = (const FdsData[]){\n%s    },\n",
            data_count, data.bytes);
}

static void describe_programs(Writer *writer, Text *out) {
    const Plan *plan = writer->plan;
    put_line(out, 1, ".step = &%s,", write_program(writer, plan->step));
    if (plan->start) {
        const char *program = write_program(writer, plan->start);
        put_line(out, 1, ".start = &%s, .start_steps = %s,", program,
                 write_formula(writer, "start_steps", "How many steps the start takes.",
                               writer->model->start_steps));
    }
    if (plan->clock) put_line(out, 1, ".clock = &%s,", write_program(writer, plan->clock));
    put_line(out, 1, ".initial = &%s,", write_program(writer, plan->initial));
}

static void write_file(Text *out, const Plan *plan, EmitOptions options) {
    Arena *arena = plan->arena;
    Writer writer = {.plan = plan,
                     .model = plan->model,
                     .arena = arena,
                     .identifiers = {.graph = plan->model->graph},
                     .places = {.arena = arena},
                     .functions = {.arena = arena}};
    Text scheme = {.arena = arena};
    name_things(&writer);
    describe_names(&writer, &scheme, options);
    describe_programs(&writer, &scheme);
    describe_fields(&writer, &scheme);
    describe_arrays(&writer, &scheme);
    describe_grid(&writer, &scheme);
    write_constants(&writer);
    put_line(&scheme, 1, ".define = define_values, .check = check_values, .begin = begin_step,");

    write_head(&writer, out, options);
    if (writer.place_names.count) {
        Text names = {.arena = arena};
        EACH (i, writer.place_names)
            text_printf(&names, "%s%s", i ? ", " : "", writer.place_names.items[i]);
        text_put(out, "\n");
        put_comment(out, 0, "Places in the .fds file, for messages; their text is at the end.");
        put_line(out, 0, "static const FdsPlace %s;", names.bytes);
    }
    text_printf(out, "%s\n%s\n", text_string(&writer.functions), text_string(&writer.places));
    text_printf(out, "%sconst FdsScheme %s = {\n%s};\n", options.symbol ? "" : "static ",
                options.symbol ? options.symbol : "scheme", scheme.bytes);
    if (!options.symbol)
        text_printf(
            out, "\nint main(int argc, char **argv) { return fds_main%s(&scheme, argc, argv); }\n",
            plan->on_ranks ? "_on_ranks" : "");
}

bool emit_solver(Text *out, const Plan *plan, EmitOptions options) {
    bool ok;
    DIAG_TRY(plan->model->diag, ok, write_file(out, plan, options));
    return ok;
}
