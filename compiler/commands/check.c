/* `fdsc check`: everything that a run does before it needs a C compiler. */
#include "commands/front.h"
#include "commands/table.h"
#include "plan/plan.h"

static Status check_scheme(Call *call, const Scheme *scheme) {
    if (!plan_build(scheme->model, false)) return STATUS_BAD_SCHEME;
    return scheme_vet(call, scheme);
}

static Status check(Call *call) { return with_scheme(call, check_scheme); }

const Command check_command = {
    .name = "check",
    .usage = "FILE",
    .summary = "Report a scheme's errors and warnings, without running it",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){OPTION_SET, OPTION_STRICT, {0}},
    .run = check,
};
