#include "data/sheet.h"

#include <stdlib.h>

/* The separators that stand outside quotes in a line of numbers. A space or a tab counts only
 * between two values. */
static void note_separators(const char *line, bool found[128]) {
    bool quoted = false, after_value = false, tab = false, space = false;
    for (; *line != '\n'; line++) {
        if (!quoted && (*line == ' ' || *line == '\t')) {
            *(*line == ' ' ? &space : &tab) = after_value;
            continue;
        }
        bool separates = !quoted && (*line == ';' || *line == '|' || *line == ',');
        found[(int)*line] |= separates;
        found['\t'] |= tab && !separates;
        found[' '] |= space && !separates;
        quoted ^= *line == '"';
        after_value = !separates;
        tab = space = false;
    }
}

/* A title may hold any sign, so only lines of numbers are asked. */
char fds_find_separator(const char *text) {
    if (strncmp(text, "sep=", 4) == 0 && strchr(";\t|,", text[4]) && text[5] == '\n')
        return text[4];
    bool found[128] = {false}, has_numbers = false;
    for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
        size_t length = strspn(line, "0123456789+-.eEdD\"' \t;|,");
        bool has_digit = strcspn(line, "0123456789\n") < length;
        if (line[length] != '\n' || !has_digit) continue;
        note_separators(line, found);
        has_numbers = true;
    }
    for (const char *separator = ";\t|, "; *separator; separator++)
        if (found[(int)*separator]) return *separator;
    /* Without such lines the file is at fault, and the message should name the right cell. */
    const char *other = has_numbers ? NULL : strpbrk(text, ";\t");
    return other ? *other : ',';
}

typedef struct {
    const char *at;
    char *out;
    char separator;
    ptrdiff_t line;
} Splitter;

static bool ends_cell(const Splitter *splitter, char sign) {
    return sign == '\n' || sign == splitter->separator ||
           (sign == '\t' && splitter->separator == ' ');
}

static bool is_blank(char sign) { return sign == ' ' || sign == '\t'; }

/* False if the quote is never closed. */
static bool copy_quoted(Splitter *splitter) {
    for (splitter->at++; *splitter->at; *splitter->out++ = *splitter->at++) {
        if (*splitter->at == '"' && *++splitter->at != '"') return true;
        splitter->line += *splitter->at == '\n';
    }
    return false;
}

/* Leaves `at` on the sign that ends the cell. */
static bool copy_cell(Splitter *splitter, bool may_be_quoted) {
    while (is_blank(*splitter->at) && (splitter->separator != '\t' || *splitter->at == ' '))
        splitter->at++;
    char *start = splitter->out, *first = start;
    if (may_be_quoted && *splitter->at == '"' && !copy_quoted(splitter)) return false;
    while (!ends_cell(splitter, *splitter->at)) *splitter->out++ = *splitter->at++;
    while (splitter->out > start && is_blank(splitter->out[-1])) splitter->out--;
    while (first < splitter->out && is_blank(*first)) first++;
    memmove(start, first, splitter->out - first);
    splitter->out -= first - start;
    *splitter->out++ = '\0';
    return true;
}

/* A spreadsheet's #N/A or ##### is a missing value, not a comment. */
static bool starts_comment(const char *line) {
    if (*line != '#') return false;
    size_t hashes = strspn(line, "#"), capitals = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    bool overflow = hashes > 1 && strchr(",;\t\n", line[hashes]);
    return !overflow && !(capitals > 0 && strchr("/!?", line[1 + capitals]));
}

static bool split_row(Splitter *splitter, FdsRow *row) {
    *row = (FdsRow){splitter->out, 0, splitter->line, starts_comment(splitter->at)};
    splitter->at += row->is_comment;
    ptrdiff_t count = 0;
    do {
        const char *cell = splitter->out;
        if (!copy_cell(splitter, !row->is_comment)) return false;
        count++;
        if (*cell) row->count = count;
    } while (*splitter->at++ != '\n');
    splitter->line++;
    return true;
}

FdsStatus fds_sheet_split(FdsSheet *sheet, const char *text, char separator,
                          const FdsReader *reader) {
    size_t lines = 1;
    for (const char *at = text; (at = strchr(at, '\n')); at++) lines++;
    *sheet = (FdsSheet){separator, malloc(strlen(text) + 1), calloc(lines, sizeof(FdsRow)), 0};
    if (!sheet->cells || !sheet->rows) return fds_reject_for_memory(reader);
    Splitter splitter = {text, sheet->cells, separator, 1};
    while (*splitter.at) {
        FdsRow *row = &sheet->rows[sheet->count];
        if (!split_row(&splitter, row))
            return fds_reject(reader, "line %td opens a quote that is never closed", row->line);
        sheet->count += row->count > 0;
    }
    return FDS_OK;
}

void fds_sheet_release(FdsSheet *sheet) {
    free(sheet->cells);
    free(sheet->rows);
    *sheet = (FdsSheet){.count = 0};
}

const char *fds_cell(const FdsRow *row, ptrdiff_t column) {
    if (column >= row->count) return "";
    const char *cell = row->cells;
    while (column-- > 0) cell = fds_next_cell(cell);
    return cell;
}
