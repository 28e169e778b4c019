#include "bench/bare_sleef.h"

#include <string.h>

/* sleef.h declares a vector function only where the whole file is compiled for it. */
#define BARE_COSINE(name, attribute, Vector, width, function)                                      \
  __attribute__((attribute)) Vector function(Vector);                                              \
  __attribute__((attribute)) static void name(const double *angles, double *cosines,               \
                                              size_t count) {                                      \
    for (size_t k = 0; k < count; k += (width)) {                                                  \
      Vector x;                                                                                    \
      memcpy(&x, angles + k, sizeof x);                                                            \
      x = function(x);                                                                             \
      memcpy(cosines + k, &x, sizeof x);                                                           \
    }                                                                                              \
  }

#if defined(__x86_64__) || defined(__aarch64__)
BARE_COSINE(scalar_cosine, nothrow, double, 1, Sleef_finz_cosd1_u10purecfma)
#else
BARE_COSINE(scalar_cosine, nothrow, double, 1, Sleef_cos_u10)
#endif

#if defined(__x86_64__)
#include <immintrin.h>
BARE_COSINE(avx2_cosine, target("avx2"), __m256d, 4, Sleef_finz_cosd4_u10avx2)
BARE_COSINE(avx512_cosine, target("avx512f"), __m512d, 8, Sleef_finz_cosd8_u10avx512f)
#endif

BareCosine bare_cosine(const char *kernel) {
#if defined(__x86_64__)
  if (strcmp(kernel, "avx2") == 0)
    return avx2_cosine;
  if (strcmp(kernel, "avx512") == 0)
    return avx512_cosine;
#endif
  return strcmp(kernel, "scalar") == 0 ? scalar_cosine : NULL;
}
