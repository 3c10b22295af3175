/* Each option is a row of one table, which gives the parser its names and --help its text. */
#include "shell/options.h"

#include "engine/team.h"
#include "shell/constant.h"
#include "shell/run_options.h"
#include "shell/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define RUN_OPTIONS(X)                                                                             \
    FDS_RUN_OPTIONS(X)                                                                             \
    X(JSON, "--json", NULL, "print the summary as one JSON object")                                \
    X(HELP, "--help", NULL, "print this")

#define OPTION_TAG(tag, name, value, help) OPTION_##tag,
#define OPTION_NAME(tag, name, value, help) name,
#define OPTION_VALUE(tag, name, value, help) value,
#define OPTION_TEXT(tag, name, value, help) help,
typedef enum { RUN_OPTIONS(OPTION_TAG) OPTION_COUNT } RunOption;
static const char *const option_names[] = {RUN_OPTIONS(OPTION_NAME)};
static const char *const option_values[] = {RUN_OPTIONS(OPTION_VALUE)};
static const char *const option_texts[] = {RUN_OPTIONS(OPTION_TEXT)};

enum { MOST_THREADS = 4096 };

#define MISUSE(...) fds_fail(error, FDS_BAD_USAGE, NULL, __VA_ARGS__)

void fds_print_help(const FdsOptions *options) {
    const FdsNames *names = options->names;
    printf("usage: %s [OPTION]...\n\nRuns the scheme %s.\n\n", options->program, names->file);
    for (int i = 0; i < OPTION_COUNT; i++)
        printf("  %s %-*s %s\n", option_names[i], 20 - (int)strlen(option_names[i]),
               option_values[i] ? option_values[i] : "", option_texts[i]);
    printf("\nparams:%s", names->param_count ? "" : " none");
    for (int i = 0; i < names->param_count; i++) printf(" %s", names->params[i]);
    printf("\nfields:");
    for (int i = 0; i < names->field_count; i++) printf(" %s", names->fields[i]);
    printf("\n\nExit status: 0 done, 1 the scheme or its data is at fault,\n"
           "2 the command line is at fault, 3 the run failed.\n");
}

/* What stands before the first '=', without spaces round it. */
static FdsPhrase name_before_equals(const char *text) {
    FdsPhrase name = {""};
    text += strspn(text, " ");
    int length = (int)strcspn(text, "=");
    while (length > 0 && text[length - 1] == ' ') length--;
    fds_append(&name, "%.*s", length, text);
    return name;
}

static FdsStatus read_setting(FdsOptions *options, const char *text, FdsError *error) {
    const FdsNames *names = options->names;
    const char *equals = strchr(text, '='), *problem;
    if (!equals) return MISUSE("--set takes NAME=VALUE, not `%s`", text);
    FdsPhrase name = name_before_equals(text);
    int param = fds_name_index(name.text, names->params, names->param_count);
    if (param < 0 && names->param_count == 0)
        return MISUSE("there is no param `%s`: %s has none", name.text, names->file);
    if (param < 0)
        return MISUSE("there is no param `%s`%s\nnote: the params are %s", name.text,
                      fds_name_hint(name.text, names->params, names->param_count).text,
                      fds_name_list(names->params, names->param_count).text);
    if (!fds_read_constants(equals + 1, &options->params[param], 1, &problem))
        return MISUSE("--set %.200s: %s", text, problem);
    return FDS_OK;
}

/* FIELD or FIELD_exact. */
static FdsStatus read_output_field(const FdsNames *names, const char *text, FdsOutput *output,
                                   FdsError *error) {
    FdsPhrase name = name_before_equals(text), stem = name;
    output->field = fds_name_index(name.text, names->fields, names->field_count);
    char *suffix = strrchr(stem.text, '_');
    if (output->field < 0 && suffix && strcmp(suffix, "_exact") == 0) {
        *suffix = '\0';
        output->field = fds_name_index(stem.text, names->fields, names->field_count);
        output->exact = true;
    }
    if (output->field >= 0) return FDS_OK;
    return MISUSE("there is no field `%s`%s\nnote: the fields are %s\n"
                  "help: if the `=` is part of the file's name, write --out ./%s",
                  name.text, fds_name_hint(name.text, names->fields, names->field_count).text,
                  fds_name_list(names->fields, names->field_count).text, text);
}

static FdsStatus read_output(FdsOptions *options, const char *text, FdsError *error) {
    static const char *const endings[] = {".npy", ".npz", ".csv", ".vti", ".pvd"};
    const FdsNames *names = options->names;
    FdsOutput output = {.path = text, .field = FDS_EVERY_FIELD};
    size_t name_length = strcspn(text, "=/.");
    if (text[name_length] == '=') {
        if (read_output_field(names, text, &output, error)) return error->status;
        output.path += name_length + 1;
    }
    const char *ending = strrchr(output.path, '.');
    while (output.format < FDS_FORMAT_COUNT &&
           (!ending || strcasecmp(ending, endings[output.format]) != 0))
        output.format++;
    if (output.format == FDS_FORMAT_COUNT)
        return MISUSE("--out %s: the ending picks the format, and must be one of %s", text,
                      fds_name_list(endings, FDS_FORMAT_COUNT).text);
    if (output.format == FDS_NPY && output.field == FDS_EVERY_FIELD && names->field_count > 1)
        return MISUSE("an .npy file holds one field, but the scheme has %s\n"
                      "help: write --out %s=%s, or end the name in .npz for them all",
                      fds_name_list(names->fields, names->field_count).text, names->fields[0],
                      text);
    options->outputs[options->output_count++] = output;
    return FDS_OK;
}

static FdsStatus read_probe(FdsOptions *options, const char *text, FdsError *error) {
    const FdsNames *names = options->names;
    FdsProbe *probe = &options->probes[options->probe_count++];
    const char *problem;
    probe->text = text;
    if (fds_read_constants(text, probe->at, FDS_AXES, &problem) == names->dims) return FDS_OK;
    if (problem) return MISUSE("--probe %.200s: %s", text, problem);
    return MISUSE("--probe %.200s: give one coordinate for each axis (%s)", text,
                  fds_name_list(names->axes, names->dims).text);
}

static FdsStatus read_count(RunOption option, const char *text, int64_t *count, FdsError *error) {
    double value, least = option == OPTION_MAX_STEPS ? 0 : 1;
    double most = option == OPTION_THREADS ? MOST_THREADS : 1e18;
    const char *problem;
    if (!fds_read_constants(text, &value, 1, &problem) || value != floor(value) || value < least ||
        value > most)
        return MISUSE("%s takes a whole number from %g to %g, not `%s`", option_names[option],
                      least, most, text);
    *count = (int64_t)value;
    return FDS_OK;
}

static FdsStatus read_split(FdsOptions *options, const char *text, FdsError *error) {
    const FdsNames *names = options->names;
    FdsTeam *team = options->team;
    if (!team)
        return MISUSE("--split shares the grid among ranks, so it needs `fdsc run --ranks K` or "
                      "`fdsc build --mpi`");
    const char *at = text;
    double ranks = 1;
    for (int a = 0; a < FDS_AXES; a++) team->split[a] = 1;
    for (int a = 0; a < names->dims; a++) {
        char *end;
        const long parts = strtol(at, &end, 10);
        if (parts < 1 || parts > INT32_MAX || *end != (a + 1 < names->dims ? 'x' : '\0'))
            return MISUSE(
                "--split %.200s: give a whole number of ranks for each axis (%s), as in %d%.*s",
                text, fds_name_list(names->axes, names->dims).text, team->size, 2 * names->dims - 2,
                "x1x1");
        ranks *= team->split[a] = (int)parts;
        at = end + 1;
    }
    return ranks == team->size ? FDS_OK
                               : MISUSE("--split %.200s makes %.0f parts, but there are %d ranks",
                                        text, ranks, team->size);
}

static FdsStatus apply_option(FdsOptions *options, RunOption option, const char *value,
                              FdsError *error) {
    switch (option) {
    case OPTION_SET: return read_setting(options, value, error);
    case OPTION_OUT: return read_output(options, value, error);
    case OPTION_PROBE: return read_probe(options, value, error);
    case OPTION_THREADS: return read_count(option, value, &options->threads, error);
    case OPTION_EVERY: return read_count(option, value, &options->every, error);
    case OPTION_SAMPLE: return read_count(option, value, &options->sample, error);
    case OPTION_MAX_STEPS: return read_count(option, value, &options->max_steps, error);
    case OPTION_SPLIT: return read_split(options, value, error);
    case OPTION_DATA: options->data = value; break;
    case OPTION_PROBE_OUT: options->probe_out = value; break;
    case OPTION_REDUCTIONS: options->reductions = value; break;
    case OPTION_HISTORY: options->history = value; break;
    case OPTION_CHECKPOINT: options->checkpoint = value; break;
    case OPTION_RESUME: options->resume = value; break;
    case OPTION_JSON: options->json = true; break;
    case OPTION_EXACT: options->exact = true; break;
    default: options->help = true;
    }
    return FDS_OK;
}

/* Takes `--name`, `--name VALUE` or `--name=VALUE` from words that end in NULL. */
static FdsStatus take_option(FdsOptions *options, char ***words, FdsError *error) {
    const char *word = *(*words)++, *value = strchr(word, '=');
    FdsPhrase name = name_before_equals(strcmp(word, "-h") == 0 ? "--help" : word);
    int option = fds_name_index(name.text, option_names, OPTION_COUNT);
    if (option < 0 && word[0] != '-')
        return MISUSE("`%s` is not an option%s", word, value ? "; put --set before a param" : "");
    if (option < 0)
        return MISUSE("there is no option `%s`%s", name.text,
                      fds_name_hint(name.text, option_names, OPTION_COUNT).text);
    if (!option_values[option])
        return value ? MISUSE("%s takes no value", name.text)
                     : apply_option(options, option, "", error);
    if (value)
        value++;
    else if (**words && fds_name_index(**words, option_names, OPTION_COUNT) < 0)
        value = *(*words)++;
    if (!value || !*value)
        return MISUSE("%s needs a value: %s %s", name.text, name.text, option_values[option]);
    return apply_option(options, option, value, error);
}

/* An option that would do nothing is a mistake, better found before a long run than after it. */
static FdsStatus check_company(const FdsOptions *options, FdsError *error) {
    bool has_rows = options->probe_out || options->reductions;
    if (options->probe_count && !options->probe_out)
        return MISUSE("--probe needs a file to write to: add --probe-out probes.csv");
    if (options->probe_out && !options->probe_count)
        return MISUSE("--probe-out needs a point: add --probe %.*s", 2 * options->names->dims - 1,
                      "X,Y,Z");
    if (options->every && !options->output_count && !options->checkpoint && !has_rows)
        return MISUSE("--every needs something to write: add --out or --checkpoint");
    if (options->sample && !has_rows) return MISUSE("--sample needs --probe-out or --reductions");
    if (options->exact && !options->output_count) return MISUSE("--exact needs --out");
    return FDS_OK;
}

FdsStatus fds_read_options(FdsOptions *options, const FdsNames *names, FdsTeam *team, int argc,
                           char **argv, FdsError *error) {
    *options = (FdsOptions){.names = names,
                            .team = team,
                            .program = argc > 0 ? argv[0] : "solver",
                            .params = calloc(names->param_count + 1, sizeof(double)),
                            .outputs = calloc(argc + 1, sizeof(FdsOutput)),
                            .probes = calloc(argc + 1, sizeof(FdsProbe)),
                            .max_steps = INT64_MAX};
    if (!options->params || !options->outputs || !options->probes)
        return fds_fail(error, FDS_FAILED, NULL, "out of memory");
    for (int i = 0; i < names->param_count; i++) options->params[i] = NAN;
    /* A mistake is reported as JSON even if it stands before --json. */
    for (int i = 1; i < argc; i++) options->json |= strcmp(argv[i], "--json") == 0;
    for (char **words = argv + (argc > 0); *words;) {
        if (take_option(options, &words, error)) return error->status;
        if (options->help) return FDS_OK;
    }
    if (check_company(options, error)) return error->status;
    if (!options->sample) options->sample = options->every ? options->every : 1;
    return FDS_OK;
}

void fds_release_options(FdsOptions *options) {
    free(options->params);
    free(options->outputs);
    free(options->probes);
}
