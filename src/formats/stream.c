#include "formats/stream.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_size(const char *name, size_t most_bytes, Error *error) {
  return fail_with(error, CERTMIN_BAD_INPUT, "%s: the text passes the limit of %zu MiB", name,
                   most_bytes >> 20);
}

bool stream_read(int descriptor, const char *name, size_t most_bytes, Text *bytes, Error *error) {
  struct stat status;
  if (!fstat(descriptor, &status) && S_ISREG(status.st_mode) && (size_t)status.st_size > most_bytes)
    return fail_size(name, most_bytes, error);
  text_add(bytes, "");
  for (size_t total = 0; !bytes->failed;) {
    char buffer[1 << 16];
    ssize_t length = read(descriptor, buffer, sizeof buffer);
    if (length == 0)
      return true;
    if (length < 0 && errno == EINTR)
      continue;
    if (length < 0)
      return fail_with(error, CERTMIN_BAD_INPUT, "cannot read %s: %s", name, strerror(errno));
    if ((total += (size_t)length) > most_bytes)
      return fail_size(name, most_bytes, error);
    text_append(bytes, buffer, (size_t)length);
  }
  return fail_memory(error);
}
