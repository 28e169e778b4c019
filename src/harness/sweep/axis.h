/* The values that one key of an experiment takes: ranges expanded, each value checked and kept in
 * one spelling, and none twice. An Axis owns all that it points to. */
#ifndef HARNESS_SWEEP_AXIS_H
#define HARNESS_SWEEP_AXIS_H

#include "harness/sweep/ini.h"
#include "search/options.h"

enum { MOST_RUNS = 1000000 };

typedef enum {
  AXIS_PROBLEM,
  AXIS_SIZE,
  AXIS_REPEATS,
  AXIS_VERIFY,
  AXIS_SKIP,
  AXIS_CONSTANT,
  AXIS_OPTION
} AxisKind;

typedef struct {
  AxisKind kind;
  char *name; /* the key in its one spelling, or the constant's name */
  size_t line;
  ARRAY(IniItem) values;
  void *seen; /* private */
} Axis;

/* Adds the values that `item` stands for. `budget` is how many more the whole file may have. */
bool axis_add(Axis *axis, const IniItem *item, size_t *budget, Error *error);
/* Fails if the comma before items[index] may as well be part of one number, as in 0,5 or 1,000. */
bool axis_check_comma(const Axis *axis, const IniEntry *entry, size_t index, Error *error);
void axis_free(Axis *axis);

#endif
