#include "base/suggest.h"

#include <string.h>

enum { LONGEST = 63 };

static int folded(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Edits from a to b, where swapping two neighbours is one edit and case is free. */
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
  size_t table[3][LONGEST + 1] = {{0}};
  for (size_t j = 0; j <= columns; j++)
    table[0][j] = j;
  for (size_t i = 1; i <= rows; i++) {
    size_t *row = table[i % 3], *above = table[(i + 2) % 3], *two_above = table[(i + 1) % 3];
    row[0] = i;
    for (size_t j = 1; j <= columns; j++) {
      size_t replace = above[j - 1] + (folded(a[i - 1]) != folded(b[j - 1]));
      row[j] = least(replace, least(above[j], row[j - 1]) + 1);
      if (i > 1 && j > 1 && folded(a[i - 1]) == folded(b[j - 2]) &&
          folded(a[i - 2]) == folded(b[j - 1]))
        row[j] = least(row[j], two_above[j - 2] + 1);
    }
  }
  return table[rows % 3][columns];
}

Suggestion suggest_start(const char *typed, size_t length) {
  return (Suggestion){.typed = typed, .length = length, .distance = length / 3 + 2};
}

void suggest_offer(Suggestion *suggestion, const char *name) {
  size_t length = strlen(name);
  if (length > LONGEST || suggestion->length > LONGEST)
    return;
  size_t distance = edit_distance(suggestion->typed, suggestion->length, name, length);
  if (distance < suggestion->distance) {
    suggestion->distance = distance;
    suggestion->nearest = name;
  }
}
