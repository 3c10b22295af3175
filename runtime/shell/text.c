#include "shell/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

FdsNumber fds_number(double value) {
    FdsNumber number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) break;
    }
    return number;
}

void fds_append(FdsPhrase *phrase, const char *format, ...) {
    size_t length = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + length, sizeof phrase->text - length, format, arguments);
    va_end(arguments);
}

FdsPhrase fds_name_list(const char *const *names, int count) {
    FdsPhrase list = {""};
    for (int i = 0; i < count; i++) fds_append(&list, "%s%s", i ? ", " : "", names[i]);
    return list;
}

/* Takes one character of UTF-8 and gives its plain form. */
static unsigned take_letter(const char **text) {
    unsigned code = (unsigned char)*(*text)++;
    if (code >= 0xC0) {
        code &= code >= 0xE0 ? 0x0F : 0x1F;
        while ((**text & 0xC0) == 0x80) code = code << 6 | (*(*text)++ & 0x3F);
    }
    if (code >= U'₀' && code <= U'₉') return code - U'₀' + '0';
    return code == U'µ' ? U'μ' : code == U'∆' ? U'Δ' : code == U'ₓ' ? 'x' : code;
}

int fds_name_index(const char *word, const char *const *names, int count) {
    for (int i = 0; i < count; i++) {
        const char *typed = word, *name = names[i];
        bool same = true;
        while (same && *typed && *name) same = take_letter(&typed) == take_letter(&name);
        if (same && !*typed && !*name) return i;
    }
    return -1;
}

/* In lower case, with Greek letters spelt out, so that "theta" is near θ. */
static FdsPhrase spelt_out(const char *name) {
    static const char *const greek[] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
    FdsPhrase plain = {""};
    while (*name) {
        unsigned code = take_letter(&name);
        if ((code >= 'A' && code <= 'Z') || (code >= U'Α' && code <= U'Ω')) code += 'a' - 'A';
        if (code >= U'α' && code <= U'ω')
            fds_append(&plain, "%s", greek[code - U'α']);
        else
            fds_append(&plain, "%c", code < 128 ? (int)code : '?');
    }
    return plain;
}

static int edit_distance(FdsPhrase from, FdsPhrase to) {
    int row[sizeof to.text], length = (int)strlen(to.text);
    for (int j = 0; j <= length; j++) row[j] = j;
    for (int i = 0; from.text[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replaced = diagonal + (from.text[i] != to.text[j - 1]);
            int added = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replaced < added ? replaced : added;
        }
    }
    return row[length];
}

FdsPhrase fds_name_hint(const char *word, const char *const *names, int count) {
    FdsPhrase typed = spelt_out(word), hint = {""};
    int length = (int)strlen(typed.text), nearest = -1;
    int least = length < 2 ? 1 : 2 + length / 4;
    for (int i = 0; i < count; i++) {
        int distance = edit_distance(typed, spelt_out(names[i]));
        if (distance >= least) continue;
        least = distance;
        nearest = i;
    }
    if (nearest >= 0) fds_append(&hint, "; did you mean `%s`?", names[nearest]);
    return hint;
}
