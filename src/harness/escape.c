#include "harness/escape.h"

#include "interval/decimal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool is_negative_number(const char *value) {
  size_t length = strlen(value);
  return value[0] == '-' && length > 1 &&
         (strcmp(value, "-inf") == 0 || decimal_length(value + 1, length - 1) == length - 1);
}

/* Leading apostrophes are looked past, so that csv_unguard can undo the guard exactly. */
static bool needs_guard(const char *value) {
  value += strspn(value, "' ");
  return *value && strchr("=+-@\t\r\n", *value) && !is_negative_number(value);
}

void csv_cell(Text *out, const char *value) {
  /* Spreadsheets in some locales also split at a semicolon or a tab. */
  const char *quote = strpbrk(value, ",;\"\t\r\n") ? "\"" : "";
  text_add(out, quote);
  text_add(out, needs_guard(value) ? "'" : "");
  for (const char *mark; (mark = strchr(value, '"')); value = mark + 1) {
    text_append(out, value, (size_t)(mark - value));
    text_add(out, "\"\"");
  }
  text_add(out, value);
  text_add(out, quote);
}

const char *csv_unguard(const char *cell) { return cell + (*cell == '\'' && needs_guard(cell)); }

static bool write_whole(const char *path, const char *bytes, size_t length) {
  FILE *stream = fopen(path, "we");
  if (!stream)
    return false;
  bool written = length == 0 || fwrite(bytes, 1, length, stream) == length;
  return fclose(stream) == 0 && written;
}

bool write_file_atomically(const char *path, const char *bytes, size_t length, Error *error) {
  Text temporary = {0};
  text_printf(&temporary, "%s.%ld.tmp", path, (long)getpid());
  if (temporary.failed)
    return fail_memory(error);
  bool written = write_whole(temporary.bytes, bytes, length) && rename(temporary.bytes, path) == 0;
  if (!written) {
    error_set(error, CERTMIN_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    unlink(temporary.bytes);
  }
  text_free(&temporary);
  return written;
}
