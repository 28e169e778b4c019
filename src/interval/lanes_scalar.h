/* The primitives of arithmetic.h for one lane, in portable C. */
#ifndef INTERVAL_LANES_SCALAR_H
#define INTERVAL_LANES_SCALAR_H

#include "interval/kernel.h"

#include <string.h>

enum { WIDTH = 1 };
typedef double Real;
typedef bool Mask;
typedef Interval Span;

static inline Real r_set(double x) { return x; }
static inline Real r_load(const double *from) { return *from; }
static inline void r_store(double *to, Real x) { *to = x; }
static inline Real r_abs(Real x) { return fabs(x); }
static inline Real r_min(Real a, Real b) { return lesser(a, b); }
static inline Real r_max(Real a, Real b) { return greater(a, b); }
static inline Real r_fma(Real a, Real b, Real c) { return fma(a, b, c); }
static inline Real r_sqrt(Real x) { return sqrt(x); }
static inline Real r_ceil(Real x) { return ceil(x); }
static inline Real r_select(Mask m, Real yes, Real no) { return m ? yes : no; }

static inline Mask m_lt(Real a, Real b) { return a < b; }
static inline Mask m_le(Real a, Real b) { return a <= b; }
static inline Mask m_eq(Real a, Real b) { return a == b; }
static inline Mask m_and(Mask a, Mask b) { return a & b; }
static inline Mask m_or(Mask a, Mask b) { return a | b; }
static inline Mask m_not(Mask a) { return !a; }
static inline unsigned m_bits(Mask a) { return a; }

/* Negative or -0, and not NaN. */
static inline Mask m_minus(Real x) { return m_and(signbit(x) != 0, !isnan(x)); }

static inline Real r_next_up_where(Mask m, Real x) {
  int64_t bits;
  memcpy(&bits, &x, sizeof bits);
  bits += (bits >> 63 | 1) & -(int64_t)m;
  memcpy(&x, &bits, sizeof bits);
  return x;
}

static inline Span span_gather(const Interval *const from[WIDTH]) { return *from[0]; }
static inline void span_unpack(Interval to[WIDTH], Span x) { to[0] = x; }

#include "interval/rounding.h"

#endif
