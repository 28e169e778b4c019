/* Closed intervals of reals, and the operations on them that need no rounding. An infinite end
 * means unbounded: infinity is never a member. Any interval with !(lo <= hi) is empty. */
#ifndef INTERVAL_INTERVAL_H
#define INTERVAL_INTERVAL_H

#include "base/hash.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && !__GCC_IEC_559)
#error "certmin's bounds are wrong under -ffast-math and its parts"
#endif
#if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16
#error "certmin needs doubles evaluated as doubles"
#endif

typedef struct {
  double lo, hi;
} Interval;

#define IV_ENTIRE ((Interval){-INFINITY, INFINITY})
#define IV_EMPTY ((Interval){INFINITY, -INFINITY})
#define IV_NONNEGATIVE ((Interval){0, INFINITY})
#define IV_PI ((Interval){0x1.921fb54442d18p+1, 0x1.921fb54442d19p+1})

static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }
static inline double clamp(double x, Interval a) { return greater(lesser(x, a.hi), a.lo); }

static inline Interval iv_point(double x) { return (Interval){x, x}; }
static inline bool iv_is_empty(Interval a) { return !(a.lo <= a.hi); }
static inline bool iv_is_point(Interval a) { return a.lo == a.hi; }
static inline bool iv_is_bounded(Interval a) { return a.lo > -INFINITY && a.hi < INFINITY; }
static inline bool iv_equal(Interval a, Interval b) { return a.lo == b.lo && a.hi == b.hi; }
/* Quicker than iv_equal, but tells -0 from +0. */
static inline bool iv_same_bits(Interval a, Interval b) {
  return !((double_bits(a.lo) ^ double_bits(b.lo)) | (double_bits(a.hi) ^ double_bits(b.hi)));
}
static inline bool iv_contains(Interval a, double x) { return a.lo <= x && x <= a.hi; }
static inline bool iv_inside(Interval a, Interval b) { return b.lo <= a.lo && a.hi <= b.hi; }
static inline bool iv_touches(Interval a, Interval b) { return a.lo <= b.hi && b.lo <= a.hi; }
static inline double iv_magnitude(Interval a) { return greater(-a.lo, a.hi); }

static inline Interval iv_meet(Interval a, Interval b) {
  return (Interval){greater(a.lo, b.lo), lesser(a.hi, b.hi)};
}

/* An empty operand must be IV_EMPTY itself. */
static inline Interval iv_hull(Interval a, Interval b) {
  return (Interval){lesser(a.lo, b.lo), greater(a.hi, b.hi)};
}

/* Rounded to nearest: for choices, never for proofs. */
static inline double iv_width(Interval a) { return a.hi - a.lo; }

/* A finite member: the middle, or if there is none the member nearest to zero. */
static inline double iv_centre(Interval a) {
  return clamp(iv_is_bounded(a) ? 0.5 * a.lo + 0.5 * a.hi : 0, a);
}

#endif
