#include "commands/front.h"

#include "report/fourier.h"
#include "syntax/parse.h"

Status front_read(Call *call, const char *path) {
    const char *problem = NULL;
    Source *source = source_read(call->arena, path, &problem);
    if (!source) return call_fail(call, STATUS_BAD_SCHEME, "cannot read `%s`: %s", path, problem);
    call->diag.source = source;
    call->diag.all.count = call->diagnostics_printed = 0;
    return STATUS_DONE;
}

static Status read_settings(Call *call, Scheme *scheme) {
    Words texts = option_values(call, "--set");
    EACH (i, texts) {
        Setting setting;
        const char *problem = setting_parse(scheme->model, texts.items[i], &setting);
        if (problem)
            return call_fail(call, STATUS_BAD_USAGE, "--set %s: %s", texts.items[i], problem);
        PUSH(call->arena, scheme->settings, setting);
    }
    return STATUS_DONE;
}

static Status load_and_work(Call *call, Scheme *scheme, SchemeWork *work) {
    Tree *tree = parse_file(&call->diag);
    if (!tree || !(scheme->model = model_build(&call->diag, tree))) return STATUS_BAD_SCHEME;
    if (read_settings(call, scheme)) return STATUS_BAD_USAGE;
    scheme->binding = binding_new(scheme->model, scheme->settings);
    if (call_print_diagnostics(call) || !scheme->binding) return STATUS_BAD_SCHEME;
    return work(call, scheme);
}

Status with_scheme(Call *call, SchemeWork *work) {
    if (front_read(call, call->operands.items[0])) return STATUS_BAD_SCHEME;
    Scheme *scheme = NEW(call->arena, Scheme);
    volatile Status status = STATUS_DONE;
    bool finished;
    DIAG_TRY(&call->diag, finished, status = load_and_work(call, scheme, work));
    if (scheme->model) model_free(scheme->model);
    return finished ? status : STATUS_BAD_SCHEME;
}

Status scheme_vet(Call *call, const Scheme *scheme) {
    warn_before_run(scheme->binding);
    return call_print_diagnostics(call);
}
