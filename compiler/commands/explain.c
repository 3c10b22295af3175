/* `fdsc explain`: the plan, in words. */
#include "report/explain.h"
#include "commands/front.h"
#include "commands/table.h"

static Status explain_scheme(Call *call, const Scheme *scheme) {
    Plan *plan = plan_build(scheme->model, option_given(call, "--plain"));
    if (call_print_diagnostics(call) || !plan) return STATUS_BAD_SCHEME;
    if (call->wants_json)
        explain_as_json(&call->json, plan, scheme->binding);
    else
        explain_as_text(&call->out, plan, scheme->binding);
    return STATUS_DONE;
}

static Status explain(Call *call) { return with_scheme(call, explain_scheme); }

const Command explain_command = {
    .name = "explain",
    .usage = "FILE",
    .summary = "Show what will be computed: stencils, sweeps and boundary values",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){OPTION_SET, OPTION_PLAIN, OPTION_STRICT, {0}},
    .run = explain,
};
