/* Inline arithmetic on single non-empty intervals: iv_add, iv_mul, add_up and the rest of
 * arithmetic.h. */
#ifndef INTERVAL_SCALAR_H
#define INTERVAL_SCALAR_H

#include "interval/lanes_scalar.h"

#include "interval/arithmetic.h"

/* The whole line if b is [0,0]. */
static inline Interval iv_quotient(Interval a, Interval b) {
  LaneFlaws ignored = 0;
  return iv_div(a, b, &ignored);
}

static inline Interval iv_scale(double factor, Interval a) {
  return (Interval){-greatest_product(-factor, a), greatest_product(factor, a)};
}

/* A one-operand operation, for a caller that has no use for its flaws. May return IV_EMPTY. */
static inline Interval iv_function(Op op, Interval a) {
  unsigned ignored = 0;
  return interval_apply(op, a, a, &ignored);
}

#endif
