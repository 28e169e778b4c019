/* ASL runs in a child, whose coverage libFuzzer does not see. This checks that nothing that happens
 * there gets further than an error. A sanitizer's finding in the child does not stop the run, but
 * leaves its input in build/fuzz/. */
#include "ampl/nl.h"
#include "fuzz/outcome.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Error error = {0};
  NlFile file = {.name = "input", .bytes = (const char *)data, .length = size};
  if (nl_form(file.bytes, file.length) != NL_NONE)
    check_and_free(nl_read(file, "x\ny\nz\n", &error), &error);
  return 0;
}
