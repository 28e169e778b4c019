/* What an experiment file means, short of opening its problems: one grid a section. Experiments own
 * all that they point to; zeroed, they are empty. */
#ifndef HARNESS_SWEEP_EXPERIMENT_H
#define HARNESS_SWEEP_EXPERIMENT_H

#include "harness/sweep/axis.h"

typedef struct {
  char *name;
  size_t line;
  ARRAY(Axis) axes; /* in the order of the file, then the defaults that it did not override */
  /* From the axes of these kinds, which have one value each. */
  unsigned repeats;
  bool verify, skip_after_limit;
} Experiment;

typedef ARRAY(Experiment) Experiments;

/* Every experiment has a problem. Call experiments_free afterwards, even on failure. */
bool experiments_read(Experiments *experiments, const char *bytes, size_t length, const char *name,
                      Error *error);
void experiments_free(Experiments *experiments);

/* The first axis of that kind, or NULL. */
const Axis *experiment_axis(const Experiment *experiment, AxisKind kind);
/* NULL unless the file sets that option. */
const Axis *experiment_option(const Experiment *experiment, Option option);

/* The axes of one kind make this many combinations, or SIZE_MAX if more than MOST_RUNS. */
size_t experiment_combinations(const Experiment *experiment, AxisKind kind);
/* The value of `axis` in one of the combinations of its kind. The last axis varies fastest. */
const IniItem *experiment_value(const Experiment *experiment, const Axis *axis, size_t combination);

#endif
