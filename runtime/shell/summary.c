#include "shell/summary.h"

#include "shell/rows.h"
#include "shell/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first line of the text is the message; any others are notes, which follow the excerpt. */
static void print_diagnostic(const FdsOptions *options, const char *severity,
                             const FdsError *error) {
    const FdsPlace *place = error->place;
    int length = (int)strcspn(error->text, "\n");
    if (place)
        fprintf(stderr, "%s:%d:%d: ", options->names->file, place->line, place->column);
    else
        fprintf(stderr, "%s: ", options->program);
    fprintf(stderr, "%s: %.*s\n", severity, length, error->text);
    if (place && place->excerpt) fputs(place->excerpt, stderr);
    const char *bar = place && place->excerpt ? strchr(place->excerpt, '|') : NULL;
    int gutter = bar ? (int)strcspn(place->excerpt, "|\n") : 0;
    for (const char *note = error->text + length; *note; note += length) {
        note += strspn(note, "\n ");
        length = (int)strcspn(note, "\n");
        fprintf(stderr, "%*s%s%.*s\n", gutter, "", bar ? "= " : "", length, note);
    }
}

/* The length of the UTF-8 character at `text`, or 0 if it is none: a path may hold any bytes. */
static int character_length(const unsigned char *text) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*text < 0xC0 || *text > 0xF4) return *text < 0x80;
    int length = 2 + (*text >= 0xE0) + (*text >= 0xF0);
    unsigned code = *text & 0x7F >> length;
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (text[i] & 0x3F);
    }
    return code < least[length] || code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? 0 : length;
}

static void print_json_string(const char *text) {
    putchar('"');
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int length = character_length(at);
        if (length == 0 || *at < ' ' || *at == '"' || *at == '\\')
            printf("\\u%04x", length ? *at : 0xFFFDU);
        else
            fwrite(at, 1, length, stdout);
        at += length ? length : 1;
    }
    putchar('"');
}

static void print_json_number(const char *before, const char *key, double value) {
    printf("%s\"%s\": %s", before, key, isfinite(value) ? fds_number(value).text : "null");
}

void fds_print_warning(const FdsOptions *options, const FdsError *warning) {
    if (fds_leads(options->team)) print_diagnostic(options, "warning", warning);
}

void fds_print_error(const FdsOptions *options, const FdsError *error) {
    if (!fds_leads(options->team)) return;
    print_diagnostic(options, "error", error);
    if (!options->json) return;
    printf("{\"error\": ");
    print_json_string(error->text);
    printf(", \"status\": %d}\n", (int)error->status);
}

typedef struct {
    const FdsNames *names;
    const FdsSolver *solver;
    FdsEffort effort;
    FdsStatistics *fields;
} Summary;

static void print_json_field(const Summary *summary, int field) {
    const FdsStatistics *found = &summary->fields[field];
    printf("%s\"%s\": {\"shape\": [", field ? ", " : "", summary->names->fields[field]);
    for (int a = 0; a < summary->names->dims; a++)
        printf("%s%td", a ? ", " : "", fds_extent(fds_field(summary->solver, field), a));
    print_json_number("], ", "min", found->min);
    print_json_number(", ", "max", found->max);
    print_json_number(", ", "integral", found->integral);
    if (found->has_exact) {
        print_json_number(", ", "error_max", found->error_max);
        print_json_number(", ", "error_l2", found->error_l2);
    }
    putchar('}');
}

static void print_json_ranks(const FdsGrid *grid, FdsTraffic traffic) {
    printf(", \"ranks\": {\"count\": %d, \"split\": [", grid->portion.team->size);
    for (int a = 0; a < grid->dims; a++) printf("%s%d", a ? ", " : "", grid->portion.parts[a]);
    print_json_number("], ", "messages", traffic.messages);
    print_json_number(", ", "bytes", traffic.bytes);
    print_json_number(", ", "reductions", traffic.reductions);
    putchar('}');
}

static void print_json_summary(const Summary *summary) {
    const FdsNames *names = summary->names;
    FdsClock clock = fds_clock(summary->solver);
    long iterations = fds_log(summary->solver)->iterations;
    printf("{\"steps\": %" PRId64, clock.step);
    print_json_number(", ", "t", names->time ? clock.t : NAN);
    print_json_number(", ", "dt", names->time ? clock.dt : NAN);
    print_json_number(", ", "seconds", summary->effort.seconds);
    print_json_number(", ", "iterations", iterations >= 0 ? (double)iterations : NAN);
    if (fds_grid(summary->solver)->portion.team)
        print_json_ranks(fds_grid(summary->solver), summary->effort.traffic);
    printf(", \"finished\": %s, \"params\": {", clock.finished ? "true" : "false");
    for (int i = 0; i < names->param_count; i++)
        print_json_number(i ? ", " : "", names->params[i], fds_param(summary->solver, i));
    printf("}, \"fields\": {");
    for (int field = 0; field < names->field_count; field++) print_json_field(summary, field);
    printf("}}\n");
}

static const char *plural(int64_t count) { return count == 1 ? "" : "s"; }

/* The file's own values may have changed since the checkpoint was saved, so say which count. */
static void print_resumption(const Summary *summary) {
    printf("resumed after step %" PRId64, summary->effort.first_step);
    for (int i = 0; i < summary->names->param_count; i++)
        printf(", %s%s = %g", i ? "" : "with ", summary->names->params[i],
               fds_param(summary->solver, i));
    putchar('\n');
}

static void print_text_summary(const Summary *summary) {
    const FdsNames *names = summary->names;
    FdsClock clock = fds_clock(summary->solver);
    long iterations = fds_log(summary->solver)->iterations;
    if (summary->effort.first_step > 0) print_resumption(summary);
    for (int a = 0; a < names->dims; a++)
        printf("%s%td", a ? " × " : "", fds_grid(summary->solver)->count[a]);
    printf(" points");
    const FdsPortion *portion = &fds_grid(summary->solver)->portion;
    for (int a = 0; portion->team && a < names->dims; a++)
        printf("%s%d", a ? " × " : " on ", portion->parts[a]);
    if (portion->team) printf(" rank%s", plural(portion->team->size));
    if (names->time)
        printf(", %" PRId64 " step%s to %s = %g", clock.step, plural(clock.step), names->time,
               clock.t);
    if (!clock.finished) printf(" (not finished)");
    if (iterations >= 0)
        printf(", %ld iteration%s%s", iterations, plural(iterations),
               names->time ? " in the last solve" : "");
    printf(", %.3g s\n", summary->effort.seconds);
    for (int field = 0; field < names->field_count; field++) {
        const FdsStatistics *found = &summary->fields[field];
        printf("%s: min %g, max %g, integral %g\n", names->fields[field], found->min + 0.0,
               found->max + 0.0, found->integral);
        if (found->has_exact)
            printf("%s: error %.3e (max), %.3e (L2)\n", names->fields[field], found->error_max,
                   found->error_l2);
    }
}

FdsStatus fds_print_summary(const FdsOptions *options, FdsSolver *solver, FdsEffort effort,
                            FdsError *error) {
    const FdsNames *names = options->names;
    effort.traffic.messages = fds_combined(options->team, FDS_GREATEST, effort.traffic.messages);
    effort.traffic.bytes = fds_combined(options->team, FDS_GREATEST, effort.traffic.bytes);
    Summary summary = {names, solver, effort,
                       calloc(names->field_count + 1, sizeof(FdsStatistics))};
    FdsStatus status =
        fds_anywhere(options->team, !summary.fields) ? fds_out_of_memory(error) : FDS_OK;
    for (int field = 0; field < names->field_count && !status; field++)
        status = fds_statistics(solver, field, &summary.fields[field], error);
    if (!status && fds_leads(options->team))
        (options->json ? print_json_summary : print_text_summary)(&summary);
    free(summary.fields);
    return status;
}
