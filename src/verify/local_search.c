/* A local minimization from each reported box ends in the cover, at a value in the enclosure. A
 * correct cover may have boxes to spare, so a descent that strays is only a reason to ask MPFI. */
#include "verify/inquiry.h"

enum { MOST_BOXES = 1000 };

/* Then, if f reaches `value` anywhere, no box holds a minimizer. */
static bool every_box_is_above(Inquiry *inquiry, double value) {
  for (size_t k = 0; k < inquiry->claim.box_count; k++) {
    if (inquiry->descent.budget <= 0)
      return false;
    Enclosure f = inquiry_enclose(inquiry, claimed_box(inquiry, k));
    if (f.defined != DEFINED_NOWHERE && !enclosure_above(f, value))
      return false;
  }
  return true;
}

Verdict check_local_search(Inquiry *inquiry) {
  const Claim *claim = &inquiry->claim;
  Descent *descent = &inquiry->descent;
  if (premise_left_nothing(inquiry))
    return verdict(VERDICT_SKIPPED, NAN, NOTHING_LEFT);
  if (claim->status == CERTMIN_INFEASIBLE || claim->status == CERTMIN_UNBOUNDED)
    return verdict(VERDICT_SKIPPED, NAN, "there may be no minimizer to look for");
  size_t searched = 0, settled = 0;
  double lowest = claim->f_upper; /* a value that f is known to reach */
  for (; searched < claim->box_count && searched < MOST_BOXES && descent->budget > 0; searched++) {
    if (!descent_start_in(descent, claimed_box(inquiry, searched)))
      continue;
    descent_run(descent, claimed_box(inquiry, searched), 0);
    Verdict failure;
    if (descent_refutes(inquiry, &failure))
      return failure;
    bool covered = descent_is_covered(inquiry);
    settled += covered && descent_reached(inquiry, claimed_tolerance(inquiry));
    if (!covered && descent->value < lowest)
      lowest = lesser(lowest, inquiry_enclose(inquiry, NULL).outer.hi);
  }
  if (searched && settled == searched)
    return verdict(VERDICT_PASSED, (double)searched,
                   "from %zu of %zu reported boxes GSL ended in a reported box, within the "
                   "tolerance of the enclosure",
                   searched, claim->box_count);
  if (lowest < INFINITY && every_box_is_above(inquiry, lowest))
    return verdict(VERDICT_FAILED, (double)searched,
                   "no reported box holds a minimizer: MPFI shows that f does not reach %.17g in "
                   "any%s",
                   in_model(inquiry, lowest), suspect_premise(inquiry));
  return verdict(VERDICT_SKIPPED, (double)searched,
                 "from %zu of %zu boxes GSL did not settle in the cover and the enclosure, as can "
                 "happen with a correct cover that is coarse or has boxes to spare",
                 searched - settled, searched);
}
