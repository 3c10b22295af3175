/* A file being respelt: its tokens, each with the text that will be written for it. The tree says
 * what may be changed, and the tokens say where. */
#ifndef SYNTAX_DRAFT_H
#define SYNTAX_DRAFT_H

#include "syntax/tokens.h"
#include "syntax/tree.h"

typedef struct {
    const char *text;           /* "" drops the token */
    const char *before, *after; /* or NULL */
    int kind;                   /* of the last token that all these make */
    bool is_changed;
    bool loses_gap; /* the spaces before it go */
} Piece;

typedef LIST(const char *) NameSet; /* sorted */

typedef struct {
    Arena *arena;
    const Source *source;
    Tokens tokens;
    Piece *pieces;
    NameSet declared, axes, grids;
} Draft;

/* Where a node stands. */
typedef enum {
    PLACE_LOOSE,    /* a whole term */
    PLACE_FACTOR,   /* in a product */
    PLACE_EXPONENT, /* at the end of an exponent, or under a root */
    PLACE_BASE,     /* before a power or an index */
} Place;

int draft_first(const Draft *draft, const Node *node);
int draft_last(const Draft *draft, const Node *node);
void draft_set(Draft *draft, int token, int kind, const char *text);
void draft_drop(Draft *draft, int first, int last);
void draft_wrap(Draft *draft, int first, int last, const char *before, const char *after);
bool draft_is_one_line(const Draft *draft, int first, int last);
bool draft_declares(const Draft *draft, const char *name);
int draft_order_of_names(const void *first, const void *second);

/* The other spelling of a step, an operator or π, or NULL if there is none or the file has taken
 * either for a name of its own. `d2x` gives "δx", to be squared. */
const char *draft_name_in_unicode(const Draft *draft, const char *name, bool *is_squared);
const char *draft_name_in_ascii(const Draft *draft, const char *name, bool is_squared);

/* Each respells one node, and returns false if that has dealt with its children too. */
bool respell_in_unicode(Draft *draft, const Node *node, Place place);
bool respell_in_ascii(Draft *draft, const Node *node, Place place);

#endif
