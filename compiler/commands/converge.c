/* `fdsc converge`: runs a scheme on ever finer grids, and measures how fast the error falls. */
#include "commands/cache.h"
#include "commands/files.h"
#include "commands/ladder.h"
#include "commands/outcome.h"
#include "commands/picture.h"
#include "commands/publish.h"
#include "commands/solver.h"
#include "commands/table.h"
#include "report/fourier.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_LEVELS = 4, MOST_LEVELS = 20, TIME_LEVELS = 6 };

static const double MOST_POINTS = 2e9, MOST_UPDATES = 1e14;

/* One run of the solver. */
typedef struct {
    Scheme scheme;
    Text summary;
    Arena *arena; /* of `fields`, until the next level has been compared with them */
    Samples *fields;
} Run;

typedef struct {
    Call *call;
    Convergence study;
    Ladder ladder;
    Picture picture;
    const char *solver;
    int run_count;
    Run runs[MOST_LEVELS + 1];
} Job;

static double summary_number(const Job *job, const Run *run, const char *field, const char *key) {
    return outcome_number(job->call->arena, &run->summary, field, key);
}

/* ---- Running ---- */

static Status run_solver(Job *job, const Run *run, Words more, bool writes, Text *summary) {
    Arena *arena = job->call->arena;
    const Model *model = run->scheme.model;
    const char *threads = option_value(job->call, "--threads");
    Words words = solver_settings(arena, &run->scheme);
    words_add_all(arena, &words, more);
    if (threads) PUSH(arena, words, arena_printf(arena, "--threads=%s", threads));
    for (int f = 0; writes && f < model->fields.count; f++)
        PUSH(arena, words,
             arena_printf(arena, "--out=%s=%s", model->fields.items[f].name,
                          outcome_file(job->call, f, false, -1)));
    return solver_run(job->call, job->solver, words, summary);
}

/* A field that is held between whole steps ends at a time that depends on Δt. To compare levels it
 * is carried to the end itself, by the polynomial through its last `count` values. */
static Status carry_to_end(Job *job, Run *run, int field, long first, int count) {
    Ratio held = run->scheme.model->fields.items[field].held;
    long points = samples_count(&run->fields[field]);
    double *sum = NEW_ARRAY(run->arena, double, points);
    for (int k = 0; k < count; k++) {
        Samples past = run->fields[field];
        if (k + 1 < count &&
            outcome_samples(job->call, run->arena, outcome_file(job->call, field, false, first + k),
                            run->scheme.binding, field, &past))
            return STATUS_FAILED;
        double weight = lagrange_weight(k, count, count - 1 - (double)held.num / held.den);
        for (long i = 0; i < points; i++) sum[i] += weight * past.values[i];
    }
    run->fields[field].values = sum;
    return STATUS_DONE;
}

static Status carry_fields_to_end(Job *job, Run *run) {
    Arena *arena = job->call->arena;
    const Model *model = run->scheme.model;
    long steps = (long)summary_number(job, run, NULL, "steps");
    long before = steps > TIME_LEVELS ? steps - TIME_LEVELS : 0;
    const char *saved = path_join(arena, scratch_folder(job->call), "checkpoint");
    Words approach = {0}, finish = {0};
    PUSH(arena, finish, "--every=1");
    Text ignored;
    Status status = STATUS_DONE;
    if (before) {
        PUSH(arena, approach, arena_printf(arena, "--max-steps=%ld", before));
        PUSH(arena, approach, arena_printf(arena, "--checkpoint=%s", saved));
        PUSH(arena, finish, arena_printf(arena, "--resume=%s", saved));
        status = run_solver(job, run, approach, false, &ignored);
    }
    if (!status) status = run_solver(job, run, finish, true, &ignored);
    EACH (f, model->fields)
        if (!status && model->fields.items[f].held.num)
            status = carry_to_end(job, run, f, before + 1, (int)(steps - before));
    return status;
}

static const Field *staggered_in_time(const Model *model) {
    EACH (f, model->fields)
        if (model->fields.items[f].held.num) return &model->fields.items[f];
    return NULL;
}

static Status run_level(Job *job, Run *run) {
    const Model *model = run->scheme.model;
    bool keeps_values = !job->study.against_exact;
    Status status = run_solver(job, run, (Words){0}, keeps_values, &run->summary);
    if (status || !keeps_values) return status;
    run->arena = arena_new();
    run->fields = NEW_ARRAY(run->arena, Samples, model->fields.count);
    EACH (f, model->fields)
        if (outcome_samples(job->call, run->arena, outcome_file(job->call, f, false, -1),
                            run->scheme.binding, f, &run->fields[f]))
            return STATUS_FAILED;
    return staggered_in_time(model) ? carry_fields_to_end(job, run) : STATUS_DONE;
}

static void drop_values(Run *run) {
    if (run->arena) arena_free(run->arena);
    run->arena = NULL;
}

/* ---- Measuring ---- */

/* `finer` is NULL if the errors are against the exact solution. */
static void record_level(Job *job, const Run *run, const Run *finer) {
    Convergence *study = &job->study;
    const Model *model = study->model;
    const Binding *binding = run->scheme.binding;
    ConvergenceLevel level = {.steps = summary_number(job, run, NULL, "steps"),
                              .size = 1,
                              .fields = NEW_ARRAY(job->call->arena, Norms, model->fields.count)};
    double end = summary_number(job, run, NULL, "t");
    level.dt = model->step_varies ? (end - binding->from[TIME_AXIS]) / level.steps
                                  : binding->step[TIME_AXIS];
    for (int a = 0; a < model->dims; a++) level.cells[a] = binding->count[a];
    level.size = study->refines_space ? binding->step[0] : level.dt;
    if (model->until && end != summary_number(job, finer ? finer : &job->runs[0], NULL, "t"))
        study->ends_differ = true;
    study->magnitude = 0;
    EACH (f, model->fields) {
        const char *name = model->fields.items[f].name;
        Norms error = finer ? samples_difference(&run->fields[f], &finer->fields[f])
                            : (Norms){summary_number(job, run, name, "error_max"),
                                      summary_number(job, run, name, "error_l2")};
        level.fields[f] = error;
        if (isnan(error.max)) continue;
        level.error = (Norms){fmax(level.error.max, error.max), hypot(level.error.l2, error.l2)};
        study->magnitude = fmax(study->magnitude, fmax(summary_number(job, run, name, "max"),
                                                       -summary_number(job, run, name, "min")));
    }
    PUSH(job->call->arena, study->levels, level);
}

static Prediction predict(const Job *job) {
    const Convergence *study = &job->study;
    double rate[MAX_AXES + 1] = {[TIME_AXIS] = study->refines_time};
    for (int a = 0; a < study->model->dims; a++) rate[a] = study->refines_space;
    if (study->follows_formula) {
        if (study->levels.count < 2) return (Prediction){NAN, NAN};
        const ConvergenceLevel *last = &study->levels.items[study->levels.count - 1];
        /* Counts of steps are rounded up, which blurs the formula's power. */
        double power = log(last[-1].dt / last->dt) / log(last[-1].size / last->size);
        rate[TIME_AXIS] = fabs(power - round(power)) < 0.15 ? round(power) : round(6 * power) / 6;
    }
    return scheme_predicted_order(job->ladder.original->binding, rate);
}

/* ---- The study ---- */

static Status check_size(Job *job, const Binding *binding, int level) {
    double points = 1;
    for (int a = 0; a < binding->model->dims; a++) points *= binding->count[a];
    if (points <= MOST_POINTS && !(points * binding->count[TIME_AXIS] > MOST_UPDATES))
        return STATUS_DONE;
    return call_fail(
        job->call, STATUS_BAD_USAGE,
        "level %d would take %s\nhelp: ask for fewer `--levels`, or start from a coarser grid",
        level + 1,
        points > MOST_POINTS ? "more than 2×10⁹ points" : "more than 10¹⁴ updates of a point");
}

static const char *level_name(Job *job, int level) {
    const Binding *binding = job->runs[level].scheme.binding;
    Text name = {.arena = job->call->arena};
    text_printf(&name, "level %d, with ", level + 1);
    for (int a = 0; a < binding->model->dims; a++)
        text_printf(&name, "%s%.0f", a ? " × " : "", binding->count[a]);
    text_put(&name, " cells");
    if (isfinite(binding->count[TIME_AXIS]))
        text_printf(&name, " and %.0f steps", binding->count[TIME_AXIS]);
    return name.bytes;
}

/* Says once, before anything is run, if a level is unstable or otherwise unwise. */
static Status bind_levels(Job *job) {
    Call *call = job->call;
    for (int i = 0; i < job->run_count; i++) {
        Status status = ladder_level(call, &job->ladder, i, &job->runs[i].scheme);
        if (status || (status = check_size(job, job->runs[i].scheme.binding, i))) return status;
    }
    for (int i = 0, said = call->diag.all.count; i < job->run_count; i++) {
        if (i > 0) warn_if_unstable(job->runs[i].scheme.binding);
        Status status =
            i > 0 ? call_print_diagnostics(call) : scheme_vet(call, job->ladder.original);
        if (call->diag.all.count == said) continue;
        if (i > 0) fprintf(stderr, "note: that is at %s\n", level_name(job, i));
        if (i > 0 && job->study.refines_space && !job->study.follows_formula)
            fprintf(stderr, job->study.refines_time
                                ? "help: give the `time` line a `step` formula in the space step, "
                                  "such as `step 0.4*dx^2`\n"
                                : "help: start from a time step that suits the finest grid\n");
        return status;
    }
    return STATUS_DONE;
}

static Status run_levels(Job *job) {
    for (int i = 0; i < job->run_count; i++) {
        Run *run = &job->runs[i];
        Status status = run_level(job, run);
        if (status && job->call->signal) return status;
        if (status) return call_fail(job->call, status, "the run failed at %s", level_name(job, i));
        if (job->study.against_exact) {
            record_level(job, run, NULL);
        } else if (i > 0) {
            record_level(job, run - 1, run);
            drop_values(run - 1);
        }
    }
    return STATUS_DONE;
}

static Status draw_errors(Job *job) {
    const Convergence *study = &job->study;
    Arena *arena = job->call->arena;
    int count = study->levels.count;
    double *size = NEW_ARRAY(arena, double, 4 * count), *max = size + count, *l2 = max + count,
           *slope = l2 + count;
    const ConvergenceLevel *last = &study->levels.items[count - 1];
    double order = study->predicted.overall;
    EACH (i, study->levels) {
        size[i] = study->levels.items[i].size;
        max[i] = study->levels.items[i].error.max;
        l2[i] = study->levels.items[i].error.l2;
        slope[i] = 2 * last->error.max * pow(size[i] / last->size, order);
    }
    if (!(last->error.max > 0))
        return call_fail(job->call, STATUS_FAILED,
                         "an error of 0 cannot be drawn on logarithmic axes");
    Series series[] = {{"max error", SERIES_MARKED, count, size, max},
                       {"L2 error", SERIES_MARKED, count, size, l2},
                       {arena_printf(arena, "order %g", order), SERIES_DASHED, count, size, slope}};
    Gnuplot *script = picture_begin(job->call, &job->picture, 1);
    gnuplot_open_frame(script, "");
    gnuplot_curves(script, (Scale){.label = convergence_step_name(study), .logarithmic = true},
                   (Scale){.label = "error", .logarithmic = true}, series,
                   isfinite(order) && order > 0 ? 3 : 2);
    gnuplot_close_frame(script);
    return picture_finish(job->call, &job->picture);
}

/* What was measured is shown even if a later level failed. */
static Status run_study(Job *job) {
    Call *call = job->call;
    Status status = ladder_build(call, &job->ladder);
    if (status || (status = bind_levels(job)) ||
        (status = solver_prepare(call, &job->runs[0].scheme, &job->solver)))
        return status;
    status = run_levels(job);
    if (!job->study.levels.count || call->signal) return status;
    job->study.predicted = predict(job);
    Document *doc = doc_new(call->arena, job->study.model, false);
    convergence_report(doc, &job->study);
    convergence_as_json(&call->json, &job->study);
    Status published = publish(call, doc);
    if (status || published) return status ? status : published;
    return job->picture.path ? draw_errors(job) : STATUS_DONE;
}

static Status read_request(Job *job, const Model *model) {
    Call *call = job->call;
    Convergence *study = &job->study;
    const char *only = option_value(call, "--only");
    int levels = DEFAULT_LEVELS, threads;
    if (!option_integer(call, "--levels", 2, MOST_LEVELS, &levels) ||
        !option_integer(call, "--threads", 1, 4096, &threads))
        return STATUS_BAD_USAGE;
    study->model = model;
    study->refines_space = !only || strcmp(only, "space") == 0;
    study->refines_time = !model->steady && (!only || strcmp(only, "time") == 0);
    if (!study->refines_space && !study->refines_time)
        return call_fail(call, STATUS_BAD_USAGE,
                         strcmp(only, "time") == 0 ? "`--only %s`: the problem is steady"
                                                   : "`--only` takes `time` or `space`, not `%s`",
                         only);
    EACH (f, model->fields)
        study->against_exact |= model->fields.items[f].exact && (!only || model->steady);
    job->run_count = levels + !study->against_exact;
    const Field *staggered = staggered_in_time(model);
    if (staggered && model->step_varies && !study->against_exact)
        diag_fail(
            &call->diag, staggered->span,
            "levels cannot be compared: `%s` is held between whole steps, and the step varies",
            staggered->name);
    Status status = publish_check(call);
    return status ? status : picture_check(call, option_value(call, "--plot"), &job->picture);
}

static Status converge_scheme(Call *call, const Scheme *scheme) {
    Job *job = NEW(call->arena, Job);
    job->call = call;
    job->ladder = (Ladder){.original = scheme, .study = &job->study};
    volatile Status status = read_request(job, scheme->model);
    if (status) return status;
    bool finished;
    DIAG_TRY(&call->diag, finished, status = run_study(job));
    for (int i = 0; i < job->run_count; i++) drop_values(&job->runs[i]);
    if (job->ladder.model) model_free(job->ladder.model);
    return finished ? status : STATUS_BAD_SCHEME;
}

static Status converge(Call *call) { return with_scheme(call, converge_scheme); }

const Command converge_command = {
    .name = "converge",
    .usage = "FILE",
    .summary = "Halve the steps again and again, and measure the order",
    .details = "The time step follows its `step` formula if that holds a space step, and is halved "
               "otherwise. Without `exact`, and with --only, each level is compared with the next "
               "finer one.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            {"--levels", "K", "How many grids, the file's own first. Default: 4.", NULL},
            {"--only", "WHICH", "Refine `time` alone, or `space` alone.", NULL},
            {"--plot", "PATH",
             "Draw the errors on log-log axes: .png, .svg, or - for the terminal.", NULL},
            {"--threads", "K", "Threads for each run.", NULL},
            OPTION_SET,
            OPTION_STRICT,
            OPTION_LATEX,
            OPTION_HTML,
            OPTIONS_TO_COMPILE,
            {0},
        },
    .run = converge,
};
