/* Equations are set from the syntax tree, so that the reader finds them as they were typed. */
#include "report/scheme.h"

#include "model/print.h"
#include "report/formula.h"

#include <math.h>
#include <string.h>

typedef struct {
    Document *doc;
    const Model *model;
} Typist;

static Math *set(const Typist *t, const Node *node);

static Math *set_ungrouped(const Typist *t, const Node *node) {
    return set(t, node->kind == NODE_GROUP ? node->children.items[0] : node);
}

static Math *with_comma(const Typist *t, Math *list, Math *next) {
    return list ? doc_math(t->doc, "%m, %m", list, next) : next;
}

static Math *set_list(const Typist *t, Nodes nodes, int first) {
    Math *list = NULL;
    for (int i = first; i < nodes.count; i++) list = with_comma(t, list, set(t, nodes.items[i]));
    return list ? list : doc_math(t->doc, "");
}

static bool names_a_level(const Typist *t, const Node *node) {
    if (node->kind == NODE_STAR) return true;
    if (node->kind == NODE_NAME)
        return !t->model->steady && strcmp(node->text, print_index(t->model, TIME_AXIS)) == 0;
    EACH (i, node->children)
        if (names_a_level(t, node->children.items[i])) return true;
    return false;
}

static Math *set_indexed(const Typist *t, const Node *node) {
    Arena *arena = doc_arena(t->doc);
    Math *body = set(t, node->children.items[0]), *scripts[2] = {NULL, NULL};
    Text plain = {.arena = arena};
    text_printf(&plain, "%s[", math_as_text(arena, body));
    for (int i = 1; i < node->children.count; i++) {
        const Node *index = node->children.items[i];
        Math **script = &scripts[names_a_level(t, index)];
        *script = with_comma(t, *script, set(t, index));
        text_printf(&plain, "%s%s", i > 1 ? ", " : "",
                    source_quote(t->model->diag->source, arena, index->span));
    }
    text_put(&plain, "]");
    Math *math = math_scripts(arena, body, scripts[0], scripts[1]);
    math->plain = doc_prose(t->doc, "%s", plain.bytes)->parts.items[0]->text;
    return math;
}

static Math *set_sum(const Typist *t, const Node *node) {
    Arena *arena = doc_arena(t->doc);
    Math *row = math_row(arena);
    EACH (i, node->children) {
        const Node *term = node->children.items[i];
        if (term->joint == JOINT_PLUS || term->joint == JOINT_MINUS)
            math_add(arena, row,
                     math_leaf(arena, i ? MATH_BINARY : MATH_SIGN,
                               term->joint == JOINT_PLUS ? "+" : "−"));
        Math *part = set(t, term);
        math_add(arena, row, math_is_sum(part) ? doc_math(t->doc, "(%m)", part) : part);
    }
    return row;
}

static Math *set_product(const Typist *t, const Node *node) {
    const Node *first = node->children.items[0];
    Math *product =
        node->children.items[1]->joint == JOINT_DIVIDE ? set_ungrouped(t, first) : set(t, first);
    for (int i = 1; i < node->children.count; i++) {
        const Node *factor = node->children.items[i];
        if (factor->joint == JOINT_DIVIDE) {
            product = math_fraction(doc_arena(t->doc), product, set_ungrouped(t, factor));
            continue;
        }
        Math *next = set(t, factor);
        if (math_is_sum(product)) product = doc_math(t->doc, "(%m)", product);
        product = doc_math(t->doc, math_is_sum(next) ? "%m (%m)" : "%m %m", product, next);
    }
    return product;
}

static Math *set_number(const Typist *t, const char *digits) {
    Arena *arena = doc_arena(t->doc);
    const char *slash = strchr(digits, '/');
    if (!slash) return math_leaf(arena, MATH_NUMBER, digits);
    return math_fraction(
        arena, math_leaf(arena, MATH_NUMBER, arena_copy(arena, digits, (size_t)(slash - digits))),
        math_leaf(arena, MATH_NUMBER, slash + 1));
}

static Math *set_call(const Typist *t, const Node *node) {
    Math *arguments = set_list(t, node->children, 0);
    if (strcmp(node->text, "sqrt") == 0) return doc_math(t->doc, "sqrt{%m}", arguments);
    EACH (i, t->model->tree->lets)
        if (strcmp(t->model->tree->lets.items[i].name->text, node->text) == 0)
            return doc_math(t->doc, "%n(%m)", node->text, arguments);
    return doc_math(t->doc, "%m(%m)", math_leaf(doc_arena(t->doc), MATH_FUNCTION, node->text),
                    arguments);
}

static Math *set(const Typist *t, const Node *node) {
    Document *doc = t->doc;
    Node *const *child = node->children.items;
    switch (node->kind) {
    case NODE_NUMBER: return set_number(t, node->text);
    case NODE_NAME: return doc_math(doc, "%n", node->text);
    case NODE_STAR:
        return doc_math(doc, node->stars == 1 ? "*" : node->stars == 2 ? "**" : "*%d", node->stars);
    case NODE_GROUP: return doc_math(doc, "(%m)", set(t, child[0]));
    case NODE_LIST: return doc_math(doc, "[%m]", set_list(t, node->children, 0));
    case NODE_INDEXED: return set_indexed(t, node);
    case NODE_CALL: return set_call(t, node);
    case NODE_SUM: return set_sum(t, node);
    case NODE_PRODUCT: return set_product(t, node);
    case NODE_POWER: return doc_math(doc, "%m^{%m}", set(t, child[0]), set_ungrouped(t, child[1]));
    default:
        return math_leaf(doc_arena(doc), MATH_CODE,
                         source_quote(t->model->diag->source, doc_arena(doc), node->span));
    }
}

static void add_equations(const Typist *t, EquationLines lines) {
    EACH (i, lines) {
        const EquationLine *line = &lines.items[i];
        doc_display(t->doc, "%m = %m", set(t, line->left), set(t, line->right));
        if (line->where) doc_reason(t->doc, "where %m", set(t, line->where));
        if (line->otherwise) doc_reason(t->doc, "otherwise");
    }
}

/* Marks the `let`s that a node uses, and those that they use. */
static void mark_lets(const Tree *tree, const Node *node, bool *used) {
    EACH (i, node->children) mark_lets(tree, node->children.items[i], used);
    if (node->kind != NODE_NAME && node->kind != NODE_CALL) return;
    EACH (i, tree->lets) {
        if (used[i] || strcmp(tree->lets.items[i].name->text, node->text) != 0) continue;
        used[i] = true;
        mark_lets(tree, tree->lets.items[i].value, used);
    }
}

static void add_let(const Typist *t, const Binding *binding, const Declaration *let) {
    Math *name = set(t, let->name), *value = set(t, let->value);
    if (let->arguments.count)
        name = doc_math(t->doc, "%m(%m)", name, set_list(t, let->arguments, 0));
    double number = NAN;
    EACH (i, t->model->lets) {
        Expr *named = t->model->lets.items[i];
        if (named->kind == EXPR_NAMED && strcmp(named->name, let->name->text) == 0)
            number = binding_value(binding, named);
    }
    doc_display(t->doc, isnan(number) ? "%m = %m" : "%m = %m = %g", name, value, number);
}

static void add_block(const Typist *t, const Binding *binding, const BlockLines *block) {
    const Tree *tree = t->model->tree;
    bool *used = NEW_ARRAY(doc_arena(t->doc), bool, tree->lets.count + 1), any = false;
    if (block->by) doc_paragraph(t->doc, "Each step applies the method `%s` to", block->by->text);
    add_equations(t, block->equations);
    EACH (i, block->equations) {
        mark_lets(tree, block->equations.items[i].left, used);
        mark_lets(tree, block->equations.items[i].right, used);
    }
    EACH (i, tree->lets) {
        if (!used[i]) continue;
        if (!any) doc_paragraph(t->doc, "where");
        any = true;
        add_let(t, binding, &tree->lets.items[i]);
    }
}

static void add_values(const Typist *t, const Binding *binding) {
    const Model *model = t->model;
    Math *list = NULL;
    for (int a = 0; a <= TIME_AXIS; a++) {
        if (a == TIME_AXIS ? model->steady || model->step_varies : a >= model->dims) continue;
        Math *value =
            doc_math(t->doc, "%e = %g", expr_leaf(model->graph, EXPR_STEP, a), binding->step[a]);
        list = list ? doc_prose(t->doc, "%m, %m", list, value) : value;
    }
    EACH (i, model->params)
        list = doc_prose(t->doc, "%m, $%n = %g$", list, model->params.items[i].name,
                         binding->params[i]);
    doc_paragraph(t->doc, "The values here are %m.", list);
}

void scheme_report(Document *doc, const Binding *binding) {
    Typist t = {doc, binding->model};
    const Tree *tree = t.model->tree;
    doc_heading(doc, "The scheme");
    EACH (i, tree->blocks)
        if (tree->blocks.items[i].kind != BLOCK_START)
            add_block(&t, binding, &tree->blocks.items[i]);
    if (tree->pdes.count) doc_paragraph(doc, "It is meant to solve");
    add_equations(&t, tree->pdes);
    add_values(&t, binding);
}
