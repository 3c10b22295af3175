#include "report/latex.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

/* Each character is followed by what sets it in math mode, and then by a space. */
static const char SYMBOLS[] =
    "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ϵ\\epsilon ζ\\zeta η\\eta θ\\theta "
    "ϑ\\vartheta "
    "ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ϱ\\varrho σ\\sigma ς\\varsigma "
    "τ\\tau "
    "υ\\upsilon φ\\varphi ϕ\\phi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi "
    "Π\\Pi "
    "Σ\\Sigma Υ\\Upsilon Φ\\Phi Ψ\\Psi Ω\\Omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX "
    "−- ±\\pm ∓\\mp ×\\times ·\\cdot ∘\\circ ≤\\le ≥\\ge ≠\\ne ≈\\approx ≡\\equiv ∼\\sim ~\\sim "
    "→\\to "
    "←\\leftarrow ↦\\mapsto ⇒\\Rightarrow ⇔\\Leftrightarrow ⟹\\Longrightarrow "
    "⟺\\Longleftrightarrow "
    "∈\\in ⊂\\subset ⊆\\subseteq ≪\\ll ≫\\gg ∞\\infty ∂\\partial ∇\\nabla ∑\\sum ∏\\prod ∫\\int "
    "⋯\\cdots "
    "…\\ldots ′{}' ‖\\| √\\surd ∀\\forall ●\\bullet •\\bullet ○\\circ °{}^\\circ ∆\\Delta ℓ\\ell "
    "½\\tfrac12 ⅓\\tfrac13 ⅔\\tfrac23 ¼\\tfrac14 ¾\\tfrac34 ⅙\\tfrac16 ⅛\\tfrac18 <{<} >{>} |{|} ";

static const char *symbol_for(Arena *arena, int character) {
    for (const char *at = SYMBOLS; *at; at++) {
        bool found = take_character(&at) == character;
        size_t length = strcspn(at, " ");
        if (found) return arena_copy(arena, at, length);
        at += length;
    }
    return NULL;
}

static const char *accent_for(int mark) {
    static const char *const accents[] = {"`", "'",  "^",  "~", "=", NULL, "u",
                                          ".", "\"", NULL, "r", "H", "v"};
    if (mark == 0x327) return "c";
    return mark >= 0x300 && mark < 0x300 + COUNT_OF(accents) ? accents[mark - 0x300] : NULL;
}

static void put_character(Text *out, int c, bool is_code);

/* By what Unicode says that it is made of: an accented letter, a raised or a lowered one. */
static bool put_composed(Text *out, int c, bool is_code) {
    utf8proc_int32_t parts[4];
    utf8proc_ssize_t count = utf8proc_decompose_char(c, parts, COUNT_OF(parts),
                                                     UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);
    int type = utf8proc_get_property(c)->decomp_type;
    if (count == 2 && parts[0] < 128 && isalpha(parts[0]) && accent_for(parts[1])) {
        text_printf(out, "\\%s{%c}", accent_for(parts[1]), parts[0]);
        return true;
    }
    if (count != 1 || parts[0] == c) return false;
    text_put(out, type == UTF8PROC_DECOMP_TYPE_SUPER ? "\\textsuperscript{"
                  : type == UTF8PROC_DECOMP_TYPE_SUB ? "\\textsubscript{"
                                                     : "{");
    put_character(out, parts[0], is_code);
    text_put(out, "}");
    return true;
}

/* In text mode. A character that the fonts lack is shown by its number. */
static void put_character(Text *out, int c, bool is_code) {
    const char *symbol = c >= 128 || !is_code ? symbol_for(out->arena, c) : NULL;
    if (symbol)
        text_printf(out, "\\ensuremath{%s}", symbol);
    else if (c == ' ' && is_code)
        text_put(out, "\\ ");
    else if (c < 128 && strchr("\\{}_^~\"`$", c))
        text_printf(out, "{\\ttfamily\\char%d}", c);
    else if (c < 128 && strchr("#%&", c))
        text_printf(out, "\\%c", c);
    else if (c < 128)
        text_printf(out, strchr("-[]*", c) ? "{%c}" : "%c", c);
    else if (c == 0x2013 || c == 0x2014)
        text_put(out, c == 0x2013 ? "--" : "---");
    else if (c == 0x2018 || c == 0x2019)
        text_put(out, c == 0x2018 ? "`" : "'");
    else if (c == 0x201C || c == 0x201D)
        text_put(out, c == 0x201C ? "``" : "''");
    else if (!put_composed(out, c, is_code))
        text_printf(out, "{\\scriptsize[U+%04X]}", (unsigned)c);
}

static void put_text(Text *out, const char *text, bool is_code) {
    if (is_code) text_put(out, "\\texttt{");
    for (int c; (c = take_character(&text));) {
        put_character(out, c, is_code);
        if (is_code && c == '/') text_put(out, "\\allowbreak{}");
    }
    if (is_code) text_put(out, "}");
}

static void put_symbols(Text *out, const char *text) {
    for (int c; (c = take_character(&text));) {
        const char *symbol = c >= 128 ? symbol_for(out->arena, c) : NULL;
        if (symbol) {
            text_printf(out, "%s%s", symbol,
                        isalpha((unsigned char)symbol[strlen(symbol) - 1]) ? " " : "");
        } else if (c < 128 && !strchr("\\{}_^~\"`$#%&'", c)) {
            text_printf(out, "%c", c);
        } else {
            text_put(out, "\\text{");
            put_character(out, c, false);
            text_put(out, "}");
        }
    }
}

static void put_group(Text *out, const char *command, const Math *math) {
    text_printf(out, "%s{", command);
    latex_formula(out, math);
    text_put(out, "}");
}

static void put_scripts(Text *out, const Math *scripts) {
    Math math = math_merge_scripts(scripts);
    if (math.body->kind == MATH_SCRIPTS || math.body->kind == MATH_ROW)
        put_group(out, "", math.body);
    else
        latex_formula(out, math.body);
    if (math.below) put_group(out, "_", math.below);
    if (math.above) put_group(out, "^", math.above);
}

static void put_fence(Text *out, const Math *fence) {
    bool grows = math_is_tall(fence->body);
    text_put(out, grows ? "\\left" : *fence->text == '|' ? "\\mathopen" : "");
    put_symbols(out, fence->text);
    latex_formula(out, fence->body);
    text_put(out, grows ? "\\right" : "");
    put_symbols(out, fence->closer);
}

static void put_matrix(Text *out, const Math *matrix) {
    text_put(out, "\\left[\\begin{array}{");
    for (int c = 0; c < matrix->columns; c++) text_put(out, "c");
    text_put(out, "}");
    EACH (i, matrix->parts) {
        if (i) text_put(out, i % matrix->columns ? " & " : " \\\\[4pt]\n");
        put_group(out, "", matrix->parts.items[i]);
    }
    text_put(out, "\\end{array}\\right]");
}

static bool is_long_name(const char *name) {
    return isalpha((unsigned char)name[0]) && isalpha((unsigned char)name[1]) && strlen(name) > 2;
}

static void put_row(Text *out, const Math *row) {
    EACH (i, row->parts) {
        const Math *part = row->parts.items[i];
        if (part->kind != MATH_TIMES) {
            latex_formula(out, part);
            continue;
        }
        if (i == 0 || i + 1 == row->parts.count) continue;
        const Math *next = row->parts.items[i + 1], *before = row->parts.items[i - 1];
        while (next->kind == MATH_SCRIPTS) next = next->body;
        bool is_worded = next->kind == MATH_WORDS || before->kind == MATH_WORDS;
        text_put(out, is_worded                                                ? "\\ "
                      : next->kind == MATH_NUMBER && before->kind != MATH_NAME ? "\\cdot "
                      : before->kind == MATH_NUMBER || next->kind == MATH_FUNCTION ||
                              next->kind == MATH_FENCE
                          ? " "
                          : "\\,");
    }
}

void latex_formula(Text *out, const Math *math) {
    switch (math->kind) {
    case MATH_ROW: put_row(out, math); break;
    case MATH_FUNCTION:
        text_printf(out, "\\operatorname%s{%s}", strstr("max min lim sup", math->text) ? "*" : "",
                    math->text);
        break;
    case MATH_FRACTION:
        put_group(out, "\\frac", math->body);
        put_group(out, "", math->below);
        break;
    case MATH_SCRIPTS: put_scripts(out, math); break;
    case MATH_ROOT: put_group(out, "\\sqrt", math->body); break;
    case MATH_HAT: put_group(out, "\\hat", math->body); break;
    case MATH_FENCE: put_fence(out, math); break;
    case MATH_MATRIX: put_matrix(out, math); break;
    case MATH_PROSE:
    case MATH_WORDS:
    case MATH_CODE:
        text_put(out, "\\text{");
        latex_prose(out, math);
        text_put(out, "}");
        break;
    default:
        if (is_long_name(math->text)) text_put(out, "\\mathit{");
        put_symbols(out, math->text);
        if (is_long_name(math->text)) text_put(out, "}");
    }
    /* TeX reads lines of limited length. */
    if (math->kind == MATH_BINARY || math->kind == MATH_RELATION) {
        const char *line = memrchr(out->bytes, '\n', out->length);
        if (out->bytes + out->length - (line ? line : out->bytes) > 90) text_put(out, "\n");
    }
}

void latex_prose(Text *out, const Math *math) {
    enum { LONGEST_INLINE = 60 };
    if (math->kind == MATH_WORDS || math->kind == MATH_CODE) {
        put_text(out, math->text, math->kind == MATH_CODE);
    } else if (math->kind == MATH_PROSE) {
        EACH (i, math->parts) latex_prose(out, math->parts.items[i]);
    } else {
        Maths pieces = math_break(out->arena, math, LONGEST_INLINE, math_typeset_width);
        EACH (i, pieces) {
            text_put(out, i ? "\\allowbreak\\({}" : "\\(");
            latex_formula(out, pieces.items[i]);
            text_put(out, "\\)");
        }
    }
}
