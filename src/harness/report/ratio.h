/* The geometric mean and the range of ratios. A zeroed Ratios holds none. */
#ifndef HARNESS_REPORT_RATIO_H
#define HARNESS_REPORT_RATIO_H

#include "harness/report/study.h"

typedef struct {
  size_t count;
  double log_sum;
  Interval range;
} Ratios;

/* NaN unless both were solved, so that a censored run enters no mean. */
static inline double cost_ratio(const Trial *trial, const Trial *base, Cost cost) {
  if (!trial_solved(trial) || !trial_solved(base))
    return NAN;
  return cost_measurable(trial, cost) / cost_measurable(base, cost);
}

/* Ignores NaN. */
static inline void ratios_add(Ratios *ratios, double ratio) {
  if (isnan(ratio))
    return;
  ratios->range = ratios->count++ ? iv_hull(ratios->range, iv_point(ratio)) : iv_point(ratio);
  ratios->log_sum += log(ratio);
}

/* NaN if there are none. */
static inline double ratios_mean(const Ratios *ratios) {
  return ratios->count ? exp(ratios->log_sum / (double)ratios->count) : NAN;
}

#endif
