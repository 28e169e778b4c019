#include "verify/precise_ops.h"

typedef int (*Unary)(mpfi_ptr, mpfi_srcptr);
typedef int (*Binary)(mpfi_ptr, mpfi_srcptr, mpfi_srcptr);
typedef int (*OnEnds)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

static const Unary unary[OP_COUNT] = {
    [OP_NEG] = mpfi_neg,     [OP_ABS] = mpfi_abs,    [OP_SQR] = mpfi_sqr,   [OP_SQRT] = mpfi_sqrt,
    [OP_EXP] = mpfi_exp,     [OP_LN] = mpfi_log,     [OP_SIN] = mpfi_sin,   [OP_COS] = mpfi_cos,
    [OP_TAN] = mpfi_tan,     [OP_ASIN] = mpfi_asin,  [OP_ACOS] = mpfi_acos, [OP_ATAN] = mpfi_atan,
    [OP_SINH] = mpfi_sinh,   [OP_COSH] = mpfi_cosh,  [OP_TANH] = mpfi_tanh, [OP_ASINH] = mpfi_asinh,
    [OP_ACOSH] = mpfi_acosh, [OP_ATANH] = mpfi_atanh};
static const Binary binary[OP_COUNT] = {
    [OP_ADD] = mpfi_add, [OP_SUB] = mpfi_sub, [OP_MUL] = mpfi_mul, [OP_DIV] = mpfi_div};

static Defined decide(bool everywhere, bool nowhere) {
  return everywhere ? DEFINED_EVERYWHERE : nowhere ? DEFINED_NOWHERE : DEFINED_UNSURE;
}

static bool is_positive(mpfi_srcptr a) { return mpfr_sgn(&a->left) > 0; }
static bool is_negative(mpfi_srcptr a) { return mpfr_sgn(&a->right) < 0; }
static bool is_zero(mpfi_srcptr a) { return mpfr_zero_p(&a->left) && mpfr_zero_p(&a->right); }
static bool excludes_zero(mpfi_srcptr a) { return is_positive(a) || is_negative(a); }

static Defined from(mpfi_srcptr a, long edge, bool closed) {
  int lo = mpfr_cmp_si(&a->left, edge), hi = mpfr_cmp_si(&a->right, edge);
  return closed ? decide(lo >= 0, hi < 0) : decide(lo > 0, hi <= 0);
}

static Defined within_one(mpfi_srcptr a, bool closed, mpfi_ptr spare) {
  mpfi_abs(spare, a);
  mpfi_neg(spare, spare);
  return from(spare, -1, closed);
}

static Defined domain(Op op, mpfi_srcptr a, mpfi_srcptr b, mpfi_ptr spare) {
  switch (op) {
  case OP_SQRT:
  case OP_LN:
    return from(a, 0, op == OP_SQRT);
  case OP_ACOSH:
    return from(a, 1, true);
  case OP_ASIN:
  case OP_ACOS:
  case OP_ATANH:
    return within_one(a, op != OP_ATANH, spare);
  case OP_DIV:
    return decide(excludes_zero(b), is_zero(b));
  case OP_POW:
    return decide(from(a, 0, is_positive(b)) == DEFINED_EVERYWHERE,
                  from(a, 0, mpfr_sgn(&b->right) > 0) == DEFINED_NOWHERE);
  case OP_ATAN2:
    return decide(excludes_zero(a) || excludes_zero(b), is_zero(a) && is_zero(b));
  default:
    return DEFINED_EVERYWHERE;
  }
}

/* For a function that rises with each operand. MPFI itself sets the signs of zero ends. */
static void on_ends(OnEnds f, mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b, mpfi_ptr spare) {
  f(&spare->left, &a->left, &b->left, MPFR_RNDD);
  f(&spare->right, &a->right, &b->right, MPFR_RNDU);
  mpfi_interv_fr(y, &spare->left, &spare->right);
}

static void whole_power(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr exponent, mpfi_ptr spare) {
  (mpfr_get_ui(&exponent->left, MPFR_RNDN) % 2 ? mpfi_set : mpfi_abs)(y, a);
  on_ends(mpfr_pow, y, y, exponent, spare);
}

static void real_power(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b) {
  if (is_zero(a)) {
    mpfi_set_ui(y, 0);
    return;
  }
  mpfi_log(y, a);
  mpfi_mul(y, y, b);
  mpfi_exp(y, y);
}

static void angle(mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b, mpfi_ptr pi) {
  mpfi_const_pi(pi);
  if (is_positive(b)) {
    mpfi_div(y, a, b);
    mpfi_atan(y, y);
  } else if (excludes_zero(a)) {
    mpfi_div(y, b, a);
    mpfi_atan(y, y);
    mpfi_div_si(pi, pi, is_positive(a) ? 2 : -2);
    mpfi_sub(y, pi, y);
  } else { /* on the cut, or across it */
    mpfi_interv_si(y, is_zero(a) ? 1 : -1, 1);
    mpfi_mul(y, y, pi);
  }
}

static bool is_beyond_doubles(mpfr_srcptr x) {
  return mpfr_regular_p(x) &&
         (mpfr_get_exp(x) > DBL_MAX_EXP || mpfr_get_exp(x) < DBL_MIN_EXP - DBL_MANT_DIG);
}

/* MPFR's exponents reach 2^30. MPFI would reduce a huge angle with as many bits of pi, and never
 * finds the quadrant of one that has underflowed. So such ends are rounded outward to doubles. */
static void trigonometric(Op op, mpfi_ptr y, mpfi_srcptr a, mpfi_ptr spare) {
  mpfi_set(spare, a);
  if (is_beyond_doubles(&a->left) || is_beyond_doubles(&a->right))
    mpfi_interv_d(spare, mpfr_get_d(&a->left, MPFR_RNDD), mpfr_get_d(&a->right, MPFR_RNDU));
  unary[op](y, spare);
}

Defined precise_apply(Op op, mpfi_ptr y, mpfi_srcptr a, mpfi_srcptr b, mpfi_ptr spare) {
  Defined defined = domain(op, a, b, spare);
  if (defined != DEFINED_EVERYWHERE)
    return defined;
  if (op == OP_SIN || op == OP_COS || op == OP_TAN)
    trigonometric(op, y, a, spare);
  else if (unary[op])
    unary[op](y, a);
  else if (binary[op])
    binary[op](y, a, b);
  else if (op == OP_MIN || op == OP_MAX)
    on_ends(op == OP_MIN ? mpfr_min : mpfr_max, y, a, b, spare);
  else if (op == OP_POWI)
    whole_power(y, a, b, spare);
  else if (op == OP_POW)
    real_power(y, a, b);
  else if (op == OP_ATAN2)
    angle(y, a, b, spare);
  else
    return DEFINED_UNSURE; /* no reader makes the others */
  return decide(!mpfi_nan_p(y) && (op != OP_TAN || mpfi_bounded_p(y)), false);
}
