/* The words and signs of the language, matched in the folded text of characters.h. Flex matches
 * bytes, so each sign beyond ASCII is quoted and none stands in a class. */

%option reentrant 8bit never-interactive nodefault warn
%option noyywrap noinput nounput
%option prefix="syntax_lexer_"
%option extra-type="Scanner *"

%top{
#include "syntax/parser.h"
#include "syntax/scanner.h"
}

%{
#define YY_USER_ACTION scanner_advance(yyextra, (int)yyleng);
#define SIGN(kind) scanner_sign(yyextra, kind)
#define REFUSE(message, fix) scanner_refuse(yyextra, message, fix)
#define NOT_A_SIGN(fix) REFUSE("`%s` is not part of the language", fix)
#define GIVE_BACK(count) do { yyextra->end -= (count); yyless(yyleng - (count)); } while (0)
%}

/* Every Greek letter but Δ, δ and π. */
CAPITAL     \xCE[\x91-\x93\x95-\xA9]
SMALL       \xCE[\xB1-\xB3\xB5-\xBF]|\xCF[\x81-\x89]
GREEK       {CAPITAL}|{SMALL}|"ϑ"|"ϕ"|"ϖ"|"ϰ"|"ϱ"|"ϵ"|"ϴ"

SUBSCRIPT   "₀"|"₁"|"₂"|"₃"|"₄"|"₅"|"₆"|"₇"|"₈"|"₉"|"ₓ"
RAISED      "⁰"|"¹"|"²"|"³"|"⁴"|"⁵"|"⁶"|"⁷"|"⁸"|"⁹"
FRACTION    "¼"|"½"|"¾"|"⅐"|"⅑"|"⅒"|"⅓"|"⅔"|"⅕"|"⅖"|"⅗"|"⅘"|"⅙"|"⅚"|"⅛"|"⅜"|"⅝"|"⅞"

/* A Greek letter starts a new word, unless it follows a `_` or an operator's prefix. */
TAIL        [A-Za-z0-9]|{SUBSCRIPT}
REST        {TAIL}*("_"({TAIL}|{GREEK}|"_")*)?
ONE_SIDED   ("δ"|"D")("₊"|"₋")
PREFIX      "Δ"|"δ"|"d"|"E"|("δ"|"D"|"d")("0"|"₀")|[dD]([cpm2]|"₂")|{ONE_SIDED}
WORD        ([A-Za-z]|{GREEK}|"Δ"|"δ"|{ONE_SIDED}|{PREFIX}{GREEK}){REST}

DIGITS      [0-9]+
EXPONENT    [eE][-+]?{DIGITS}
NUMBER      ({DIGITS}("."[0-9]*)?|"."{DIGITS}){EXPONENT}?

BRACED      "{"[^{}\n]*"}"?
SCRIPT      [_^]({BRACED}|[A-Za-z0-9])

%%

" "+                        scanner_space(yyextra);
"#".*                       scanner_comment(yyextra);
\n                          scanner_line_end(yyextra);

{WORD}|"π"                  scanner_word(yyextra);
{NUMBER}                    scanner_number(yyextra);
{DIGITS}".."                { GIVE_BACK(2); scanner_number(yyextra); }
{FRACTION}                  SIGN(TOKEN_FRACTION);
("⁺"|"⁻")?{RAISED}+         SIGN(TOKEN_SUPERSCRIPT);
\"[^"\n]*\"                 scanner_string(yyextra);

"∂"([A-Za-z]|{GREEK}|"ₓ"){REST} SIGN(TOKEN_PARTIAL);
"√"                         SIGN(TOKEN_ROOT);
"**"                        SIGN('^');
".."                        SIGN(TOKEN_DOTS);
[<>]"="?|[=!]"="            SIGN(TOKEN_COMPARISON);
[-+*/^=,:;()\[\]{}]         SIGN(yytext[0]);

    /* The rest are mistakes, most of them habits from other languages. */

"%".*                       scanner_refuse_comment(yyextra, 1, "start a comment with `#`; for a remainder, write `mod(a, b)`");
"//".*                      scanner_refuse_comment(yyextra, 2, "start a comment with `#`; to divide and round down, write `floor(a/b)`");
"/*"([^*]|"*"+[^*/])*("*"+"/")? scanner_refuse_comment(yyextra, 2, "start each line of a comment with `#`");
"!"([^=\n].*)?              scanner_refuse_comment(yyextra, 1, "start a comment with `#`; to deny a condition, write `not`");
"|"[^|\n]+"|"               scanner_refuse_bars(yyextra);
"|"|"||"                    NOT_A_SIGN("write `or` between conditions, and `abs(a)` for an absolute value");
"&"|"&&"                    NOT_A_SIGN("write `and` between conditions; a line that ends in an arithmetic sign goes on by itself");
".*"                        NOT_A_SIGN("write `*`, which already acts point by point");
"./"                        NOT_A_SIGN("write `/`, which already acts point by point");
".^"                        NOT_A_SIGN("write `^`, which already acts point by point");
"..."|"\\"                  NOT_A_SIGN("a statement goes on after a line that ends in an arithmetic sign, or while a bracket is open");
"~="|"<>"|"/="              NOT_A_SIGN("write `!=` to compare");
"=<"                        NOT_A_SIGN("write `<=`");
"=>"                        NOT_A_SIGN("write `>=`");
":="                        NOT_A_SIGN("write `=`");
[-+*]"="                    NOT_A_SIGN("write the whole equation, as in `u[n+1] = u[n] + …`");
"?"                         NOT_A_SIGN("write a choice as `if(COND, A, B)`; if a symbol was lost in saving, save the file as UTF-8");
"'"[^'\n]*(".npy'"|".csv'") REFUSE("a file's name takes double quotes", "write it as in `load(\"c.npy\")`");
"'"+                        NOT_A_SIGN("write a derivative as `u_x` or `diff(e, x)`");
\"[^"\n]*                   REFUSE("this string has no closing `\"`", NULL);
("np"|"numpy"|"math"|"Math")"."[a-z] { GIVE_BACK(1); REFUSE("functions and constants need no `%s` before them", "delete it"); }
"\\"[A-Za-z]+|"$"           REFUSE("`%s` is LaTeX's notation", "type the sign itself or a plain name, as in `α` or `alpha`, `Δt` or `dt`, and a fraction as `(a)/(b)`");
{WORD}?{SCRIPT}?[_^]{BRACED}{SCRIPT}? scanner_refuse_latex_scripts(yyextra);
"_"{REST}                   REFUSE("`%s` does not follow a name", "a name starts with a letter; write a number without `_`, an index as `u[j]`, and the derivative of a bracket as `diff(e, x)`");
"∂"                         REFUSE("`%s` needs the name of an axis straight after it", "write `∂x(e)`, or `u_xx` for a second derivative");
({SUBSCRIPT}|"₊"|"₋")+      REFUSE("the subscript `%s` cannot stand here", "write an index as `u[j+1]`; `₊` and `₋` belong only to `δ₊x`, `δ₋x`, `D₊x` and `D₋x`");
"⁺"|"⁻"                     REFUSE("the superscript `%s` needs digits after it", "write a power as `a⁻¹` or `a^(-b)`");
"."                         REFUSE("this `%s` is not part of a number", "write a product with `*` or a space");
\x01({TAIL}|[ \x01])*       scanner_refuse_strays(yyextra);
[\x80-\xFF][\x80-\xBF]*|.   NOT_A_SIGN(NULL);

%%

void scanner_run(Scanner *scanner) {
    yyscan_t flex;
    if (yylex_init_extra(scanner, &flex)) abort();
    yy_scan_bytes(text_string(&scanner->folded.text), (int)scanner->folded.text.length, flex);
    yylex(flex);
    yylex_destroy(flex);
}
