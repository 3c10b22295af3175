#include "report/sympy.h"

#include "algebra/numbers.h"
#include "model/print.h"

enum { LONGEST = 1 << 20 };

typedef enum { AS_SUM, AS_PRODUCT, AS_POWER, AS_ATOM } Binds;

typedef struct {
    const Model *model;
    Text out;
} Printer;

static void put(Printer *p, Expr *e, Binds least);

static Binds binds(const Expr *e) {
    switch (e->kind) {
    case EXPR_NUMBER:
        if (number_sign(e) < 0) return AS_SUM;
        return expr_is_int(number_denominator(e), 1) ? AS_ATOM : AS_PRODUCT;
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE: return AS_SUM;
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE: return AS_PRODUCT;
    case EXPR_POWER: return AS_POWER;
    default: return AS_ATOM;
    }
}

static void put_call(Printer *p, const char *name, Expr *e) {
    text_printf(&p->out, "%s(", name);
    for (int i = 0; i < e->arity; i++) {
        if (i) text_put(&p->out, ", ");
        put(p, e->args[i], AS_SUM);
    }
    text_put(&p->out, ")");
}

static const char *function_name(Function function) {
#define NAME(tag, name, ...) name,
    static const char *const names[] = {FUNCTIONS(NAME)};
#undef NAME
    switch (function) {
    case FUNCTION_ABS: return "Abs";
    case FUNCTION_MIN: return "Min";
    case FUNCTION_MAX: return "Max";
    case FUNCTION_MOD: return "Mod";
    default: return names[function];
    }
}

/* Each % of the pattern is the next argument of `e`. */
static void put_pattern(Printer *p, const char *pattern, Expr *e, Binds first, Binds second) {
    int next = 0;
    for (const char *c = pattern; *c; c++) {
        if (*c != '%') {
            text_append(&p->out, c, 1);
            continue;
        }
        put(p, e->args[next], next == 0 ? first : second);
        next++;
    }
}

static void put_if(Printer *p, Expr *e) {
    text_put(&p->out, "Piecewise((");
    put(p, e->args[1], AS_SUM);
    text_put(&p->out, ", ");
    put(p, e->args[0], AS_SUM);
    text_put(&p->out, "), (");
    put(p, e->args[2], AS_SUM);
    text_put(&p->out, ", True))");
}

static void put_shifted(Printer *p, const char *name, int half, const char *step) {
    if (half == 0)
        text_put(&p->out, name);
    else
        text_printf(&p->out, "(%s + (%d/2)%s%s)", name, half, *step ? "*d" : "", step);
}

/* A value away from the point or the level is a function of its shifts, time first. */
static void put_shifts(Printer *p, const Expr *e) {
    Ratio time = e->tag.kind == TAG_TIME ? e->tag.time : (Ratio){0, 1};
    if (offset_is_zero(e->offset) && time.num == 0) return;
    text_printf(&p->out, "_at(%d/%d", time.num, time.den);
    for (int axis = 0; axis < p->model->dims; axis++)
        text_printf(&p->out, ", %d/2", e->offset.half[axis]);
    text_put(&p->out, ")");
}

static void put_read(Printer *p, const Expr *e) {
    static const int order[] = {TIME_AXIS, 0, 1, 2};
    text_put(&p->out, p->model->fields.items[e->which].name);
    const char *joint = "_";
    for (int i = 0; i < COUNT_OF(order); i++)
        for (int k = 0; k < e->derivative[order[i]]; k++, joint = "")
            text_printf(&p->out, "%s%s", joint, p->model->axes[order[i]].name);
    if (e->tag.kind != TAG_NONE && e->tag.kind != TAG_TIME)
        text_printf(&p->out, "_stage%d", e->tag.number);
    put_shifts(p, e);
}

static void put_leaf(Printer *p, Expr *e) {
    const Model *model = p->model;
    bool on_axis = e->kind == EXPR_COORDINATE || e->kind == EXPR_INDEX;
    int half = on_axis && e->which != TIME_AXIS ? e->offset.half[e->which] : 0;
    switch (e->kind) {
    case EXPR_NUMBER: text_put(&p->out, number_digits(e)); break;
    case EXPR_PI: text_put(&p->out, "pi"); break;
    case EXPR_PARAM: text_put(&p->out, model->params.items[e->which].name); break;
    case EXPR_STEP: text_printf(&p->out, "d%s", model->axes[e->which].name); break;
    case EXPR_CELLS: text_printf(&p->out, "N_%s", model->axes[e->which].name); break;
    case EXPR_COORDINATE:
        put_shifted(p, model->axes[e->which].name, half, model->axes[e->which].name);
        break;
    case EXPR_INDEX: put_shifted(p, print_index(model, e->which), half, ""); break;
    case EXPR_READ: put_read(p, e); break;
    case EXPR_SYMBOL: text_put(&p->out, e->name); break;
    default:
        text_printf(&p->out, "%s%d", e->kind == EXPR_HOLE ? "operand" : "data", e->which + 1);
        put_shifts(p, e);
    }
}

static void put_bare(Printer *p, Expr *e) {
    static const char *const reductions[] = {"maxof", "minof", "integral"};
    switch (e->kind) {
    case EXPR_APPLY: put_call(p, "apply", e); break;
    case EXPR_ADD: put_pattern(p, "% + %", e, AS_SUM, AS_PRODUCT); break;
    case EXPR_SUBTRACT: put_pattern(p, "% - %", e, AS_SUM, AS_PRODUCT); break;
    case EXPR_NEGATE: put_pattern(p, "-%", e, AS_PRODUCT, AS_SUM); break;
    case EXPR_MULTIPLY: put_pattern(p, "%*%", e, AS_PRODUCT, AS_PRODUCT); break;
    case EXPR_DIVIDE: put_pattern(p, "%/%", e, AS_PRODUCT, AS_POWER); break;
    case EXPR_POWER: put_pattern(p, "%^%", e, AS_ATOM, AS_ATOM); break;
    case EXPR_CALL: put_call(p, function_name((Function)e->which), e); break;
    case EXPR_IF: put_if(p, e); break;
    case EXPR_REDUCE: put_call(p, reductions[e->which], e); break;
    case EXPR_LESS: put_call(p, "Lt", e); break;
    case EXPR_LESS_EQUAL: put_call(p, "Le", e); break;
    case EXPR_EQUAL: put_call(p, "Eq", e); break;
    case EXPR_EVEN: put_pattern(p, "Eq(Mod(%, 2), 0)", e, AS_SUM, AS_SUM); break;
    case EXPR_ODD: put_pattern(p, "Eq(Mod(%, 2), 1)", e, AS_SUM, AS_SUM); break;
    case EXPR_NOT: put_call(p, "Not", e); break;
    case EXPR_AND: put_call(p, "And", e); break;
    case EXPR_OR: put_call(p, "Or", e); break;
    default: put_leaf(p, e);
    }
}

static void put(Printer *p, Expr *e, Binds least) {
    if (p->out.length > LONGEST) return;
    e = expr_unwrap(e);
    bool bracketed = binds(e) < least;
    if (bracketed) text_put(&p->out, "(");
    put_bare(p, e);
    if (bracketed) text_put(&p->out, ")");
}

const char *sympy_formula(const Model *model, Expr *e) {
    Printer p = {.model = model, .out = {.arena = graph_arena(e->graph)}};
    put(&p, e, AS_SUM);
    return p.out.length > LONGEST ? NULL : text_string(&p.out);
}
