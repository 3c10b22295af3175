/* `fdsc analyze`: what can be derived from a scheme without running it. */
#include "commands/front.h"
#include "commands/publish.h"
#include "commands/table.h"
#include "report/accuracy.h"
#include "report/fourier.h"
#include "report/scheme.h"

static Status analyze_scheme(Call *call, const Scheme *scheme) {
    Status status = publish_check(call);
    if (status) return status;
    Document *doc = doc_new(call->arena, scheme->model, option_given(call, "--show-work"));
    doc_title(doc, "Analysis of %s", call->operands.items[0]);
    scheme_report(doc, scheme->binding);
    Accuracy accuracy = accuracy_of(scheme->binding);
    accuracy_report_form(doc, &accuracy);
    accuracy_report_error(doc, &accuracy);
    accuracy_as_json(&call->json, &accuracy);
    const Fourier *fourier = fourier_analyze(scheme->binding);
    fourier_report(doc, fourier);
    fourier_as_json(&call->json, fourier);
    accuracy_report_shape(doc, &accuracy);
    return publish(call, doc);
}

static Status analyze(Call *call) { return with_scheme(call, analyze_scheme); }

const Command analyze_command = {
    .name = "analyze",
    .usage = "FILE",
    .summary = "Derive a scheme's truncation error, stability and dispersion",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){OPTION_SET, OPTION_SHOW_WORK, OPTION_LATEX, OPTION_HTML, {0}},
    .run = analyze,
};
