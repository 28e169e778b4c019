/* Seeded random numbers and intervals for property tests. CERTMIN_TEST_SCALE multiplies the number
 * of trials, and CERTMIN_TEST_SEED picks other ones. */
#ifndef SUPPORT_RANDOM_H
#define SUPPORT_RANDOM_H

#include "base/array.h"
#include "interval/interval.h"

#include <stdint.h>

typedef struct {
  uint64_t stream, drawn;
} Random;

/* How many trials to make where a quick run makes `quick`. */
size_t random_trials(size_t quick);
/* The same numbers for the same `stream` and CERTMIN_TEST_SEED. */
Random random_start(uint64_t stream);

uint64_t random_bits(Random *random);
/* From 0 to count - 1. */
unsigned random_below(Random *random, size_t count);
/* From `least` to `most`, both included. */
int random_whole(Random *random, int least, int most);
double random_uniform(Random *random, double lo, double hi);
static inline bool random_one_in(Random *random, unsigned n) { return !random_below(random, n); }
#define random_pick(random, array) ((array)[random_below(random, LENGTH(array))])

/* A finite double of any size, often next to a place where some function is hard to compute. */
double random_hard_double(Random *random);
/* A non-empty interval of such doubles: a point, narrow, wide or unbounded. */
Interval random_hard_interval(Random *random);
/* A finite member of a non-empty interval, often an end. */
double random_member(Random *random, Interval a);

#endif
