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

/* Digits with an optional sign, as superscripts. */
const char *characters_raised(Arena *arena, const char *number);

/* Part of a source, with whatever lies beyond ASCII in its plain form. */
const char *characters_plain(Arena *arena, const Source *source, Span span);

/* "½" for "1/2", and NULL if there is no such sign. */
const char *characters_fraction_sign(Arena *arena, const char *fraction);

/* "1/2" for "½", and NULL if the text is no fraction sign. */
const char *characters_fraction(Arena *arena, const char *sign);

#endif
