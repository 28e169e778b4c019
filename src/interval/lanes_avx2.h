/* The primitives of arithmetic.h for four lanes of AVX2 with FMA. */
#ifndef INTERVAL_LANES_AVX2_H
#define INTERVAL_LANES_AVX2_H

#include "interval/kernel.h"

#include <immintrin.h>

enum { WIDTH = 4 };
typedef __m256d Real;
typedef __m256d Mask;
typedef struct {
  Real lo, hi;
} Span;

static inline Real r_set(double x) { return _mm256_set1_pd(x); }
static inline Real r_load(const double *from) { return _mm256_load_pd(from); }
static inline void r_store(double *to, Real x) { _mm256_store_pd(to, x); }
static inline Real r_abs(Real x) { return _mm256_andnot_pd(r_set(-0.0), x); }
static inline Real r_min(Real a, Real b) { return _mm256_min_pd(a, b); }
static inline Real r_max(Real a, Real b) { return _mm256_max_pd(a, b); }
static inline Real r_fma(Real a, Real b, Real c) { return _mm256_fmadd_pd(a, b, c); }
static inline Real r_sqrt(Real x) { return _mm256_sqrt_pd(x); }
static inline Real r_ceil(Real x) { return _mm256_ceil_pd(x); }
static inline Real r_select(Mask m, Real yes, Real no) { return _mm256_blendv_pd(no, yes, m); }

static inline Mask m_lt(Real a, Real b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
static inline Mask m_le(Real a, Real b) { return _mm256_cmp_pd(a, b, _CMP_LE_OQ); }
static inline Mask m_eq(Real a, Real b) { return _mm256_cmp_pd(a, b, _CMP_EQ_OQ); }
static inline Mask m_and(Mask a, Mask b) { return _mm256_and_pd(a, b); }
static inline Mask m_or(Mask a, Mask b) { return _mm256_or_pd(a, b); }
static inline Mask m_not(Mask a) { return _mm256_xor_pd(a, m_eq(r_set(0), r_set(0))); }
static inline unsigned m_bits(Mask a) { return (unsigned)_mm256_movemask_pd(a); }

static inline __m256i sign_spread(Real x) {
  return _mm256_cmpgt_epi64(_mm256_setzero_si256(), _mm256_castpd_si256(x));
}

static inline Mask m_minus(Real x) {
  return m_and(_mm256_castsi256_pd(sign_spread(x)), m_eq(x, x));
}

static inline Real r_next_up_where(Mask m, Real x) {
  __m256i step = (sign_spread(x) | _mm256_set1_epi64x(1)) & _mm256_castpd_si256(m);
  return _mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(x), step));
}

static inline Span span_gather(const Interval *const from[WIDTH]) {
  Real even = _mm256_loadu2_m128d(&from[2]->lo, &from[0]->lo);
  Real odd = _mm256_loadu2_m128d(&from[3]->lo, &from[1]->lo);
  return (Span){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
}

static inline void span_unpack(Interval to[WIDTH], Span x) {
  _mm256_storeu2_m128d(&to[2].lo, &to[0].lo, _mm256_unpacklo_pd(x.lo, x.hi));
  _mm256_storeu2_m128d(&to[3].lo, &to[1].lo, _mm256_unpackhi_pd(x.lo, x.hi));
}

#include "interval/rounding.h"

#endif
