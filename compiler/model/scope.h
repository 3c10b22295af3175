/* The names of a file, and the meaning of its expressions. Everything here gives its errors and
 * bails. */
#ifndef MODEL_SCOPE_H
#define MODEL_SCOPE_H

#include "algebra/map.h"
#include "model/model.h"
#include "model/value.h"

typedef enum { NAME_PARAM, NAME_LET, NAME_FIELD, NAME_AXIS, NAME_INDEX } NameKind;

typedef enum { LET_WAITING, LET_OPEN, LET_DONE, LET_FAILED } LetState;

typedef struct {
    Value value;
    bool shifts_time;
} Meaning;

typedef struct {
    NameKind kind;
    int which;
    const Node *node;
    /* Of a let. */
    const Declaration *declaration;
    LetState state;
    ExprSet calls;          /* the arguments that it has been given, each set of them as one node */
    LIST(Meaning) meanings; /* for each of those */
} Name;

typedef struct {
    Model *model;
    ExprSet spellings; /* a symbol for each of `names` */
    LIST(Name *) names;

    const Declaration *function; /* the let whose body is being read */
    const Value *arguments;
    bool in_index;
    bool shifts_time; /* a time index has been put on something that holds t */
} Scope;

void scope_declare(Scope *scope, NameKind kind, int which, const Node *node,
                   const Declaration *let);
Name *scope_find(const Scope *scope, const char *text);
/* The argument of that name, if a let's body is being read; else NULL. */
const Value *scope_argument(const Scope *scope, const char *text);
/* The axis that a name indexes between [ ], time included; -1 if none. */
int scope_index_axis(const Scope *scope, const char *text);
const char *scope_quote(const Scope *scope, const Node *node);

Value name_value(Scope *scope, const Node *node);
Value let_value(Scope *scope, Name *let, const Value *arguments, Span use);
Value call_value(Scope *scope, const Node *node);
Value product_value(Scope *scope, const Node *node);
/* π, a step or an operator; NULL if the text is none of these. */
Expr *builtin_value(const Model *model, const char *text);
/* Every built-in name for this file's axes. */
typedef LIST(const char *) Words;
Words builtin_names(const Model *model);
_Noreturn void refuse_unknown_name(Scope *scope, const Node *node);

/* Stands for one component of the outward normal until a condition is put on its side. */
Expr *normal_component(Graph *graph, int axis);

Value elaborate(Scope *scope, const Node *node);
/* Anything but a condition. */
Value elaborate_quantity(Scope *scope, const Node *node);
/* One value: no operator, vector or condition. */
Expr *elaborate_scalar(Scope *scope, const Node *node);
Expr *elaborate_condition(Scope *scope, const Node *node);
/* left − right, with no operator left unapplied. */
Value elaborate_equation(Scope *scope, const EquationLine *line);

/* `n+½` or `j−1`: its axis, and the shift. */
int elaborate_index(Scope *scope, const Node *node, Ratio *shift);

#endif
