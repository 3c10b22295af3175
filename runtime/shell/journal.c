#include "shell/journal.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

FdsStatus fds_journal_open(FdsJournal *journal, FdsTeam *team, const char *path, const char *prefix,
                           const char *footer, FdsError *error) {
    snprintf(journal->path.text, sizeof journal->path.text, "%s", path);
    journal->prefix = prefix;
    journal->footer = footer;
    journal->team = team;
    return fds_agree(team,
                     fds_leads(team) ? fds_file_scratch(path, &journal->lines, error)
                                     : fds_file_nowhere(&journal->lines, error),
                     error);
}

static bool has_same_heading(FdsJournal *journal, FILE *old) {
    rewind(journal->lines);
    int byte;
    while ((byte = fgetc(journal->lines)) != EOF && byte == fgetc(old)) continue;
    fseek(journal->lines, 0, SEEK_END);
    return byte == EOF;
}

static void keep_lines_before(FdsJournal *journal, FILE *old, int64_t step) {
    size_t capacity = 0, skip = strlen(journal->prefix);
    char *line = NULL;
    while (getline(&line, &capacity, old) > 0 && strncmp(line, journal->prefix, skip) == 0 &&
           isdigit((unsigned char)line[skip]) && strtoll(line + skip, NULL, 10) < step)
        fputs(line, journal->lines);
    free(line);
}

static FdsStatus resume_journal(FdsJournal *journal, int64_t step, FdsError *error) {
    const char *path = journal->path.text;
    struct stat node;
    if (step == 0 || fds_file_is_direct(path) || stat(path, &node) != 0 || node.st_size == 0)
        return FDS_OK;
    FILE *old = fopen(path, "rb");
    if (!old) return fds_cannot_write(path, error);
    bool fits = has_same_heading(journal, old);
    if (fits) keep_lines_before(journal, old, step);
    fclose(old);
    if (fits) return FDS_OK;
    return fds_fail(error, FDS_BAD_USAGE, NULL,
                    "cannot go on with %.800s: its heading is not this run's\n"
                    "help: give the options of the first run, or name a new file",
                    path);
}

FdsStatus fds_journal_resume(FdsJournal *journal, int64_t step, FdsError *error) {
    return fds_agree(journal->team,
                     fds_leads(journal->team) ? resume_journal(journal, step, error) : FDS_OK,
                     error);
}

static FdsStatus publish_journal(FdsJournal *journal, bool final, FdsError *error) {
    if (!final && fds_file_is_direct(journal->path.text)) return FDS_OK;
    if (fflush(journal->lines) != 0 || ferror(journal->lines))
        return fds_cannot_write(journal->path.text, error);
    FdsFile file;
    if (fds_file_open(&file, journal->path.text, error)) return FDS_FAILED;
    rewind(journal->lines);
    char block[1 << 16];
    for (size_t length; (length = fread(block, 1, sizeof block, journal->lines)) > 0;)
        fwrite(block, 1, length, file.stream);
    fputs(journal->footer, file.stream);
    if (ferror(journal->lines) || fseek(journal->lines, 0, SEEK_END) != 0) {
        fds_cannot_write(journal->path.text, error);
        fds_file_discard(&file);
        return FDS_FAILED;
    }
    return fds_file_commit(&file, false, error);
}

FdsStatus fds_journal_publish(FdsJournal *journal, bool final, FdsError *error) {
    if (!journal->lines) return FDS_OK;
    return fds_agree(journal->team,
                     fds_leads(journal->team) ? publish_journal(journal, final, error) : FDS_OK,
                     error);
}

void fds_journal_close(FdsJournal *journal) {
    if (journal->lines) fclose(journal->lines);
    journal->lines = NULL;
}
