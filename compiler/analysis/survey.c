#include "analysis/survey.h"

enum { HURRY = 10 };

Survey *survey_new(const Binding *binding, bool hurried) {
    const Model *model = binding->model;
    Survey *survey = NEW(model->arena, Survey);
    *survey = (Survey){.model = model,
                       .binding = binding,
                       .arena = model->arena,
                       .graph = model->graph,
                       .dt = binding->step[TIME_AXIS],
                       .hurried = hurried,
                       .mode_work = hurried ? 9e8 / HURRY : 9e8,
                       .box_work = hurried ? 3e8 / HURRY : 3e8};
    return survey;
}

Ring *survey_ring(Survey *survey, int most_atoms, long work) {
    ring_free(survey->ring);
    survey->ring = ring_new(survey->graph, most_atoms, survey->hurried ? work / HURRY : work);
    return survey->ring;
}

void survey_give_up(const Survey *survey, const char *format, ...) {
    Text why = {.arena = survey->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&why, format, arguments);
    va_end(arguments);
    diag_fail(survey->model->diag, survey->model->step->span, "%s", text_string(&why));
}

void survey_check_ring(const Survey *survey) {
    if (ring_failure(survey->ring)) survey_give_up(survey, "%s", ring_failure(survey->ring));
}

const char *survey_end_part(Survey *survey, int diagnostics_before, bool finished) {
    Diagnostics *diag = survey->model->diag;
    const char *why = finished ? NULL : diag->all.items[diag->all.count - 1].message;
    diag->all.count = diagnostics_before;
    ring_free(survey->ring);
    survey->ring = NULL;
    return why;
}

Expr *survey_dt(const Survey *survey) { return expr_leaf(survey->graph, EXPR_STEP, TIME_AXIS); }
