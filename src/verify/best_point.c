/* MPFI confirms the upper bound at the best point, and a solved result is as narrow as it says. */
#include "verify/inquiry.h"

/* The name of a variable whose value is not within its bounds, or NULL. */
static const char *stray_variable(const Inquiry *inquiry) {
  for (size_t i = 0; i < inquiry->dimension; i++) {
    double x = inquiry->claim.best_point[i];
    if (!isfinite(x) || !iv_contains(inquiry->problem->bounds.items[i].outer, x))
      return problem_variable(inquiry->problem, i);
  }
  return NULL;
}

static Verdict judge_the_value(Inquiry *inquiry, bool bound_is_given) {
  const char *name = reached_bound_name(inquiry);
  double bound = inquiry->claim.f_upper;
  Enclosure f = precise_at_point(&inquiry->precise, inquiry->claim.best_point);
  if (f.defined == DEFINED_NOWHERE)
    return verdict(VERDICT_FAILED, NAN, "MPFI shows that f is undefined at the best point");
  if (f.defined == DEFINED_UNSURE)
    return verdict(VERDICT_SKIPPED, NAN, "MPFI cannot tell whether f is defined at the best point");
  double value = in_model(inquiry, iv_centre(f.outer));
  if (enclosure_below(f, inquiry->claim.f_lower) && !premise_left_nothing(inquiry))
    return verdict(VERDICT_FAILED, value, "MPFI gives f = %.17g at the best point, beyond %s%s",
                   value, proved_bound_name(inquiry), suspect_premise(inquiry));
  if (f.outer.hi <= bound)
    return verdict(VERDICT_PASSED, value, "MPFI confirms %s at the best point, where f = %.15g",
                   name, value);
  if (bound_is_given)
    return verdict(VERDICT_SKIPPED, value, "%s was given, and no point earns it", name);
  if (enclosure_above(f, bound))
    return verdict(VERDICT_FAILED, value,
                   "MPFI gives f = %.17g at the best point, which does not earn %s = %.17g", value,
                   name, in_model(inquiry, bound));
  return verdict(VERDICT_SKIPPED, value,
                 "the problem's constants are not exact enough for MPFI to confirm or refute %s",
                 name);
}

Verdict check_best_point(Inquiry *inquiry) {
  const Claim *claim = &inquiry->claim;
  double gap = claim->f_upper - claim->f_lower, tolerance = claimed_tolerance(inquiry);
  if (claim->status == CERTMIN_SOLVED && !(gap >= 0 && gap <= tolerance * (1 + 4 * DBL_EPSILON)))
    return verdict(VERDICT_FAILED, NAN,
                   "the status is solved, but the bounds are %g apart and the tolerance is %g", gap,
                   tolerance);
  bool bound_is_given = claim->bound_given && claim->f_upper >= claim->given_bound;
  if (!claim->best_point && (claim->f_upper == INFINITY || bound_is_given))
    return verdict(VERDICT_SKIPPED, NAN, "the search found no point");
  if (!claim->best_point)
    return verdict(VERDICT_FAILED, NAN, "%s is finite, but no point earns it",
                   reached_bound_name(inquiry));
  const char *stray = stray_variable(inquiry);
  if (stray)
    return verdict(VERDICT_FAILED, NAN, "at the best point, %.100s is outside its bounds", stray);
  return judge_the_value(inquiry, bound_is_given);
}
