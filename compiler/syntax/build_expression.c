#include "syntax/ambiguity.h"
#include "syntax/build.h"
#include "syntax/parser.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_STAGE = 999 };

/* Every node is the first member of one of these. */
typedef struct {
    Node node;
    int depth;
    Writing writing;
} Phrase;

Writing node_writing(const Node *node) { return ((const Phrase *)node)->writing; }

static Node *written(Node *node, Writing writing) {
    ((Phrase *)node)->writing = writing;
    return node;
}

static Node *make(Parser *parser, NodeKind kind, Span span, const char *text, Nodes children) {
    Phrase *phrase = NEW(parser->diag->arena, Phrase);
    phrase->node = (Node){.kind = kind, .span = span, .text = text, .children = children};
    EACH (i, children) {
        int depth = ((const Phrase *)children.items[i])->depth + 1;
        if (depth > phrase->depth) phrase->depth = depth;
    }
    if (phrase->depth > SYNTAX_MAX_DEPTH) build_refuse_depth(parser, span);
    return &phrase->node;
}

void build_refuse_depth(Parser *parser, Span span) {
    if (parser->is_too_deep) return;
    parser->is_too_deep = true;
    diag_error(parser->diag, span, "this expression is nested more than %d deep, the limit",
               SYNTAX_MAX_DEPTH);
    diag_fix(parser->diag, "name its parts with `let`");
}

Nodes build_nodes(Parser *parser, Nodes nodes, Node *last) {
    PUSH(parser->diag->arena, nodes, last);
    return nodes;
}

static Nodes one(Parser *parser, Node *only) { return build_nodes(parser, (Nodes){0}, only); }

static Nodes two(Parser *parser, Node *first, Node *second) {
    return build_nodes(parser, one(parser, first), second);
}

static Span span_of(Nodes nodes) {
    return span_join(nodes.items[0]->span, nodes.items[nodes.count - 1]->span);
}

/* From `first` to the bracket that closes `open`. */
static Span through(const Parser *parser, Span first, const Token *open) {
    return open->partner == NO_TOKEN ? first
                                     : span_join(first, parser->tokens.items[open->partner].span);
}

static Node *stage(Parser *parser, const Token *token) {
    Node *node = make(parser, NODE_STAR, token->span, NULL, (Nodes){0});
    char *rest;
    long stars = strtol(token->text, &rest, 10);
    if (!*rest && stars >= 1 && stars <= MAX_STAGE)
        node->stars = (int)stars;
    else if (syntax_has_room_for_error(parser->diag))
        diag_error(parser->diag, token->span, "stages are numbered from `*1` to `*%d`", MAX_STAGE);
    return node;
}

static Node *superscript(Parser *parser, const Token *token) {
    bool is_signed = token->text[0] == '-' || token->text[0] == '+';
    Span digits = {token->span.start + (is_signed ? (int)strlen("⁻") : 0), token->span.end};
    Node *number = make(parser, NODE_NUMBER, digits, token->text + is_signed, (Nodes){0});
    return is_signed ? build_signed(parser, token, number) : number;
}

Node *build_leaf(Parser *parser, const Token *token) {
    if (token->kind == TOKEN_STAGE) return stage(parser, token);
    if (token->kind == TOKEN_SUPERSCRIPT) return superscript(parser, token);
    NodeKind kind = token_is_number(token)        ? NODE_NUMBER
                    : token->kind == TOKEN_STRING ? NODE_STRING
                                                  : NODE_NAME;
    return make(parser, kind, token->span, token->text, (Nodes){0});
}

Node *build_brackets(Parser *parser, NodeKind kind, const Token *open, Nodes children) {
    return make(parser, kind, through(parser, open->span, open), NULL, children);
}

Node *build_group(Parser *parser, const Token *open, Node *inside) {
    return build_brackets(parser, NODE_GROUP, open, one(parser, inside));
}

Node *build_indexed(Parser *parser, Node *base, const Token *open, Nodes indices) {
    Nodes children = one(parser, base);
    EACH (i, indices) children = build_nodes(parser, children, indices.items[i]);
    return make(parser, NODE_INDEXED, through(parser, base->span, open), NULL, children);
}

Node *build_call(Parser *parser, const Token *name, Node *power, const Token *open,
                 Nodes arguments) {
    Span span = through(parser, name->span, open);
    Node *call = make(parser, NODE_CALL, span, name->text, arguments);
    if (!power) return call;
    ambiguity_check_function_power(parser->diag, call, power);
    return make(parser, NODE_POWER, span, NULL, two(parser, call, power));
}

static Node *call_by_sign(Parser *parser, Span span, const char *name, Nodes arguments) {
    Node *call = make(parser, NODE_CALL, span, name, arguments);
    call->is_sign = true;
    return call;
}

Node *build_partial(Parser *parser, const Token *partial, Node *inside) {
    return call_by_sign(parser, through(parser, partial->span, partial + 1), "diff",
                        two(parser, inside, build_leaf(parser, partial)));
}

Node *build_root(Parser *parser, const Token *root, Node *operand) {
    Span span = span_join(root->span, operand->span);
    if (operand->kind == NODE_GROUP) return call_by_sign(parser, span, "sqrt", operand->children);
    return written(call_by_sign(parser, span, "sqrt", one(parser, operand)), WRITTEN_AS_ROOT);
}

Node *build_binary(Parser *parser, NodeKind kind, Node *left, Node *right) {
    return make(parser, kind, span_join(left->span, right->span), NULL, two(parser, left, right));
}

Node *build_power(Parser *parser, Node *base, Node *exponent, Writing writing) {
    return written(build_binary(parser, NODE_POWER, base, exponent), writing);
}

Node *build_comparison(Parser *parser, Node *left, const Token *sign, Node *right) {
    Node *comparison = build_binary(parser, NODE_COMPARE, left, right);
    comparison->text = sign->text;
    ambiguity_check_comparison(parser->diag, comparison);
    return comparison;
}

Node *build_not(Parser *parser, const Token *word, Node *operand) {
    return make(parser, NODE_NOT, span_join(word->span, operand->span), NULL, one(parser, operand));
}

Terms build_term(Parser *parser, Terms terms, const Token *sign, Node *term) {
    if (sign) term->joint = sign->text[0] == '-' ? JOINT_MINUS : JOINT_PLUS;
    Span first = terms.nodes.count ? terms.span : sign ? sign->span : term->span;
    return (Terms){build_nodes(parser, terms.nodes, term), span_join(first, term->span)};
}

Node *build_sum(Parser *parser, Terms terms) {
    Node *first = terms.nodes.items[0];
    if (terms.nodes.count == 1 && first->joint == JOINT_NONE) return first;
    return make(parser, NODE_SUM, terms.span, NULL, terms.nodes);
}

Node *build_signed(Parser *parser, const Token *sign, Node *operand) {
    return build_sum(parser, build_term(parser, (Terms){0}, sign, operand));
}

Nodes build_factor(Parser *parser, Nodes factors, const Token *sign, Node *factor) {
    if (sign)
        factor->joint = sign->kind == '/' ? JOINT_DIVIDE : JOINT_TIMES;
    else if (factors.count)
        factor->joint = span_of(factors).end == factor->span.start ? JOINT_TIGHT : JOINT_SPACED;
    return build_nodes(parser, factors, factor);
}

Node *build_product(Parser *parser, Nodes factors) {
    if (factors.count == 1) return factors.items[0];
    ambiguity_check_product(parser->diag, factors);
    return make(parser, NODE_PRODUCT, span_of(factors), NULL, factors);
}
