/* The primitives of arithmetic.h for eight lanes of AVX-512, where each instruction can name its
 * own rounding direction. */
#ifndef INTERVAL_LANES_AVX512_H
#define INTERVAL_LANES_AVX512_H

#include "interval/kernel.h"

#include <immintrin.h>

enum { WIDTH = 8 };
typedef __m512d Real;
typedef __mmask8 Mask;
typedef struct {
  Real lo, hi;
} Span;

static inline Real r_set(double x) { return _mm512_set1_pd(x); }
static inline Real r_load(const double *from) { return _mm512_load_pd(from); }
static inline void r_store(double *to, Real x) { _mm512_store_pd(to, x); }
static inline Real r_abs(Real x) { return _mm512_abs_pd(x); }
static inline Real r_min(Real a, Real b) { return _mm512_min_pd(a, b); }
static inline Real r_max(Real a, Real b) { return _mm512_max_pd(a, b); }
static inline Real r_fma(Real a, Real b, Real c) { return _mm512_fmadd_pd(a, b, c); }
static inline Real r_ceil(Real x) { return _mm512_ceil_pd(x); }
static inline Real r_select(Mask m, Real yes, Real no) { return _mm512_mask_blend_pd(m, no, yes); }

static inline Mask m_lt(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
static inline Mask m_le(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
static inline Mask m_eq(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
static inline Mask m_and(Mask a, Mask b) { return _kand_mask8(a, b); }
static inline Mask m_or(Mask a, Mask b) { return _kor_mask8(a, b); }
static inline Mask m_not(Mask a) { return _knot_mask8(a); }
static inline unsigned m_bits(Mask a) { return _cvtmask8_u32(a); }

#define UPWARD (_MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC)
#define DOWNWARD (_MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC)
static inline Real add_up(Real a, Real b) { return _mm512_add_round_pd(a, b, UPWARD); }
static inline Real mul_up(Real a, Real b) { return _mm512_mul_round_pd(a, b, UPWARD); }
static inline Real div_up(Real a, Real b) { return _mm512_div_round_pd(a, b, UPWARD); }
static inline Real sqrt_up(Real a) { return _mm512_sqrt_round_pd(a, UPWARD); }
static inline Real sqrt_down(Real a) { return _mm512_sqrt_round_pd(a, DOWNWARD); }

static inline Real load_alternate(const Interval *const *from) {
  __m256d low = _mm256_loadu2_m128d(&from[2]->lo, &from[0]->lo);
  __m256d high = _mm256_loadu2_m128d(&from[6]->lo, &from[4]->lo);
  return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

static inline Span span_gather(const Interval *const from[WIDTH]) {
  Real even = load_alternate(from), odd = load_alternate(from + 1);
  return (Span){_mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd)};
}

static inline void span_unpack(Interval to[WIDTH], Span x) {
  const __m512i first = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
  const __m512i second = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
  _mm512_storeu_pd(to, _mm512_permutex2var_pd(x.lo, first, x.hi));
  _mm512_storeu_pd(to + 4, _mm512_permutex2var_pd(x.lo, second, x.hi));
}

#endif
