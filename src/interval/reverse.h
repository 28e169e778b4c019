/* Reverse operations, for constraint propagation: what the value of an operation says of its
 * operands. */
#ifndef INTERVAL_REVERSE_H
#define INTERVAL_REVERSE_H

#include "interval/op.h"

/* Narrows the non-empty a and b, keeping every pair at which `op` is defined and has a value in z.
 * False if there is provably none. The exponent of OP_POWI is b->lo; other one-operand operations
 * leave b alone. */
bool interval_reverse(Op op, Interval z, Interval *a, Interval *b);

/* The x for which factor * x can lie in `product`, as two pieces in order. Either or both may be
 * IV_EMPTY. */
void interval_solve(Interval factor, Interval product, Interval pieces[2]);

#endif
