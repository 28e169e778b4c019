/* Files and strings that last until the test program ends. Nothing here needs to be freed or
 * removed, and any failure fails the running test. */
#ifndef SUPPORT_SCRATCH_H
#define SUPPORT_SCRATCH_H

#include <stdbool.h>
#include <stddef.h>

/* A path in this program's own temporary folder. Nothing is created there. */
const char *scratch_path(const char *name);
/* Both write that file and return its path. */
const char *scratch_file(const char *name, const char *text);
const char *scratch_bytes(const char *name, const void *bytes, size_t length);
/* As sprintf. */
__attribute__((format(printf, 1, 2))) const char *scratch_printf(const char *format, ...);

/* The whole of any file, with a NUL after it. `length` may be NULL. */
const char *file_contents(const char *path, size_t *length);
bool file_exists(const char *path);

#endif
