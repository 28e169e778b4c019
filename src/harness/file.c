#include "harness/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { MOST_BYTES = 1 << 30 };

bool file_read(const char *path, Text *contents, Error *error) {
  FILE *stream = fopen(path, "re");
  char buffer[1 << 16];
  for (size_t length; stream && !contents->failed && contents->length <= MOST_BYTES &&
                      (length = fread(buffer, 1, sizeof buffer, stream));)
    text_append(contents, buffer, length);
  bool ok = (stream && !ferror(stream)) ||
            fail_with(error, CERTMIN_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
  if (stream)
    fclose(stream);
  if (contents->length > MOST_BYTES)
    return fail_with(error, CERTMIN_BAD_INPUT, "%s is larger than 1 GiB", path);
  return contents->failed ? fail_memory(error) : ok;
}
