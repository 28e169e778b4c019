/* Directed rounding without leaving round-to-nearest, over the primitives of a lanes_*.h. Each
 * function rounds to nearest, finds the sign of the error exactly, and steps if it must. The
 * results are those of IEEE 754's roundTowardPositive, overflow and signed zeros included. */
#ifndef INTERVAL_ROUNDING_H
#define INTERVAL_ROUNDING_H

/* The difference from the larger operand is exact, and the other cannot report a false step. */
static inline Real add_up(Real a, Real b) {
  Real sum = a + b;
  return r_next_up_where(m_or(m_lt(sum - a, b), m_lt(sum - b, a)), sum);
}

/* A fused residual keeps its sign even when it underflows to zero, and an exact zero is +0. So the
 * sign bit decides, and tiny operands need no scaling. Infinite operands give NaN and no step. */
static inline Real mul_up(Real a, Real b) {
  Real product = a * b;
  return r_next_up_where(m_minus(r_fma(-a, b, product)), product);
}

/* For b >= +0. */
static inline Real div_up(Real a, Real b) {
  Real quotient = a / b;
  return r_next_up_where(m_minus(r_fma(quotient, b, -a)), quotient);
}

static inline Real sqrt_up(Real a) {
  Real root = r_sqrt(a);
  return r_next_up_where(m_minus(r_fma(root, root, -a)), root);
}

static inline Real sqrt_down(Real a) {
  Real root = r_sqrt(a);
  return -r_next_up_where(m_minus(r_fma(-root, root, a)), -root);
}

#endif
