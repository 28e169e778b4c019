#include "verify/inquiry.h"

#include <stdarg.h>
#include <stdio.h>

/* An evaluation in MPFI costs about this many in doubles. */
enum { PRECISE_COST = 50 };
/* Both relative. A minimizer is found to about the square root of the precision of the values. */
static const double VALUE_ACCURACY = 1e-11, POINT_ACCURACY = 1e-6;

Verdict verdict(VerdictOutcome outcome, double measure, const char *format, ...) {
  Verdict result = {.outcome = outcome, .measure = measure};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(result.detail, sizeof result.detail, format, arguments);
  va_end(arguments);
  return result;
}

const char *proved_bound_name(const Inquiry *inquiry) {
  return inquiry->problem->maximize ? "f_upper" : "f_lower";
}

const char *reached_bound_name(const Inquiry *inquiry) {
  return inquiry->problem->maximize ? "f_lower" : "f_upper";
}

const char *suspect_premise(const Inquiry *inquiry) {
  if (inquiry->claim.assumes_interior)
    return "; the result assumes a smooth interior optimum, which --boundary safe does not";
  return inquiry->claim.bound_given ? "; the result rests on the given --upper-bound" : "";
}

bool premise_left_nothing(const Inquiry *inquiry) {
  const Claim *claim = &inquiry->claim;
  return (claim->status == CERTMIN_INFEASIBLE && (claim->assumes_interior || claim->bound_given)) ||
         (claim->bound_given && !claim->box_count);
}

double claimed_tolerance(const Inquiry *inquiry) {
  const Claim *claim = &inquiry->claim;
  double size = iv_magnitude((Interval){claim->f_lower, claim->f_upper});
  return isfinite(size) ? greater(claim->eps_f, claim->rel_eps_f * size) : claim->eps_f;
}

bool descent_reached(const Inquiry *inquiry, double slack) {
  double value = inquiry->descent.value;
  return value <= inquiry->claim.f_upper + slack + VALUE_ACCURACY * (1 + fabs(value));
}

static bool nearly_holds(const Interval *box, const double *point, size_t dimension) {
  for (size_t i = 0; i < dimension; i++)
    if (!(fabs(point[i] - clamp(point[i], box[i])) <= POINT_ACCURACY * (1 + fabs(point[i]))))
      return false;
  return true;
}

bool descent_is_covered(const Inquiry *inquiry) {
  for (size_t k = 0; k < inquiry->claim.box_count; k++)
    if (nearly_holds(claimed_box(inquiry, k), inquiry->descent.point, inquiry->dimension))
      return true;
  return false;
}

Enclosure inquiry_enclose(Inquiry *inquiry, const Interval *box) {
  inquiry->descent.budget -= PRECISE_COST;
  return box ? precise_on_box(&inquiry->precise, box)
             : precise_at_point(&inquiry->precise, inquiry->descent.point);
}

bool descent_refutes(Inquiry *inquiry, Verdict *failure) {
  bool infeasible = inquiry->claim.status == CERTMIN_INFEASIBLE;
  double bound = infeasible ? INFINITY : inquiry->claim.f_lower;
  if (!(inquiry->descent.value < bound))
    return false;
  Enclosure f = inquiry_enclose(inquiry, NULL);
  if (!enclosure_below(f, bound))
    return false;
  double value = in_model(inquiry, f.inner.hi);
  if (infeasible)
    *failure = verdict(VERDICT_FAILED, NAN,
                       "GSL found a point where f is defined, and MPFI confirms f = %.17g", value);
  else
    *failure = verdict(
        VERDICT_FAILED, NAN, "GSL reached f = %.17g, beyond %s = %.17g, and MPFI confirms it%s",
        value, proved_bound_name(inquiry), in_model(inquiry, bound), suspect_premise(inquiry));
  return true;
}
