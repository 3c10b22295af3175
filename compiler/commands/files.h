/* Files and folders. What returns false or NULL leaves the reason in errno. */
#ifndef COMMANDS_FILES_H
#define COMMANDS_FILES_H

#include "commands/command.h"

enum { MODE_FILE = 0666, MODE_PROGRAM = 0777, MODE_FOLDER = 0777, MODE_PRIVATE = 0700 };

const char *path_join(Arena *arena, const char *folder, const char *name);
/* "." for a bare name. */
const char *path_folder(Arena *arena, const char *path);
/* Does not follow links. */
const char *path_absolute(Arena *arena, const char *path);
bool path_ends_in(const char *path, const char *ending);
bool path_exists(const char *path);

/* Appends the whole file. */
bool file_read(const char *path, Text *out);

/* The file appears whole or not at all. A file that it replaces keeps its permissions, a link is
 * followed, and a device or a pipe is written to as it is. */
bool file_write(Arena *arena, const char *path, const char *bytes, size_t length, int mode);

/* The same for a file that the user asked for: says why it failed. */
Status file_save(Call *call, const char *path, const Text *text, int mode);

/* Says now, before the work is done, what would keep file_save from writing there. That includes
 * the path being the scheme's own file. */
Status file_check_writable(Call *call, const char *path);

/* With its parents. It may exist already. */
bool folder_make(Arena *arena, const char *path, int mode);
/* With everything in it. */
void folder_remove(const char *path);

#endif
