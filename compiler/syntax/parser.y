/* The grammar. It reads the tokens of tokens.h, so line ends and the names of functions are
 * settled already. It takes more than the language does where that lets build_statement.c and
 * ambiguity.c say what is wrong; mistakes.c explains whatever it does not take. */

%require "3.6"
%expect 0
%define api.pure full
%define api.prefix {syntax_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define parse.error custom
%define parse.lac full
%param {Parser *parser}

%code requires {
#include "syntax/build.h"
}

%code {
#include "syntax/mistakes.h"

#define YYMAXDEPTH (10 * SYNTAX_MAX_DEPTH)
#define ADD(list, ...) PUSH(parser->diag->arena, list, __VA_ARGS__)
#define NONE ((Nodes){0})
#define LEAF(token) build_leaf(parser, token)
#define LAST(list) (&(list).items[(list).count - 1])

static int yylex(YYSTYPE *value, Parser *parser);
static void yyerror(Parser *parser, const char *message);
}

/* The keywords stay in this order: tokens.c tells them by their range. */
%token <const Token *>
    PARAM "`param`" LET "`let`" GRID "`grid`" TIME "`time`" FIELD "`field`" PDE "`pde`"
    INITIAL "`initial`" EXACT "`exact`" AT "`at`" START "`start`" STEP "`step`" SOLVE "`solve`"
    IN "`in`" CELLS "`cells`" STEPS "`steps`" PERIODIC "`periodic`" CENTRED "`centred`"
    UNTIL "`until`" BOUNDARY "`boundary`" WHERE "`where`" OTHERWISE "`otherwise`" BY "`by`"
    TOL "`tol`" AND "`and`" OR "`or`" NOT "`not`"

    NAME "a name" FUNCTION "a function" NUMBER "a number" FRACTION "a fraction" STRING "a string"
    SUPERSCRIPT "a superscript" STAGE "a stage" PARTIAL "a derivative" ROOT "a root"
    COMPARISON "a comparison" DOTS "`..`" INDEX_BRACKET "an index"
    END "the end of the line"
    '+' '-' '*' '/' '(' '['

%token WANT_FILE WANT_EXPRESSION
%token REFUSED /* no rule takes it */

%type <const Token *> axis_keyword sign
%type <Node *> axis_index argument expression conjunction negation comparison range sum signed_term
%type <Node *> term signed_factor factor raised root operand primary function_power simple_power index
%type <Nodes> names expressions factors indices
%type <Terms> terms

%%

input
    : WANT_FILE statements
    | WANT_EXPRESSION expression        { parser->expression = $2; }
    ;

statements
    : statement
    | statements END { yyerrok; } statement
    ;

statement
    : %empty
    | PARAM params
    | LET lets
    | FIELD fields
    | axis_keyword NAME axis_index IN '[' expression ',' expression ']'
                                        { build_axis(parser, $1, $2, $3, $6, $8); }
      axis_clauses                      { build_axis_end(parser, $1); }
    | INITIAL initials
    | EXACT exacts
    | PDE pdes
    | AT                                { parser->at = (AtLine){0}; }
      sides ':' conditions              { build_at_end(parser, $1); }
    | block_head block                  { ADD(parser->tree->blocks, parser->block); }
    | error
    | error block
    ;

/* Declarations */

params: param | params ',' param;
param: NAME '=' expression              { ADD(parser->tree->params, build_declaration(parser, $1, NONE, $3)); };

lets: let | lets ',' let;
let
    : NAME '=' expression               { ADD(parser->tree->lets, build_declaration(parser, $1, NONE, $3)); }
    | NAME '(' names ')' '=' expression { ADD(parser->tree->lets, build_declaration(parser, $1, $3, $6)); }
    ;

names
    : NAME                              { $$ = build_nodes(parser, NONE, LEAF($1)); }
    | names ',' NAME                    { $$ = build_nodes(parser, $1, LEAF($3)); }
    ;

fields: field | fields ',' field;
field
    : NAME                              { ADD(parser->tree->fields, build_declaration(parser, $1, NONE, NULL)); }
    | NAME square indices ']'           { ADD(parser->tree->fields, build_declaration(parser, $1, $3, NULL)); }
    ;

square: '[' | INDEX_BRACKET;

axis_keyword: GRID | TIME;

axis_index
    : %empty                            { $$ = NULL; }
    | square NAME ']'                   { $$ = LEAF($2); }
    ;

axis_clauses: %empty | axis_clauses ',' axis_clause;
axis_clause
    : CELLS expression                  { build_axis_clause(parser, $1, $2); }
    | STEPS expression                  { build_axis_clause(parser, $1, $2); }
    | STEP expression                   { build_axis_clause(parser, $1, $2); }
    | UNTIL expression                  { build_axis_clause(parser, $1, $2); }
    | PERIODIC                          { build_axis_clause(parser, $1, NULL); }
    | CENTRED                           { build_axis_clause(parser, $1, NULL); }
    | CENTRED AT expression             { build_axis_clause(parser, $1, $3); }
    ;

/* Equations */

equation: expression '=' expression     { build_equation(parser, $1, $3); };

initials: initial | initials ',' initial;
initial: equation                       { ADD(parser->tree->initials, parser->equation); };

exacts: exact | exacts ',' exact;
exact: equation                         { ADD(parser->tree->exacts, parser->equation); };

pdes: pde | pdes ',' pde;
pde: equation                           { ADD(parser->tree->pdes, parser->equation); };

sides: side | sides ',' side;
side
    : BOUNDARY                          { build_side(parser, $1, NULL); }
    | NAME '=' expression               { build_side(parser, $1, $3); }
    ;

conditions
    : condition
    | conditions ',' condition
    | conditions ',' BY NAME argument   { build_equation_clause(parser, LAST(parser->at.conditions), $3, LEAF($4), $5); }
    ;
condition: equation                     { ADD(parser->at.conditions, parser->equation); };

argument
    : %empty                            { $$ = NULL; }
    | '(' expression ')'                { $$ = $2; }
    ;

/* Blocks */

block_head
    : STEP                              { build_block(parser, $1, NULL, NULL); }
    | STEP BY NAME                      { build_block(parser, $1, LEAF($3), NULL); }
    | START                             { build_block(parser, $1, NULL, NULL); }
    | START STEPS expression            { build_block(parser, $1, NULL, $3); }
    | SOLVE                             { build_block(parser, $1, NULL, NULL); }
    ;

block: '{' { yyerrok; } lines '}';

lines
    : line
    | lines END { yyerrok; } line
    ;

line
    : %empty
    | LET lets
    | equation clauses                  { ADD(parser->block.equations, parser->equation); }
    | error
    ;

clauses: %empty | clauses region | clauses ',' region | clauses ',' method;
region
    : WHERE expression                  { build_equation_clause(parser, &parser->equation, $1, $2, NULL); }
    | OTHERWISE                         { build_equation_clause(parser, &parser->equation, $1, NULL, NULL); }
    ;
method
    : BY NAME argument                  { build_equation_clause(parser, &parser->equation, $1, LEAF($2), $3); }
    | TOL expression                    { build_equation_clause(parser, &parser->equation, $1, $2, NULL); }
    ;

/* Expressions, loosest first */

expressions
    : expression                        { $$ = build_nodes(parser, NONE, $1); }
    | expressions ',' expression        { $$ = build_nodes(parser, $1, $3); }
    ;

expression
    : conjunction
    | expression OR conjunction         { $$ = build_binary(parser, NODE_OR, $1, $3); }
    ;

conjunction
    : negation
    | conjunction AND negation          { $$ = build_binary(parser, NODE_AND, $1, $3); }
    ;

negation
    : comparison
    | NOT negation                      { $$ = build_not(parser, $1, $2); }
    ;

comparison
    : range
    | comparison COMPARISON range       { $$ = build_comparison(parser, $1, $2, $3); }
    ;

range
    : sum
    | sum DOTS sum                      { $$ = build_binary(parser, NODE_RANGE, $1, $3); }
    ;

sum
    : terms                             { $$ = build_sum(parser, $1); }
    ;

sign: '+' | '-';

terms
    : term                              { $$ = build_term(parser, (Terms){0}, NULL, $1); }
    | sign signed_term                  { $$ = build_term(parser, (Terms){0}, $1, $2); }
    | terms sign signed_term            { $$ = build_term(parser, $1, $2, $3); }
    ;

signed_term
    : term
    | sign signed_term                  { $$ = build_signed(parser, $1, $2); }
    ;

term: factors                           { $$ = build_product(parser, $1); };

factors
    : factor                            { $$ = build_factor(parser, NONE, NULL, $1); }
    | factors factor                    { $$ = build_factor(parser, $1, NULL, $2); }
    | factors '*' signed_factor         { $$ = build_factor(parser, $1, $2, $3); }
    | factors '/' signed_factor         { $$ = build_factor(parser, $1, $2, $3); }
    ;

signed_factor
    : factor
    | sign signed_factor                { $$ = build_signed(parser, $1, $2); }
    ;

factor
    : root
    | raised
    | root '^' signed_factor            { $$ = build_power(parser, $1, $3, WRITTEN_WITH_CARET); }
    ;

raised
    : root SUPERSCRIPT                  { $$ = build_power(parser, $1, LEAF($2), WRITTEN_PLAINLY); }
    | raised INDEX_BRACKET indices ']'  { $$ = build_indexed(parser, $1, $2, $3); }
    ;

root
    : operand
    | ROOT root                         { $$ = build_root(parser, $1, $2); }
    ;

operand
    : primary
    | operand INDEX_BRACKET indices ']' { $$ = build_indexed(parser, $1, $2, $3); }
    ;

primary
    : NAME                              { $$ = LEAF($1); }
    | NUMBER                            { $$ = LEAF($1); }
    | FRACTION                          { $$ = LEAF($1); }
    | STRING                            { $$ = LEAF($1); }
    | '(' expression ')'                { $$ = build_group(parser, $1, $2); }
    | '[' expressions ']'               { $$ = build_brackets(parser, NODE_LIST, $1, $2); }
    | PARTIAL '(' expression ')'        { $$ = build_partial(parser, $1, $3); }
    | FUNCTION function_power '(' expressions ')'
                                        { $$ = build_call(parser, $1, $2, $3, $4); }
    ;

function_power
    : %empty                            { $$ = NULL; }
    | SUPERSCRIPT                       { $$ = LEAF($1); }
    | '^' simple_power                  { $$ = $2; }
    ;

simple_power
    : NUMBER                            { $$ = LEAF($1); }
    | FRACTION                          { $$ = LEAF($1); }
    | sign NUMBER                       { $$ = build_signed(parser, $1, LEAF($2)); }
    | '(' expression ')'                { $$ = build_group(parser, $1, $2); }
    ;

indices
    : index                             { $$ = build_nodes(parser, NONE, $1); }
    | indices ',' index                 { $$ = build_nodes(parser, $1, $3); }
    ;

index
    : expression
    | STAGE                             { $$ = LEAF($1); }
    ;

%%

static int yylex(YYSTYPE *value, Parser *parser) {
    int first_symbol = parser->first_symbol;
    parser->first_symbol = 0;
    if (first_symbol) return first_symbol;
    if (parser->next == parser->tokens.count || !syntax_has_room_for_error(parser->diag)) return TOKEN_YYEOF;
    /* Every token has the same type, so any token's member will do. */
    value->TOKEN_NAME = &parser->tokens.items[parser->next++];
    return value->TOKEN_NAME->kind;
}

/* Called only when the stack is full. */
static void yyerror(Parser *parser, const char *message) {
    (void)message;
    build_refuse_depth(parser, parser->tokens.items[parser->next - 1].span);
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
    if (!syntax_has_room_for_error(parser->diag)) return 0;
    if (mistakes_are_reported(&parser->tokens, parser->next - 1)) return 0;
    yysymbol_kind_t symbols[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
    Expected expected = {0};
    for (int kind = 0; kind <= TOKEN_END; kind++)
        for (int i = 0; i < count; i++)
            if (YYTRANSLATE(kind) == symbols[i])
                ADD(expected, (Expectation){kind, yysymbol_name(symbols[i])});
    mistakes_explain(parser->diag, &parser->tokens, parser->next - 1, expected);
    return 0;
}
