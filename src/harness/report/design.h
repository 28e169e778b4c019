/* The design of an experiment, worked out from the settings of its runs alone: which options vary,
 * and the variants that they make. Everything lives in the Arena that it was built in. */
#ifndef HARNESS_REPORT_DESIGN_H
#define HARNESS_REPORT_DESIGN_H

#include "base/arena.h"
#include "base/error.h"

/* An option that varies. The solver and its build count as options. */
typedef struct {
  const char *name;
  const char **levels; /* its values in order; "" for a solver or build without the option */
  size_t level_count;
  size_t baseline;  /* the level that the others are measured against: the preset's, if present */
  size_t *level_of; /* by setting */
} Factor;

/* With more axes than this, a label names only those that are not at their baseline. */
enum { MOST_AXES_SPELT_OUT = 4 };

typedef struct {
  const char *label; /* "gradient-test=off, split=bisect" */
  size_t setting;    /* its place among the settings that were given */
  size_t *levels;    /* one for each axis */
  size_t axis_count; /* as in the Design, for qsort */
} Variant;

typedef struct {
  /* The first `axis_count` tell the variants apart. Each of the rest follows from one of those, as
   * most options follow from the preset. */
  Factor *factors;
  size_t factor_count, axis_count;
  Variant *variants; /* in the order of their levels */
  size_t variant_count;
  size_t *variant_of; /* by setting */
  const char *common; /* "preset=paper, ...": what does not vary, and is not the preset's own */
  bool has_threads;   /* some variant searches with more than one */
} Design;

/* Each of the settings is a JSON object of strings, and there is at least one. */
bool design_find(Design *design, const char *const *settings, size_t count, Arena *arena,
                 Error *error);

/* NULL unless the option varies. */
const Factor *design_factor(const Design *design, const char *name);
const char *design_value(const Design *design, const Factor *factor, size_t variant);
/* The variant that is like this one but for the level of one axis, or SIZE_MAX. */
size_t design_neighbour(const Design *design, size_t variant, size_t axis, size_t level);
/* The variant's label without one axis. */
const char *design_label_without(const Design *design, size_t variant, size_t axis, Arena *arena);
/* The part of the variant's label that all of the `count` in `group` share, or the rest. */
const char *design_label_within(const Design *design, size_t variant, const size_t *group,
                                size_t count, bool shared, Arena *arena);

#endif
