/* Which statuses, bounds and counters differ between two databases or exports. Runs are matched by
 * experiment, problem name, constants, options, solver and repeat, whatever their builds; where a
 * file has several of one run, the latest counts. Times and memory are not compared. */
#ifndef HARNESS_STORE_COMPARE_H
#define HARNESS_STORE_COMPARE_H

#include "base/error.h"

#include <stdio.h>

typedef struct {
  size_t same, changed;
  size_t unrepeatable; /* the clock stopped both, so only their enclosures had to overlap */
  size_t only_old, only_new;
} Comparison;

/* Describes each change on `stream`, and each run with no match if `list_unmatched`. */
bool compare_files(const char *old_path, const char *new_path, bool list_unmatched, FILE *stream,
                   Comparison *comparison, Error *error);

#endif
