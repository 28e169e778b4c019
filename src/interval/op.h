/* The operations of an expression, and what an evaluation can learn about where they hold. */
#ifndef INTERVAL_OP_H
#define INTERVAL_OP_H

#include "interval/interval.h"

typedef enum {
  OP_CONST,
  OP_VAR,
  /* One operand. */
  OP_NEG,
  OP_ABS,
  OP_SQR,
  OP_SQRT,
  OP_EXP,
  OP_LN,
  OP_SIN,
  OP_COS,
  OP_TAN,
  OP_ASIN,
  OP_ACOS,
  OP_ATAN,
  OP_SINH,
  OP_COSH,
  OP_TANH,
  OP_ASINH,
  OP_ACOSH,
  OP_ATANH,
  OP_XLOGX, /* a ln a, for a > 0; made by rewriting */
  OP_SIGN,  /* the slopes of abs, so all of [-1,1] at 0; made by differentiation */
  OP_POWI,  /* a to a whole power of 3 or more, held in place of the second operand */
  /* Two operands. */
  OP_ADD,
  OP_SUB,
  OP_MUL,
  OP_DIV,
  OP_POW,   /* defined for a > 0, and for a = 0 when b > 0 */
  OP_ATAN2, /* the angle of (b, a), in (-pi, pi]; undefined at the origin */
  OP_MIN,
  OP_MAX,
  OP_MEET, /* a, where b is another enclosure of the same value; made by rewriting */
  OP_COUNT
} Op;

static inline unsigned op_arity(unsigned op) { return op >= OP_ADD ? 2 : op >= OP_NEG ? 1 : 0; }

/* What may be wrong with an operation on its operands' intervals. With no flaw it is smooth on an
 * open set round them. Each flaw means "not ruled out", except FLAW_EMPTY, which is proved. */
enum {
  FLAW_KINK = 1,    /* not differentiable somewhere, but still locally Lipschitz */
  FLAW_ROUGH = 2,   /* at the edge of its domain, or at a jump or an infinite slope */
  FLAW_PARTIAL = 4, /* undefined somewhere */
  FLAW_EMPTY = 8,   /* undefined everywhere */
  FLAW_UNDEFINED = FLAW_PARTIAL | FLAW_EMPTY,
  FLAW_SEVERE = FLAW_ROUGH | FLAW_UNDEFINED
};

/* Encloses the values of `op` at the points of a and b where it is defined, and adds its flaws to
 * `*flaws`. Operands may be empty. The exponent of OP_POWI is b.lo; other one-operand operations
 * ignore b. */
Interval interval_apply(Op op, Interval a, Interval b, unsigned *flaws);

#endif
