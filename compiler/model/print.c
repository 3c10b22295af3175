#include "model/print.h"

#include "algebra/calculus.h"
#include "model/let_use.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST = 600 };

typedef enum {
    LOOSE_OR,
    LOOSE_AND,
    LOOSE_NOT,
    LOOSE_COMPARE,
    SUM,
    QUOTIENT,
    PRODUCT,
    POWER,
    ATOM
} Tightness;

typedef struct {
    const Model *model;
    Text out;
} Printer;

static const char *fraction_sign(Ratio r) {
    static const struct {
        int num, den;
        const char *sign;
    } signs[] = {{1, 2, "½"}, {1, 3, "⅓"}, {2, 3, "⅔"}, {1, 4, "¼"},
                 {3, 4, "¾"}, {1, 6, "⅙"}, {1, 8, "⅛"}};
    for (int i = 0; i < COUNT_OF(signs); i++)
        if (signs[i].num == abs(r.num) && signs[i].den == r.den) return signs[i].sign;
    return NULL;
}

const char *print_shift(Arena *arena, Ratio shift) {
    if (!shift.num) return "";
    const char *sign = shift.num < 0 ? "−" : "+";
    if (fraction_sign(shift)) return arena_printf(arena, "%s%s", sign, fraction_sign(shift));
    if (shift.den == 1) return arena_printf(arena, "%s%d", sign, abs(shift.num));
    return arena_printf(arena, "%s%d/%d", sign, abs(shift.num), shift.den);
}

static bool is_taken(const Model *model, const char *name) {
    for (int a = 0; a <= TIME_AXIS; a++) {
        const Axis *axis = &model->axes[a];
        if ((axis->index && !strcmp(axis->index, name)) ||
            (axis->name && !strcmp(axis->name, name)))
            return true;
    }
    return false;
}

const char *print_index(const Model *model, int axis) {
    if (model->axes[axis].index) return model->axes[axis].index;
    if (axis == TIME_AXIS) return "n";
    static const char *const names[] = {"j", "k", "l", "m", "p", "q", "r", "s", "i", "o", "w"};
    int earlier = 0;
    for (int a = 0; a < axis; a++) earlier += !model->axes[a].index;
    for (int i = 0; i < COUNT_OF(names); i++)
        if (!is_taken(model, names[i]) && !earlier--) return names[i];
    return "i";
}

const char *print_side(const Model *model, int axis, int end) {
    return arena_printf(model->arena, "%s = %s", model->axes[axis].name,
                        model->axes[axis].end_text[end]);
}

/* NULL if there is no tag. */
static const char *tag_text(const Model *model, Tag tag) {
    Arena *arena = model->arena;
    switch (tag.kind) {
    case TAG_NONE: return NULL;
    case TAG_TIME:
        return arena_printf(arena, "%s%s", print_index(model, TIME_AXIS),
                            print_shift(arena, tag.time));
    case TAG_STAR:
        return tag.number <= 3 ? arena_printf(arena, "%.*s", tag.number, "***")
                               : arena_printf(arena, "*%d", tag.number);
    case TAG_STAGE: return arena_printf(arena, "stage %d", tag.number);
    case TAG_SLOPE: return arena_printf(arena, "slope %d", tag.number);
    default: return arena_printf(arena, "inner %d", tag.number);
    }
}

static const char *indices(const Model *model, Tag tag, Offset offset) {
    Text text = {.arena = model->arena};
    if (tag.kind) text_printf(&text, "[%s", tag_text(model, tag));
    for (int a = 0; a < model->dims; a++)
        if (offset.half[a])
            text_printf(&text, "%s%s%s", text.length ? ", " : "[", print_index(model, a),
                        print_shift(model->arena, ratio_of(offset.half[a], 2)));
    if (text.length) text_put(&text, "]");
    return text_string(&text);
}

const char *print_level(const Model *model, int field, Tag tag) {
    return arena_printf(model->arena, "%s%s", model->fields.items[field].name,
                        indices(model, tag, (Offset){{0}}));
}

const char *print_as_written(const Model *model, int field, Tag tag) {
    const char *name = model->fields.items[field].name;
    if (tag.kind == TAG_SLOPE)
        return arena_printf(model->arena, "%s_%s", name, model->axes[TIME_AXIS].name);
    return tag.kind == TAG_STAGE ? name : print_level(model, field, tag);
}

const char *print_for_message(const Model *model, const Level *level) {
    return level->tag.kind == TAG_INNER ? level->name
                                        : print_as_written(model, level->field, level->tag);
}

/* Without its sign. */
static const char *number_text(Arena *arena, const Expr *e) {
    Ratio r;
    bool is_small = expr_as_ratio(e, &r);
    if (is_small && fraction_sign(r)) return fraction_sign(r);
    if (is_small && (r.den < 10 ? r.den % 5 : 1000000 % r.den) && r.den > 1)
        return arena_printf(arena, "%d/%d", abs(r.num), r.den);
    double value = number_to_double(e->number);
    return text_number(arena, value < 0 ? -value : value);
}

/* NULL if the name does not say what the node is, as for a call of a let with arguments. */
static const char *let_text(const Model *model, Expr *e) {
    LetUse use;
    if (let_named(model, e->name) == e) return e->name;
    Expr *expanded = expr_expand(e);
    if (expanded->kind != EXPR_NAMED || !let_use_of(model, expanded, &use)) return NULL;
    return arena_printf(model->arena, "%s%s", e->name, indices(model, use.tag, use.offset));
}

static const char *read_text(const Model *model, const Expr *e) {
    Text text = {.arena = model->arena};
    text_put(&text, model->fields.items[e->which].name);
    if (e->traits & HOLDS_DERIVATIVE) text_put(&text, "_");
    for (int a = 0; a <= TIME_AXIS; a++)
        for (int i = 0; i < e->derivative[a]; i++) text_put(&text, model->axes[a].name);
    text_put(&text, indices(model, e->tag, e->offset));
    return text_string(&text);
}

static const char *leaf_text(const Model *model, const Expr *e) {
    Arena *arena = model->arena;
    const char *at = indices(model, (Tag){0}, e->offset);
    switch (e->kind) {
    case EXPR_NUMBER:
        return arena_printf(arena, "%s%s", fmpq_sgn(e->number) < 0 ? "−" : "",
                            number_text(arena, e));
    case EXPR_PI: return "π";
    case EXPR_PARAM: return model->params.items[e->which].name;
    case EXPR_STEP: return arena_printf(arena, "Δ%s", model->axes[e->which].name);
    case EXPR_CELLS:
        return e->which == TIME_AXIS ? "steps"
                                     : arena_printf(arena, "N%s", model->axes[e->which].name);
    case EXPR_COORDINATE: return arena_printf(arena, "%s%s", model->axes[e->which].name, at);
    case EXPR_INDEX: return arena_printf(arena, "%s%s", print_index(model, e->which), at);
    case EXPR_READ: return read_text(model, e);
    case EXPR_LOAD:
        return arena_printf(arena, "load(\"%s\")%s", model->files.items[e->which].path, at);
    case EXPR_HOLE: return arena_printf(arena, "(·)%s", at);
    default: return arena_printf(arena, "%s%s", e->name ? e->name : "stored", at);
    }
}

static Tightness tightness_of(const Model *model, const Expr *e) {
    switch (e->kind) {
    case EXPR_NUMBER:
        if (fmpq_sgn(e->number) < 0) return SUM;
        return strchr(number_text(model->arena, e), '/') ? QUOTIENT : ATOM;
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE: return SUM;
    case EXPR_DIVIDE: return QUOTIENT;
    case EXPR_MULTIPLY: return PRODUCT;
    case EXPR_POWER: return POWER;
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
    case EXPR_EQUAL: return LOOSE_COMPARE;
    case EXPR_NOT: return LOOSE_NOT;
    case EXPR_AND: return LOOSE_AND;
    case EXPR_OR: return LOOSE_OR;
    default: return ATOM;
    }
}

static void put(Printer *printer, Expr *e, Tightness needed);

static void put_infix(Printer *printer, Expr *e, Tightness left, const char *sign,
                      Tightness right) {
    put(printer, e->args[0], left);
    text_put(&printer->out, sign);
    put(printer, e->args[1], right);
}

static void put_call(Printer *printer, const char *name, Expr *e) {
    text_printf(&printer->out, "%s(", name);
    for (int i = 0; i < e->arity; i++) {
        if (i) text_put(&printer->out, ", ");
        put(printer, e->args[i], LOOSE_OR);
    }
    text_put(&printer->out, ")");
}

static void put_power(Printer *printer, Expr *e) {
    static const char *const raised[] = {"²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int power = 2; power < 10; power++)
        if (expr_is_int(e->args[1], power)) {
            put(printer, e->args[0], ATOM);
            text_put(&printer->out, raised[power - 2]);
            return;
        }
    put_infix(printer, e, ATOM, "^", ATOM);
}

static bool starts_with_number(const Expr *e) {
    while (e->kind == EXPR_MULTIPLY || e->kind == EXPR_POWER) e = e->args[0];
    return e->kind == EXPR_NUMBER;
}

static void put_operation(Printer *printer, Expr *e) {
#define NAME_OF(tag, name, ...) name,
    static const char *const functions[] = {FUNCTIONS(NAME_OF)}, *const reductions[] = {
                                                                     "maxof", "minof", "integral"};
    switch (e->kind) {
    case EXPR_ADD:
        put_infix(printer, e, SUM, " + ", e->args[1]->kind == EXPR_ADD ? SUM : QUOTIENT);
        break;
    case EXPR_SUBTRACT: put_infix(printer, e, SUM, " − ", QUOTIENT); break;
    case EXPR_MULTIPLY:
        put_infix(printer, e, PRODUCT, starts_with_number(e->args[1]) ? "·" : " ", PRODUCT);
        break;
    case EXPR_DIVIDE: put_infix(printer, e, QUOTIENT, "/", POWER); break;
    case EXPR_POWER: put_power(printer, e); break;
    case EXPR_LESS: put_infix(printer, e, SUM, " < ", SUM); break;
    case EXPR_LESS_EQUAL: put_infix(printer, e, SUM, " ≤ ", SUM); break;
    case EXPR_EQUAL: put_infix(printer, e, SUM, " == ", SUM); break;
    case EXPR_AND: put_infix(printer, e, LOOSE_AND, " and ", LOOSE_AND); break;
    case EXPR_OR: put_infix(printer, e, LOOSE_OR, " or ", LOOSE_OR); break;
    case EXPR_CALL: put_call(printer, functions[e->which], e); break;
    case EXPR_REDUCE: put_call(printer, reductions[e->which], e); break;
    case EXPR_IF: put_call(printer, "if", e); break;
    case EXPR_EVEN: put_call(printer, "even", e); break;
    case EXPR_ODD: put_call(printer, "odd", e); break;
    default:
        text_put(&printer->out, e->kind == EXPR_NOT ? "not " : "−");
        put(printer, e->args[0], e->kind == EXPR_NOT ? LOOSE_NOT : QUOTIENT);
    }
}

static void put(Printer *printer, Expr *e, Tightness needed) {
    if (printer->out.length > LONGEST) return;
    if (e->kind == EXPR_APPLY) e = expr_expand(e);
    if (e->kind == EXPR_NAMED) {
        const char *name = let_text(printer->model, e);
        if (name)
            text_put(&printer->out, name);
        else
            put(printer, e->args[0], needed);
        return;
    }
    bool bracketed = tightness_of(printer->model, e) < needed;
    if (bracketed) text_put(&printer->out, "(");
    if (e->arity)
        put_operation(printer, e);
    else
        text_put(&printer->out, leaf_text(printer->model, e));
    if (bracketed) text_put(&printer->out, ")");
}

const char *print_expr(const Model *model, Expr *e) {
    Printer printer = {model, {.arena = model->arena}};
    put(&printer, e, LOOSE_OR);
    const char *text = text_string(&printer.out);
    if (printer.out.length <= LONGEST) return text;
    int cut = LONGEST;
    while ((text[cut] & 0xc0) == 0x80) cut--;
    return arena_printf(model->arena, "%.*s…", cut, text);
}
