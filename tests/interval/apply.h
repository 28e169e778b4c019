/* One operation on LANES pairs of operands, through either entry point of a kernel. */
#ifndef TESTS_INTERVAL_APPLY_H
#define TESTS_INTERVAL_APPLY_H

#include "interval/kernel.h"

/* The last is the one whose bits may differ. */
static const char *const kernel_names[] = {"scalar", "avx2", "avx512", "nofma"};

/* The exponent of OP_POWI is b[0].lo in every lane. */
typedef struct {
  Op op;
  Interval a[LANES], b[LANES];
} Batch;

typedef struct {
  Interval value[LANES];
  unsigned flaws[LANES];
} Answers;

static inline Instruction batch_instruction(const Batch *batch, uint32_t first) {
  uint32_t b = batch->op == OP_POWI ? (uint32_t)batch->b[0].lo : first + 1;
  return (Instruction){.op = (uint8_t)batch->op, .a = first, .b = b, .out = first + 2};
}

static inline Answers apply_by_lanes(const Kernel *kernel, const Batch *batch) {
  Lanes values[3];
  for (unsigned lane = 0; lane < LANES; lane++) {
    lane_set(&values[0], lane, batch->a[lane]);
    lane_set(&values[1], lane, batch->b[lane]);
  }
  Instruction instruction = batch_instruction(batch, 0);
  LaneFlaws flaws = kernel->run_lanes(&instruction, 1, values);
  Answers answers;
  for (unsigned lane = 0; lane < LANES; lane++) {
    answers.value[lane] = lane_get(&values[2], lane);
    answers.flaws[lane] = lane_flaws(flaws, lane);
  }
  return answers;
}

/* As a program of LANES instructions, in groups of `group`. */
static inline Answers apply_by_box(const Kernel *kernel, const Batch *batch, unsigned group) {
  Instruction program[LANES];
  Interval values[3 * LANES];
  for (unsigned k = 0; k < LANES; k++) {
    program[k] = batch_instruction(batch, 3 * k);
    if (k % group == 0)
      program[k].group = (uint8_t)(LANES - k < group ? LANES - k : group);
    values[3 * k] = batch->a[k];
    values[3 * k + 1] = batch->b[k];
  }
  Flaw flaws[LANES];
  size_t flawed = kernel->run_box(program, LANES, values, flaws);
  Answers answers = {0};
  for (unsigned k = 0; k < LANES; k++)
    answers.value[k] = values[3 * k + 2];
  for (size_t k = 0; k < flawed; k++)
    answers.flaws[flaws[k].position / 3] = flaws[k].flaws;
  return answers;
}

#endif
