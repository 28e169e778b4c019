/* A model's tape in MPFI at the precision of a double, with all memory allocated beforehand. Knows
 * only the operations of the paper's function. Borrows the model. */
#ifndef BENCH_MPFI_TAPE_H
#define BENCH_MPFI_TAPE_H

#include "expr/model.h"

#include <mpfi.h>

typedef struct {
  const Model *model;
  mpfi_t *values; /* for each node */
} MpfiTape;

bool mpfi_tape_init(MpfiTape *tape, const Model *model, Arena *arena);
void mpfi_tape_free(MpfiTape *tape);
/* IV_EMPTY if the tape has some other operation. */
Interval mpfi_tape_run(MpfiTape *tape, const Interval *box);

#endif
