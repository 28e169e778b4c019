/* Whatever the bytes, clean text is UTF-8 without NULs or carriage returns. */
#include "formats/encoding.h"
#include "fuzz/outcome.h"

#include <string.h>

static void check_clean(const Text *text) {
  insist(strlen(text->bytes) == text->length && !strchr(text->bytes, '\r'));
  for (size_t at = 0; at < text->length;) {
    uint32_t code_point;
    size_t length = utf8_decode(text->bytes + at, text->length - at, &code_point);
    insist(length);
    at += length;
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Text text = {0};
  if (encoding_clean((const char *)data, size, "input", &text, NULL)) {
    check_clean(&text);
    encoding_simplify(&text);
    check_clean(&text);
  }
  text_free(&text);
  return 0;
}
