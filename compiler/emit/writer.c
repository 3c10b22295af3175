/* What the parts of the output refer to: values, places and ranges. */
#include "emit/writer.h"

#include <string.h>

const char *writer_value(Writer *writer, Expr *e, const char *name) {
    int at = set_find(&writer->values, e);
    /* A tolerance that is a bare param has an entry already. */
    if (at >= 0) return writer->value_tags.items[at];
    set_add(&writer->values, e);
    const char *word =
        claim_identifier(&writer->identifiers,
                         arena_printf(writer->arena, "value_%s", c_spelling(writer->arena, name)));
    PUSH(writer->arena, writer->value_tags, word);
    return word;
}

const char *writer_place_initializer(Writer *writer, Span span) {
    const Source *source = writer->model->diag->source;
    const Position position = source_position(source, span.start);
    Text excerpt = {.arena = writer->arena};
    diag_render_excerpt(source, span, &excerpt);
    return arena_printf(writer->arena, "{%d, %d, %s}", position.line, position.column,
                        c_string(writer->arena, text_string(&excerpt)));
}

const char *writer_place(Writer *writer, Span span) {
    EACH (i, writer->place_spans)
        if (memcmp(&writer->place_spans.items[i], &span, sizeof span) == 0)
            return writer->place_names.items[i];
    const int line = source_position(writer->model->diag->source, span.start).line;
    const char *name =
        claim_identifier(&writer->identifiers, arena_printf(writer->arena, "line_%d", line));
    PUSH(writer->arena, writer->place_spans, span);
    PUSH(writer->arena, writer->place_names, name);
    put_line(&writer->places, 0, "static const FdsPlace %s = %s;", name,
             writer_place_initializer(writer, span));
    return name;
}

static void put_bound(Text *text, int bound) {
    if (bound <= LAST / 2)
        text_printf(text, "%d", bound);
    else if (bound == LAST)
        text_put(text, "LAST");
    else
        text_printf(text, "LAST %c %d", bound < LAST ? '-' : '+',
                    bound < LAST ? LAST - bound : bound - LAST);
}

const char *writer_range(const Writer *writer, Box box) {
    Text text = {.arena = writer->arena};
    for (int a = 0; a < writer->model->dims; a++) {
        text_put(&text, a ? ", {" : "{{");
        put_bound(&text, box.bound[a][0]);
        text_put(&text, ", ");
        put_bound(&text, box.bound[a][1]);
        text_put(&text, "}");
    }
    text_put(&text, "}");
    return text.bytes;
}
