#include "commands/publish.h"

#include "commands/files.h"

#include <sys/ioctl.h>
#include <unistd.h>

int output_width(void) {
    enum { NARROWEST = 50, WIDEST = 100 };
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return WIDEST;
    return size.ws_col < NARROWEST ? NARROWEST : size.ws_col > WIDEST ? WIDEST : size.ws_col;
}

Status publish_check(Call *call) {
    const char *page = option_value(call, "--html");
    if (call->wants_json && option_given(call, "--latex"))
        return call_fail(
            call, STATUS_BAD_USAGE,
            "`--latex` and `--json` both take standard output\nhelp: give one of them");
    if (page && path_ends_in(page, ".fds"))
        return call_fail(
            call, STATUS_BAD_USAGE,
            "`--html %s` would write a page over a scheme\nhelp: name a file that ends in .html",
            page);
    return page ? file_check_writable(call, page) : STATUS_DONE;
}

Status publish(Call *call, const Document *doc) {
    if (option_given(call, "--latex"))
        doc_as_latex(doc, &call->out);
    else if (!call->wants_json)
        doc_as_text(doc, &call->out, output_width());
    const char *path = option_value(call, "--html");
    if (!path) return STATUS_DONE;
    Text page = {.arena = call->arena};
    doc_as_html(doc, &page);
    return file_save(call, path, &page, MODE_FILE);
}
