/* Single operations in MPFI, with their domains. */
#ifndef VERIFY_PRECISE_OPS_H
#define VERIFY_PRECISE_OPS_H

#include "verify/precise.h"

/* Sets y, if the operation is defined everywhere on its operands. b is the second operand or the
 * exponent. y and `spare` are distinct from each other and from the operands. */
Defined precise_apply(Op op, mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b, mpfi_ptr spare);

#endif
