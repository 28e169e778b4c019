/* Straight-line interval programs, run by a kernel for this processor. All kernels on machines
 * with fused multiply-add give the same bits. The caller owns all memory.
 *
 * A program never holds an empty interval: an operation that is defined nowhere reports FLAW_EMPTY
 * and yields the whole line. */
#ifndef INTERVAL_KERNEL_H
#define INTERVAL_KERNEL_H

#include "base/error.h"
#include "interval/op.h"

#include <stddef.h>
#include <stdint.h>

enum { LANES = 8 };

typedef struct {
  uint8_t op;
  /* For run_box, in the first instruction of each group: how many instructions, LANES at most,
   * have this operation (and exponent) and do not depend on each other. */
  uint8_t group;
  uint32_t out, a, b; /* positions of the result and the operands */
} Instruction;

/* The same value of LANES different boxes. */
typedef struct {
  _Alignas(64) double lo[LANES];
  double hi[LANES];
} Lanes;

/* Four bytes, one for each flaw from the lowest, with a bit for each lane. */
typedef uint32_t LaneFlaws;

static inline unsigned lane_flaws(LaneFlaws flaws, unsigned lane) {
  flaws >>= lane;
  return (flaws & 1) | (flaws >> 7 & 2) | (flaws >> 14 & 4) | (flaws >> 21 & 8);
}

static inline Interval lane_get(const Lanes *lanes, unsigned lane) {
  return (Interval){lanes->lo[lane], lanes->hi[lane]};
}

static inline void lane_set(Lanes *lanes, unsigned lane, Interval value) {
  lanes->lo[lane] = value.lo;
  lanes->hi[lane] = value.hi;
}

static inline void lanes_fill(Lanes *lanes, Interval value) {
  for (unsigned lane = 0; lane < LANES; lane++)
    lane_set(lanes, lane, value);
}

typedef struct {
  uint32_t position; /* of the result */
  uint32_t flaws;
} Flaw;

typedef struct {
  const char *name;
  /* One box: the lanes hold the instructions of a group. Lists the flawed instructions in `flaws`,
   * which has room for `count`, and returns their number. */
  size_t (*run_box)(const Instruction *program, size_t count, Interval *values, Flaw *flaws);
  /* LANES boxes, one instruction at a time. */
  LaneFlaws (*run_lanes)(const Instruction *program, size_t count, Lanes *values);
} Kernel;

/* The kernel of that name, or NULL if this processor cannot run it: "avx512", "avx2", "scalar"
 * (the portable path) or "nofma" (the same without fused multiply-add in SLEEF, with other bits).
 */
const Kernel *kernel_named(const char *name);
/* The fastest kernel, unless CERTMIN_SIMD names another. */
const Kernel *kernel_choose(Error *error);

#endif
