/* A growable string. A zeroed Text is empty; its owner calls text_free. Failure is sticky, so a
 * writer appends freely and tests `failed` once. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  char *bytes; /* NUL-terminated, or NULL while empty */
  size_t length, capacity;
  bool failed;
} Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
__attribute__((format(printf, 2, 3))) void text_printf(Text *text, const char *format, ...);
static inline const char *text_string(const Text *text) { return text->bytes ? text->bytes : ""; }
void text_clear(Text *text);
void text_free(Text *text);

#endif
