#include "syntax/characters.h"

#include <string.h>
#include <utf8proc.h>

#define SUPERSCRIPTS "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
#define SUBSCRIPTS "₀₁₂₃₄₅₆₇₈₉ₓ"
#define ON_THE_LINE "0123456789+-0123456789x" /* those two, in order */
#define FRACTIONS "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
#define GREEK_VARIANTS "ϑϕϖϰϱϵϴ"

typedef struct {
    const char *character, *plain;
} Synonym;

static const Synonym SYNONYMS[] = {
    {"−", "-"},  {"–", "-"},  {"·", "*"}, {"×", "*"},  {"≤", "<="}, {"≥", ">="},
    {"≠", "!="}, {"µ", "μ"},  {"∆", "Δ"}, {"【", "["}, {"】", "]"}, {"。", "."},
    {"“", "\""}, {"”", "\""}, {"ℎ", "h"}, {"𝜕", "∂"},  {"𝜖", "ϵ"},  {"𝜗", "ϑ"},
    {"𝜘", "ϰ"},  {"𝜙", "ϕ"},  {"𝜚", "ϱ"}, {"𝜛", "ϖ"},  {"𝛳", "ϴ"},
};

typedef struct {
    const char *characters, *name;
    const char *meant;  /* what to type, if that is plain */
    const char *advice; /* or else what to do */
} LookAlike;

static const LookAlike LOOK_ALIKES[] = {
    {"—", "an em dash", "-", NULL},
    {"‐‑", "a typographic hyphen", "-", NULL},
    {"‒―─━ー一⁃˗➖", "a dash", "-", NULL},
    {"⋅", "the dot operator", "*", NULL},
    {"∙•・‧\u0387", "a bullet", "*", NULL},
    {"∗⁎✱⋆★", "a typographic asterisk", "*", NULL},
    {"✕✖⨯", "a cross", "*", NULL},
    {"÷", "the division sign", "/", NULL},
    {"∕", "the division slash", "/", NULL},
    {"⁄", "the fraction slash", "/", NULL},
    {"ˆ‸∧", "a wedge", "^", NULL},
    {"⩽≦", "another form of ≤", "<=", NULL},
    {"⩾≧", "another form of ≥", ">=", NULL},
    {"《〈‹⟨", "an angle bracket", "<", NULL},
    {"》〉›⟩", "an angle bracket", ">", NULL},
    {"≡≔≈═꞊", "a sign like =", "=", NULL},
    {"∶꞉", "the ratio sign", ":", NULL},
    {"‚", "a low quotation mark", ",", NULL},
    {"、", "the ideographic comma", ",", NULL},
    {"\u037E", "the Greek question mark", ";", NULL},
    {"„«»″「」", "a quotation mark", "\"", NULL},
    {"〔〖⟦", "an ornamental bracket", "[", NULL},
    {"〕〗⟧", "an ornamental bracket", "]", NULL},
    {"△▵", "a triangle", "Δ", NULL},
    {"ẟ", "the Latin letter delta", "δ", NULL},
    {"ß", "the German sharp s", "β", NULL},
    {"ɛ", "the Latin letter open e", "ε", NULL},
    {"ɸø∅", "a sign like phi", "φ", NULL},
    {"ɑ⍺", "a sign like alpha", "α", NULL},
    {"\u2126", "the ohm sign", "Ω", NULL},
    {"\u212A", "the kelvin sign", "K", NULL},
    {"ı", "the dotless i", "i", NULL},
    {"∈∊", "the sign for an element", " in ", NULL},
    {"¬", "the sign for not", " not ", NULL},
    {"ﬀﬁﬂﬃﬄﬅﬆ", "a ligature", NULL, NULL},
    {"\u200B", "a zero-width space", "", NULL},
    {"\u00AD", "a soft hyphen", "", NULL},
    {"\uFEFF", "a byte-order mark", "", NULL},
    {"…", "an ellipsis", NULL, "write a range with two dots, as in `-2..2`, and a power with `^`"},
    {"‘’′", "a prime or single quote", NULL,
     "write a derivative as `u_x`, and put a file's name in double quotes"},
    {"±∓", "the plus-minus sign", NULL, "write each case with its own sign"},
    {"∞", "the infinity sign", NULL, "use a finite number"},
    {"°º", "a degree sign", NULL, "angles are in radians: multiply by `π/180`"},
    {"∇𝛻", "nabla", NULL, "write it out by axis: `u_xx + u_yy`, or `D2x u + D2y u` in a scheme"},
    {"∫", "the integral sign", NULL, "write `integral(e)` for the integral over the grid"},
    {"∑∏", "a sign for a sum or product", NULL, "write the terms out"},
    {"∣‖│", "a vertical bar", NULL, "write `abs(a)`"},
    {"∛∜", "a higher root", NULL, "write a power, as in `x^(1/3)`"},
    {"\uFFFD", "the mark of a lost character", NULL, "type the character again"},
};

static const char CYRILLIC_TWINS[] = "аеорсухіјѕАВЕКМНОРСТХ";
static const char LATIN_TWINS[] = "aeopcyxijsABEKMHOPCTX";

/* One character as a string. */
typedef struct {
    char bytes[5];
} Character;

static Character take_character(const char **text, const char *end) {
    Character character = {""};
    const char *start = *text;
    next_character(text, end);
    memcpy(character.bytes, start, (size_t)(*text - start));
    return character;
}

static int32_t code_of(const char *character) {
    return next_character(&character, character + strlen(character));
}

/* How many characters of `set` stand before this one, or -1. */
static int place_in(const char *set, const char *character) {
    const char *found = strstr(set, character);
    if (!found) return -1;
    int place = 0;
    while (set < found) place += (*set++ & 0xC0) != 0x80;
    return place;
}

static bool within(int32_t code, int32_t first, int32_t last) {
    return code >= first && code <= last;
}

static bool is_in_language(const char *character) {
    int32_t code = code_of(character);
    if (code < 0x80) return within(code, ' ', '~') || code == '\n';
    return (within(code, 0x391, 0x3A9) && code != 0x3A2) || within(code, 0x3B1, 0x3C9) ||
           strstr(SUPERSCRIPTS SUBSCRIPTS FRACTIONS GREEK_VARIANTS "₊₋√∂", character);
}

/* Unicode's own plain form, without accents. It turns ² into 2, so it suits only some. */
static const char *decomposed(Arena *arena, const char *character) {
    int32_t codes[8];
    int boundary = 0;
    utf8proc_ssize_t count = utf8proc_decompose_char(
        code_of(character), codes, COUNT_OF(codes),
        UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK, &boundary);
    if (count < 0 || count > COUNT_OF(codes)) return character;
    char *text = arena_alloc(arena, 4 * (size_t)count + 1), *end = text;
    for (int i = 0; i < count; i++) end += utf8proc_encode_char(codes[i], (uint8_t *)end);
    return text;
}

/* NULL for a stray. */
static const char *plain_form(Arena *arena, const char *character) {
    if (is_in_language(character)) return character;
    int32_t code = code_of(character);
    if (within(code, '\t', '\f') || utf8proc_category(code) == UTF8PROC_CATEGORY_ZS) return " ";
    for (int i = 0; i < COUNT_OF(SYNONYMS); i++)
        if (strcmp(SYNONYMS[i].character, character) == 0) return SYNONYMS[i].plain;
    bool is_full_width = within(code, 0xFF01, 0xFF5E);
    bool is_italic = within(code, 0x1D434, 0x1D467) || within(code, 0x1D6E2, 0x1D714);
    if (!is_full_width && !is_italic) return NULL;
    const char *plain = decomposed(arena, character);
    return is_in_language(plain) ? plain : NULL;
}

static bool is_all_in_language(const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        Character character = take_character(&text, end);
        if (!is_in_language(character.bytes)) return false;
    }
    return true;
}

static LookAlike identify_by_class(Arena *arena, const char *character) {
    int32_t code = code_of(character);
    const utf8proc_property_t *property = utf8proc_get_property(code);
    const char *names = "a name is made of Latin and Greek letters, digits and `_`";
    int twin = place_in(CYRILLIC_TWINS, character);
    if (twin >= 0)
        return (LookAlike){.name = "a Cyrillic letter", arena_copy(arena, LATIN_TWINS + twin, 1)};
    if (within(code, 0x400, 0x52F)) return (LookAlike){.name = "a Cyrillic letter", NULL, names};
    if (within(code, 0x3400, 0x9FFF))
        return (LookAlike){.name = "a Chinese character",
                           NULL,
                           "start a comment with `#`; "
                           "a name is made of Latin and Greek letters, digits and `_`"};
    if (property->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER)
        return (LookAlike){
            .name = "a superscript", NULL, "write a power as `a^n`, and a time level as `u[n+1]`"};
    if (property->decomp_type == UTF8PROC_DECOMP_TYPE_SUB)
        return (LookAlike){.name = "a subscript",
                           NULL,
                           "write an index as `u[j]`, a derivative as `u_t`, an operator as `δy`"};
    if (property->decomp_type == UTF8PROC_DECOMP_TYPE_FONT)
        return (LookAlike){.name = "a character of a mathematical font"};
    switch (property->category) {
    case UTF8PROC_CATEGORY_CC: return (LookAlike){.name = "a control character", ""};
    case UTF8PROC_CATEGORY_CF: return (LookAlike){.name = "an invisible character", ""};
    case UTF8PROC_CATEGORY_MN: return (LookAlike){.name = "a combining accent", ""};
    case UTF8PROC_CATEGORY_PD: return (LookAlike){.name = "a dash", "-"};
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LO:
        return (LookAlike){.name = "an accented or foreign letter", NULL, names};
    default: return (LookAlike){.name = "a symbol", NULL, "delete it, or start a comment with `#`"};
    }
}

static LookAlike identify(Arena *arena, const char *character) {
    LookAlike found = {0};
    for (int i = 0; i < COUNT_OF(LOOK_ALIKES) && !found.name; i++)
        if (strstr(LOOK_ALIKES[i].characters, character)) found = LOOK_ALIKES[i];
    if (found.meant || found.advice) return found;
    if (!found.name) found = identify_by_class(arena, character);
    int type = utf8proc_get_property(code_of(character))->decomp_type;
    if (found.meant || type == UTF8PROC_DECOMP_TYPE_SUPER || type == UTF8PROC_DECOMP_TYPE_SUB)
        return found;
    const char *plain = decomposed(arena, character);
    if (*plain && !strchr(plain, ' ') && is_all_in_language(plain)) found.meant = plain;
    return found;
}

void characters_report_stray(Diagnostics *diag, Span stray) {
    const char *character = arena_copy(diag->arena, diag->source->text + stray.start,
                                       (size_t)(stray.end - stray.start));
    LookAlike it = identify(diag->arena, character);
    const char *meant = it.meant ? it.meant + strspn(it.meant, " ") : NULL;
    bool is_unseen = meant && !*meant;
    diag_error(diag, stray, "%s (U+%04X, %s) is not part of the language",
               is_unseen ? "this character" : arena_printf(diag->arena, "`%s`", character),
               (unsigned)code_of(character), it.name);
    if (is_unseen)
        diag_fix(diag, "delete it");
    else if (meant)
        diag_fix(diag, "type `%.*s` instead", (int)strcspn(meant, " "), meant);
    else if (it.advice)
        diag_fix(diag, "%s", it.advice);
    if (diag->source->code_page)
        diag_note(diag,
                  "the file is not UTF-8 and was read as %s; if that is wrong, save it as UTF-8",
                  diag->source->code_page);
}

FoldedText characters_fold(Arena *arena, const Source *source) {
    FoldedText folded = {.text = {.arena = arena}};
    for (const char *at = source->text, *end = at + source->length; at < end;) {
        int start = (int)(at - source->text);
        Character character = take_character(&at, end);
        const char *plain = plain_form(arena, character.bytes);
        if (!plain) {
            PUSH(arena, folded.strays, (Span){start, (int)(at - source->text)});
            plain = identify(arena, character.bytes).meant;
        }
        text_put(&folded.text, plain ? plain : UNKNOWN_CHARACTER);
        while ((size_t)folded.origins.count < folded.text.length)
            PUSH(arena, folded.origins, start);
    }
    PUSH(arena, folded.origins, source->length);
    return folded;
}

/* No plain form is longer than what it stands for. */
const char *characters_plain(Arena *arena, const Source *source, Span span) {
    char *result = arena_alloc(arena, (size_t)(span.end - span.start) + 1), *out = result;
    for (const char *at = source->text + span.start, *end = source->text + span.end; at < end;) {
        Character character = take_character(&at, end);
        const char *plain = character.bytes[1] ? plain_form(arena, character.bytes) : NULL;
        out = stpcpy(out, plain ? plain : character.bytes);
    }
    return result;
}

const char *characters_on_the_line(Arena *arena, const char *text) {
    size_t length = strlen(text);
    char *result = arena_alloc(arena, length + 1), *out = result;
    for (const char *end = text + length; text < end;) {
        Character character = take_character(&text, end);
        int place = place_in(SUPERSCRIPTS SUBSCRIPTS, character.bytes);
        if (place >= 0)
            *out++ = ON_THE_LINE[place];
        else
            out = stpcpy(out, character.bytes);
    }
    return result;
}

const char *characters_raised(Arena *arena, const char *number) {
    static const char raised[] = SUPERSCRIPTS;
    char *result = arena_alloc(arena, 3 * strlen(number) + 1), *out = result;
    for (; *number; number++) {
        const char *at = raised;
        Character character;
        const char *line = ON_THE_LINE;
        do character = take_character(&at, raised + sizeof raised);
        while (*line++ != *number);
        out = stpcpy(out, character.bytes);
    }
    return result;
}

const char *characters_fraction(Arena *arena, const char *sign) {
    if (!*sign || !strstr(FRACTIONS, sign)) return NULL;
    const char *parts = decomposed(arena, sign);
    return arena_printf(arena, "%c/%s", parts[0], parts + 1 + strlen("⁄"));
}

const char *characters_fraction_sign(Arena *arena, const char *fraction) {
    static const char signs[] = FRACTIONS;
    for (const char *at = signs; *at;) {
        Character sign = take_character(&at, signs + sizeof signs);
        if (strcmp(characters_fraction(arena, sign.bytes), fraction) == 0)
            return arena_copy(arena, sign.bytes, strlen(sign.bytes));
    }
    return NULL;
}
