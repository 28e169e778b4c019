/* Questions about the boxes that a result reports. */
#ifndef TESTS_PROPERTY_COVERS_H
#define TESTS_PROPERTY_COVERS_H

#include "search/result.h"

/* The first box that holds a point, given as the doubles round it; or the number of boxes.
 * `variables` picks the coordinates of a block, or is NULL for all. */
static inline size_t box_holding(const Cover *cover, size_t dimension, const uint32_t *variables,
                                 const Interval *point) {
  for (size_t box = 0; box < cover->count; box++) {
    size_t i = 0;
    while (i < dimension &&
           iv_inside(point[variables ? variables[i] : i], cover->sides[box * dimension + i]))
      i++;
    if (i == dimension)
      return box;
  }
  return cover->count;
}

static inline bool result_covers(const Result *result, const Interval *point) {
  for (size_t k = 0; k < result->blocks.count; k++) {
    const Block *block = &result->blocks.items[k];
    if (box_holding(&block->minimizers, block->dimension, block->variables, point) ==
        block->minimizers.count)
      return false;
  }
  return box_holding(&result->minimizers, result->dimension, NULL, point) <
         result->minimizers.count;
}

static inline bool covers_meet(const Cover *first, const Cover *second, size_t dimension) {
  for (size_t a = 0; a < first->count; a++)
    for (size_t b = 0; b < second->count; b++) {
      const Interval *x = first->sides + a * dimension, *y = second->sides + b * dimension;
      size_t apart = 0;
      for (size_t i = 0; i < dimension; i++)
        apart += !iv_touches(x[i], y[i]);
      if (!apart)
        return true;
    }
  return false;
}

#endif
