#include "support/random.h"

#include "base/hash.h"

static uint64_t from_environment(const char *name) {
  const char *text = getenv(name);
  uint64_t value = text ? strtoull(text, NULL, 10) : 0;
  return value ? value : 1;
}

size_t random_trials(size_t quick) { return quick * from_environment("CERTMIN_TEST_SCALE"); }

Random random_start(uint64_t stream) {
  return (Random){.stream = hash_pair(from_environment("CERTMIN_TEST_SEED"), stream)};
}

uint64_t random_bits(Random *random) {
  return hash_pair(hash_pair(++random->drawn, random->stream), random->stream);
}

unsigned random_below(Random *random, size_t count) {
  return (unsigned)(random_bits(random) % count);
}

int random_whole(Random *random, int least, int most) {
  return least + (int)random_below(random, (unsigned)(most - least + 1));
}

double random_uniform(Random *random, double lo, double hi) {
  double part = (double)(random_bits(random) >> 11) * 0x1p-53;
  return clamp((1 - part) * lo + part * hi, (Interval){lo, hi});
}

static double with_exponent(Random *random, int least, int most) {
  double fraction = random_uniform(random, 1, 2);
  return ldexp(fraction, random_whole(random, least, most));
}

static double few_ulps_from(Random *random, double x) {
  int steps = random_whole(random, -3, 3);
  for (int step = 0; step < abs(steps); step++)
    x = nextafter(x, steps < 0 ? -DBL_MAX : DBL_MAX);
  return x;
}

static double landmark(Random *random) {
  // clang-format off
  static const double places[] = {
      0, 0.5, 1, 2, DBL_TRUE_MIN, DBL_MIN, DBL_MAX, 1 / M_E, M_SQRT1_2,
      0x1p-537, 0x1p-511, 0x1p512, 0x1p52, 0x1p53,                 /* squares and whole numbers end */
      708.3964185322641, 744.4400719213812, 745.1332191019412,     /* exp underflows */
      709, 709.782712893384, 710, 710.4758600739439, 1024, 1074,   /* exp, cosh and 2^x overflow */
      15, 1e14, 18.714973875, 1e-17, 1000, 1e8,                    /* SLEEF changes its method */
      0x1p-28, 0x1p100, 0x1p-100, 0x1p900,                         /* we change ours */
      0x1.6ac5b262ca1ffp+849};             /* the double that is nearest to a multiple of pi/2 */
  // clang-format on
  return random_pick(random, places);
}

static double hard_magnitude(Random *random) {
  switch (random_below(random, 12)) {
  case 0:
    return with_exponent(random, -1074, 1022);
  case 1:
    return with_exponent(random, -1074, -1000);
  case 2:
    return with_exponent(random, 990, 1023);
  case 3:
    return with_exponent(random, -64, 64);
  case 4:
    return random_whole(random, 0, 8);
  case 5:
    return few_ulps_from(random, M_PI_2 * floor(with_exponent(random, 0, 4)));
  case 6:
    return few_ulps_from(random, M_PI_2 * floor(with_exponent(random, 0, 56)));
  case 7:
    return few_ulps_from(random, landmark(random));
  case 8: {
    double place = landmark(random), offset = place * with_exponent(random, -52, -6);
    return random_one_in(random, 2) ? place + offset : place - offset;
  }
  case 9:
    return random_uniform(random, 0, 750);
  default:
    return with_exponent(random, -4, 3);
  }
}

double random_hard_double(Random *random) {
  double size = lesser(hard_magnitude(random), DBL_MAX);
  return random_one_in(random, 3) ? -size : size;
}

Interval random_hard_interval(Random *random) {
  double x = random_hard_double(random), y = x;
  switch (random_below(random, 10)) {
  case 0:
    return random_one_in(random, 8) ? IV_ENTIRE : (Interval){x, INFINITY};
  case 1:
    return (Interval){-INFINITY, x};
  case 2:
    y = few_ulps_from(random, x);
    break;
  case 3:
    y = x + random_uniform(random, -7, 7);
    break;
  case 4:
    y = x - x * with_exponent(random, -52, -1);
    break;
  case 5:
  case 6:
    y = random_hard_double(random);
    break;
  default:
    break;
  }
  return (Interval){lesser(x, y), greater(x, y)};
}

double random_member(Random *random, Interval a) {
  a = iv_meet(a, (Interval){-DBL_MAX, DBL_MAX});
  double x = random_hard_double(random);
  return iv_contains(a, x) || random_one_in(random, 4) ? clamp(x, a)
                                                       : random_uniform(random, a.lo, a.hi);
}
