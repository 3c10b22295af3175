/* What the rules of lexer.l do with the text that they match. */
#ifndef SYNTAX_SCANNER_H
#define SYNTAX_SCANNER_H

#include "syntax/characters.h"
#include "syntax/tokens.h"

typedef struct {
    Diagnostics *diag;
    FoldedText folded;
    int start, end; /* of the match, in the folded text */
    int next_stray;
    bool spaced, starts_line, after_stray;
    Tokens tokens;
} Scanner;

/* Defined by lexer.l. */
void scanner_run(Scanner *scanner);

void scanner_advance(Scanner *scanner, int length);
void scanner_space(Scanner *scanner);
void scanner_comment(Scanner *scanner);
void scanner_line_end(Scanner *scanner);
void scanner_sign(Scanner *scanner, int kind);
void scanner_word(Scanner *scanner);
void scanner_number(Scanner *scanner);
void scanner_string(Scanner *scanner);

/* Text that is no token. The message may hold one %s, for that text. */
void scanner_refuse(Scanner *scanner, const char *message, const char *fix);
void scanner_refuse_comment(Scanner *scanner, int mark_length, const char *fix);
void scanner_refuse_bars(Scanner *scanner);
void scanner_refuse_latex_scripts(Scanner *scanner);
void scanner_refuse_strays(Scanner *scanner);

#endif
