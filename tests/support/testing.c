#include "support/testing.h"

#include <stdio.h>

void fail_at(const char *file, int line, const char *what, const char *detail) {
  print_error("ERROR: %s\n", what);
  /* cmocka cuts its own messages short. */
  fputs(detail, stderr);
  _fail(file, line);
  abort();
}

void check_part(const char *text, const char *part, int wanted, const char *file, int line) {
  if (text && (strstr(text, part) != NULL) == wanted)
    return;
  print_error("ERROR: \"%s\"\n", part);
  fail_at(file, line, wanted ? "is missing from:" : "should not be in:", text ? text : "NULL");
}
