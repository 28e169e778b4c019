/* Pieces of random Minibex text. Equal states of the Random give formulas of equal shape. */
#ifndef SUPPORT_RANDOM_FORMULA_H
#define SUPPORT_RANDOM_FORMULA_H

#include "base/text.h"
#include "support/random.h"

/* What stands for each variable: its name, or a number. */
typedef struct {
  const char *items[3];
  unsigned count;
} Operands;

/* Appends `pattern` with each # replaced by `inside`. */
void write_pattern(Text *text, const char *pattern, const char *inside);

enum { BARE_OPERAND = -1 }; /* a depth: a formula of depth 0 may be a constant too */

/* A formula of any operations. If `tame`, few of them are partial or grow fast. */
void write_random_formula(Text *text, Random *random, const Operands *operands, int depth,
                          bool tame);

#endif
