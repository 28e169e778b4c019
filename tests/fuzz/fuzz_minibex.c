/* The input is a Minibex text and, after a NUL, perhaps a setting. */
#include "formats/minibex.h"
#include "fuzz/outcome.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Text text = {0};
  Error error = {0};
  text_append(&text, (const char *)data, size);
  insist(!text.failed);
  size_t length = strlen(text.bytes);
  const char *settings[] = {length < size ? text.bytes + length + 1 : NULL, NULL};
  minibex_has_constant(text.bytes, "n");
  check_and_free(minibex_read(text.bytes, length, "input", settings, &error), &error);
  text_free(&text);
  return 0;
}
