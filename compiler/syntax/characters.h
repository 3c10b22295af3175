/* Characters that mean the same are folded to one before scanning. A character that is not part
 * of the language is a stray: it is noted, and replaced by what was probably meant, so that the
 * rest of its line can still be read. */
#ifndef SYNTAX_CHARACTERS_H
#define SYNTAX_CHARACTERS_H

#include "base/diagnostics.h"

/* Stands in the folded text for a stray with no likely meaning. */
#define UNKNOWN_CHARACTER "\1"

typedef struct {
    Text text;
    LIST(int) origins; /* for each byte of the text and for its end, the offset in the source */
    LIST(Span) strays;
} FoldedText;

FoldedText characters_fold(Arena *arena, const Source *source);
void characters_report_stray(Diagnostics *diag, Span stray);

/* Subscript digits and ₓ, and all superscripts, as ASCII. */
const char *characters_on_the_line(Arena *arena, const char *text);

/* "1/2" for "½", and NULL if the text is no fraction sign. */
const char *characters_fraction(Arena *arena, const char *sign);

#endif
