/* Reads the test vectors of ITF1788, lines such as `pown [-1,2]_com 3 = [-1,8]_com;`, from the
 * folder in ITF1788_DIR. Decorations are ignored, and a number is the double nearest to it. */
#ifndef TESTS_INTERVAL_ITL_H
#define TESTS_INTERVAL_ITL_H

#include "interval/interval.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <ctype.h>
#include <glob.h>
#include <stdio.h>

typedef struct {
  const char *line;
  char name[24];
  Interval operands[3], results[2];
  unsigned operand_count, result_count;
  int exponent;
} Vector;

typedef enum { VECTOR_NOT_OURS, VECTOR_PASSED, VECTOR_FAILED } VectorOutcome;

/* `text` follows the opening bracket. */
static Interval read_interval(const char *text) {
  if (strncmp(text, "empty", 5) == 0)
    return IV_EMPTY;
  if (strncmp(text, "entire", 6) == 0)
    return IV_ENTIRE;
  char *comma, *bracket;
  double lo = strtod(text, &comma);
  comma += strspn(comma, " ");
  require(*comma == ',');
  double hi = strtod(comma + 1, &bracket);
  require(bracket[strspn(bracket, " ")] == ']' && lo <= hi);
  return (Interval){lo, hi};
}

/* False for any other line, and for a vector about what is "not an interval". */
static bool read_vector(const char *line, Vector *vector) {
  *vector = (Vector){.line = line};
  const char *equals = strstr(line, "= [");
  if (!equals || strstr(line, "[nai]") || sscanf(line, " %23[a-zA-Z0-9]", vector->name) != 1)
    return false;
  for (const char *at = strchr(line, '['); at; at = strchr(at + 1, '[')) {
    require(at < equals ? vector->operand_count < 3 : vector->result_count < 2);
    if (at < equals)
      vector->operands[vector->operand_count++] = read_interval(at + 1);
    else
      vector->results[vector->result_count++] = read_interval(at + 1);
  }
  const char *last_word = equals - 1;
  while (last_word > line && !isspace((unsigned char)last_word[-1]))
    last_word--;
  vector->exponent = (int)strtol(last_word, NULL, 10);
  return true;
}

/* Fails the running test if `run` fails a vector or knows none, and skips it without the files. */
static void run_vectors(VectorOutcome (*run)(const Vector *)) {
  const char *folder = getenv("ITF1788_DIR") ? getenv("ITF1788_DIR") : "../shared/itf1788";
  glob_t files;
  if (glob(scratch_printf("%s/*.itl", folder), 0, NULL, &files) != 0) {
    print_message("skipped: there are no ITF1788 vectors in %s\n", folder);
    skip();
    return;
  }
  size_t outcomes[3] = {0};
  for (size_t k = 0; k < files.gl_pathc; k++) {
    char *text = strdup(file_contents(files.gl_pathv[k], NULL)), *rest = text;
    Vector vector;
    for (const char *line; (line = strsep(&rest, "\n"));)
      if (read_vector(line, &vector))
        outcomes[run(&vector)]++;
    free(text);
  }
  globfree(&files);
  print_message("%zu vectors passed and %zu failed\n", outcomes[VECTOR_PASSED],
                outcomes[VECTOR_FAILED]);
  assert_int_equal(outcomes[VECTOR_FAILED], 0);
  assert_true(outcomes[VECTOR_PASSED] > 0);
}

#endif
