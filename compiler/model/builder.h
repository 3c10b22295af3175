/* The passes that build a model, in the order in which they run. Each gives its errors and bails.
 */
#ifndef MODEL_BUILDER_H
#define MODEL_BUILDER_H

#include "model/scope.h"

/* One scalar boundary condition on one side, before it is put on a level. */
typedef struct {
    int field, axis, end;
    int statement;
    bool side_is_named;
    Span span;
    Tag level; /* TAG_NONE if it holds at every level */
    RuleKind kind;
    int order; /* of a one-sided difference */
    Expr *residual;
} Condition;

typedef LIST(const Condition *) Conditions;

typedef struct {
    Model *model;
    Arena *arena;
    Diagnostics *diag;
    Graph *graph;
    Scope scope;
    LIST(Condition) conditions;
    bool may_factor, has_factored;
    bool serves_any_size; /* else grids of very few cells are refused */
    int inner_count;
} Builder;

/* One equation of a block, its entries not yet matched with unknowns. */
typedef struct {
    const EquationLine *line;
    Value residuals;
    Expr *where, *tolerance, *relaxation;
    Iteration by;
} Statement;

typedef LIST(Statement) Statements;

/* A block's lines, and what they say. */
typedef struct {
    const BlockLines *lines;
    Statements statements;
} Script;

/* identity.c */
uint64_t identity_of(const Builder *builder, const Script scripts[2]);

/* declare.c and constants.c */
void declare_names(Builder *builder);
void define_axis(Builder *builder, int which, const AxisLine *line);
void define_param(Builder *builder, int param);
void order_definitions(Builder *builder);
void require(Builder *builder, Span span, Expr *holds, const char *message, Expr *first,
             Expr *second);
void require_whole(Builder *builder, Span span, Expr *count, const char *what);
void define_field(Builder *builder, int which);
void define_formula(Builder *builder, const EquationLine *line, bool is_exact);
void resolve_initial_values(Builder *builder);
void define_pde(Builder *builder, const EquationLine *line);
/* Refuses what stands only in `pde` and `at`. */
void refuse_derivatives(Builder *builder, Expr *e, Span span);

/* conditions.c */
void define_conditions(Builder *builder, int statement);
/* Those in force on a side: written for the level `tag`, or for every level if it is TAG_NONE. */
Conditions conditions_on(const Builder *builder, int field, Tag tag, int axis, int end);

/* levels.c */
Tag held_tag(const Model *model, int field);
Tag next_tag(const Model *model, int field);
Expr *with_held_levels(const Model *model, Expr *e);
Offset parity_of(Offset position);
Level *find_level(const Block *block, int field, Tag tag, Offset half);
Level *add_level(Builder *builder, Block *block, int field, Tag tag, Offset half, Role role);
Level *add_inner_level(Builder *builder, Block *block, const Level *like, const char *name);
/* NULL if the tag is not that of the level held or an older one. */
Level *past_level(Builder *builder, Block *block, int field, Tag tag);
Expr *level_read(const Builder *builder, const Level *level, Offset offset);
/* Makes the reads of one level, at points that are `half`, reads of another. */
Expr *with_level(const Level *from, const Level *to, Expr *e, Offset half);
Equation *single_equation(Builder *builder, Span span, Level *unknown, Expr *written);
void number_solves(Block *block);

/* statements.c, equations.c, method_of_lines.c */
Statement read_statement(Builder *builder, const EquationLine *line, bool allows_rates);
void add_equations(Builder *builder, Block *block, Statements statements);
void add_method_of_lines(Builder *builder, Block *block, const Node *method, Statements statements);
void check_linear(Builder *builder, const Equation *equation, Entry *entry);

/* refusals.c */
/* Adds to the latest error, if the field's levels are not the whole ones. */
void note_staggering(const Model *model, int field);
/* `open` is the `where` equation just before this one, or NULL. */
_Noreturn void refuse_all_known(Builder *builder, const Block *block, const Equation *equation,
                                const Equation *open);
_Noreturn void refuse_unknown_count(Builder *builder, const Equation *equation, Exprs unknowns);
_Noreturn void refuse_nonlinear(Builder *builder, const Equation *equation, const Level *unknown);
/* A read, before the solve at `position`, that no level answers. */
_Noreturn void refuse_unknown_level(Builder *builder, const Block *block, const Expr *read,
                                    Span span, int position);
/* `part` of a need has no values. */
_Noreturn void refuse_uncovered(Builder *builder, const Level *level, Need need, Box part);

/* factors.c */
void list_solves(Builder *builder, Block *block);
/* An equation whose entries do not read each other, cut up so that a field is whole before a
 * condition takes a value over all of it. */
Equations reductions_first(Builder *builder, Equation *equation);

/* rules.c */
Rules rules_from(Builder *builder, const Block *block, Level *level, Conditions conditions,
                 Origin origin);
void set_field_rules(Builder *builder, Block *block);
bool rule_gives_ghost(const Model *model, const Level *level, const Rule *rule);
Rules rules_on_side(const Builder *builder, const Level *level, int axis, int end);

/* stages.c and elimination.c */
void settle_stages(Builder *builder, Block *block);
/* The stage on one side in terms of later levels that have conditions and of known ones; or NULL.
 */
Expr *eliminate(Builder *builder, const Block *block, const Level *stage, int axis, int end,
                bool *uses_data);
/* The rule's weights on its own level, 1 on the point that it gives, as an operator. */
Expr *rule_operator(const Level *level, const Rule *rule);
/* Σ weight · read, with like terms collected. */
Expr *collect_reads(Expr *e);

/* regions.c */
void mask_regions(Builder *builder, Block *block);

/* placement.c, needs.c, fills.c */
void place_equations(Builder *builder, Block *block);
void trim_to_needs(Builder *builder);
void order_fills(Builder *builder, const Block *block, Equation *equation);
void require_room(Builder *builder, const Block *block, const Equation *equation);
void require_ghost_weights(Builder *builder, const Equation *equation);
/* The points of `level` that a read touches, from a box of points that are `half`. */
Box box_read(const Level *level, const Expr *read, Offset half, Box from);

#endif
