/* The objective and its gradient in plain doubles and libm. Good for proposing points, and no
 * proof of anything. Borrows the formula; the work space lives in the caller's arena. */
#ifndef VERIFY_FLOATING_H
#define VERIFY_FLOATING_H

#include "verify/formula.h"

typedef struct {
  const Formula *formula;
  double *values, *adjoints; /* by NodeId */
} Floating;

bool floating_init(Floating *floating, const Formula *formula, Arena *arena);
/* NaN where f is undefined. */
double floating_value(Floating *floating, const double *point);
/* At the point of the last floating_value. At a kink it is the slope of one side. */
void floating_gradient(Floating *floating, double *gradient);

#endif
