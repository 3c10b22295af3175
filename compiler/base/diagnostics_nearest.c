/* The name that a user probably meant. Best is one that reads the same: in another case, with a
 * Greek letter spelt out, or with one that looks like a Latin letter. Then come slips of typing. */
#include "base/diagnostics.h"

#include <limits.h>
#include <string.h>
#include <utf8proc.h>

enum { LONGEST_WORD = 64, ALPHA = 0x3B1, OMEGA = 0x3C9 };

typedef struct {
    int32_t letters[LONGEST_WORD];
    int count;
} Word;

typedef enum { AS_WRITTEN, IN_LOWER_CASE, SPELT_OUT, BY_SHAPE } Reading;

static const char *const GREEK_NAMES[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

static int32_t latin_twin(int32_t letter) {
    static const char greek[] = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικνορυχωΔδ";
    static const char latin[] = "ABEZHIKMNOPTYXaikvopuxwdd";
    const char *at = greek;
    for (int i = 0; latin[i]; i++)
        if (next_character(&at, greek + sizeof greek) == letter) return latin[i];
    return letter;
}

static void append(Word *word, int32_t letter) {
    if (word->count < LONGEST_WORD) word->letters[word->count++] = letter;
}

static Word read_word(const char *text, Reading reading) {
    Word word = {.count = 0};
    for (const char *end = text + strlen(text); text < end && word.count < LONGEST_WORD;) {
        int32_t letter = next_character(&text, end);
        if (reading == BY_SHAPE) letter = latin_twin(letter);
        /* By way of the capital, so that ϕ meets φ. */
        if (reading == IN_LOWER_CASE || reading == SPELT_OUT)
            letter = utf8proc_tolower(utf8proc_toupper(letter));
        if (reading == SPELT_OUT && letter >= ALPHA && letter <= OMEGA)
            for (const char *name = GREEK_NAMES[letter - ALPHA]; *name; name++)
                append(&word, *name);
        else if (reading != SPELT_OUT || letter != '_')
            append(&word, letter);
    }
    return word;
}

static int least(int a, int b) { return a < b ? a : b; }

/* Letters added, dropped, changed or swapped with a neighbour. */
static int edits_between(const Word *a, const Word *b) {
    int edits[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (int i = 0; i <= a->count; i++) edits[i][0] = i;
    for (int j = 0; j <= b->count; j++) edits[0][j] = j;
    for (int i = 1; i <= a->count; i++) {
        for (int j = 1; j <= b->count; j++) {
            int best = edits[i - 1][j - 1] + (a->letters[i - 1] != b->letters[j - 1]);
            best = least(best, 1 + least(edits[i - 1][j], edits[i][j - 1]));
            if (i > 1 && j > 1 && a->letters[i - 1] == b->letters[j - 2] &&
                a->letters[i - 2] == b->letters[j - 1])
                best = least(best, 1 + edits[i - 2][j - 2]);
            edits[i][j] = best;
        }
    }
    return edits[a->count][b->count];
}

/* Lower is likelier; INT_MAX is no likeness. `word` holds each reading. */
static int unlikeness(const Word word[], const char *candidate) {
    int best = INT_MAX;
    for (Reading reading = AS_WRITTEN; reading <= BY_SHAPE; reading++) {
        const Word *mine = &word[reading], other = read_word(candidate, reading);
        int length = word[AS_WRITTEN].count, allowed = length < 2 ? 0 : length < 6 ? 1 : 2;
        if (mine->count > other.count + allowed || other.count > mine->count + allowed) continue;
        int edits = edits_between(mine, &other);
        /* Two letters say too little for a slip to be told from another name, unless the first
         * is right. */
        if (edits && length < 3 && mine->letters[0] != other.letters[0]) continue;
        if (edits <= allowed) best = least(best, edits * (BY_SHAPE + 1) + (int)reading);
    }
    return best;
}

const char *diag_nearest(const char *word, const char *const *candidates, int count) {
    Word readings[BY_SHAPE + 1];
    for (Reading reading = AS_WRITTEN; reading <= BY_SHAPE; reading++)
        readings[reading] = read_word(word, reading);
    const char *nearest = NULL;
    int best = INT_MAX;
    for (int i = 0; i < count; i++) {
        int score = strcmp(word, candidates[i]) ? unlikeness(readings, candidates[i]) : INT_MAX;
        if (score >= best) continue;
        best = score;
        nearest = candidates[i];
    }
    return nearest;
}
