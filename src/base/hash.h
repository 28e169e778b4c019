/* Mixing for hash tables. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stdint.h>
#include <string.h>

static inline uint64_t double_bits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

/* Every bit of the result depends on both words. */
static inline uint64_t hash_pair(uint64_t a, uint64_t b) {
  uint64_t mixed = (a ^ a >> 32) * 0x9e3779b97f4a7c15U + b;
  mixed = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93U;
  return mixed ^ mixed >> 32;
}

#endif
