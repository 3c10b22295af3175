/* The actions of parser.y: each makes a piece of the tree. */
#ifndef SYNTAX_BUILD_H
#define SYNTAX_BUILD_H

#include "syntax/tokens.h"
#include "syntax/tree.h"

typedef struct {
    Diagnostics *diag;
    Tokens tokens;
    int next;         /* the token to be read */
    int first_symbol; /* says whether a file or an expression is wanted; 0 once it is read */
    bool is_too_deep;
    Tree *tree;
    Node *expression;
    /* The statement in hand. */
    AxisLine axis;
    bool axis_is_time;
    AtLine at;
    BlockLines block;
    EquationLine equation;
} Parser;

/* How a node was written, where the tree does not tell and the refusals depend on it. */
typedef enum {
    WRITTEN_PLAINLY,
    WRITTEN_WITH_CARET, /* a^b, not a² */
    WRITTEN_AS_ROOT,    /* √a */
} Writing;

/* A sum so far. Its span includes a leading sign. */
typedef struct {
    Nodes nodes;
    Span span;
} Terms;

Writing node_writing(const Node *node);

static inline Node *node_last(const Node *node) {
    return node->children.items[node->children.count - 1];
}

/* build_expression.c */
void build_refuse_depth(Parser *parser, Span span);
Node *build_leaf(Parser *parser, const Token *token);
Nodes build_nodes(Parser *parser, Nodes nodes, Node *last);
Node *build_brackets(Parser *parser, NodeKind kind, const Token *open, Nodes children);
Node *build_group(Parser *parser, const Token *open, Node *inside);
Node *build_indexed(Parser *parser, Node *base, const Token *open, Nodes indices);
Node *build_call(Parser *parser, const Token *name, Node *power, const Token *open,
                 Nodes arguments);
Node *build_partial(Parser *parser, const Token *partial, Node *inside);
Node *build_root(Parser *parser, const Token *root, Node *operand);
Node *build_power(Parser *parser, Node *base, Node *exponent, Writing writing);
Node *build_binary(Parser *parser, NodeKind kind, Node *left, Node *right);
Node *build_comparison(Parser *parser, Node *left, const Token *sign, Node *right);
Node *build_not(Parser *parser, const Token *word, Node *operand);
Node *build_signed(Parser *parser, const Token *sign, Node *operand);
Terms build_term(Parser *parser, Terms terms, const Token *sign, Node *term);
Node *build_sum(Parser *parser, Terms terms);
/* A NULL sign puts the factor side by side. */
Nodes build_factor(Parser *parser, Nodes factors, const Token *sign, Node *factor);
Node *build_product(Parser *parser, Nodes factors);

/* build_statement.c */
Declaration build_declaration(Parser *parser, const Token *name, Nodes arguments, Node *value);
void build_axis(Parser *parser, const Token *keyword, const Token *name, Node *index, Node *from,
                Node *to);
void build_axis_clause(Parser *parser, const Token *keyword, Node *value);
void build_axis_end(Parser *parser, const Token *keyword);
void build_side(Parser *parser, const Token *first, Node *end);
void build_at_end(Parser *parser, const Token *keyword);
void build_equation(Parser *parser, Node *left, Node *right);
void build_equation_clause(Parser *parser, EquationLine *equation, const Token *keyword,
                           Node *value, Node *argument);
void build_block(Parser *parser, const Token *keyword, Node *by, Node *steps);

#endif
