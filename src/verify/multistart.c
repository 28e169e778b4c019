/* Local minimizations from random points of the box find nothing below the lower bound. */
#include "verify/inquiry.h"

enum { MOST_STARTS = 200 };

Verdict check_multistart(Inquiry *inquiry) {
  const Claim *claim = &inquiry->claim;
  Descent *descent = &inquiry->descent;
  if (claim->status == CERTMIN_INFEASIBLE && premise_left_nothing(inquiry))
    return verdict(VERDICT_SKIPPED, NAN, NOTHING_LEFT);
  if (claim->status != CERTMIN_INFEASIBLE && claim->f_lower == -INFINITY)
    return verdict(VERDICT_SKIPPED, NAN, "%s is infinite, so no value can contradict it",
                   proved_bound_name(inquiry));
  unsigned starts = 0, reached = 0;
  for (unsigned try = 0; try < MOST_STARTS && descent->budget > 0; try++) {
    if (!descent_start_in(descent, descent->box))
      continue;
    starts++;
    Verdict failure;
    descent_run(descent, descent->box, 0);
    if (descent_refutes(inquiry, &failure))
      return failure;
    reached += descent_reached(inquiry, claimed_tolerance(inquiry));
  }
  if (claim->status == CERTMIN_INFEASIBLE)
    return verdict(VERDICT_PASSED, NAN, "GSL found no point where f is provably defined");
  if (!starts)
    return verdict(VERDICT_SKIPPED, NAN, "f had no finite value at any random point");
  if (claim->status != CERTMIN_SOLVED) /* then the optimum is not known well enough for a rate */
    return verdict(VERDICT_PASSED, NAN, "%u GSL starts found nothing beyond %s", starts,
                   proved_bound_name(inquiry));
  return verdict(VERDICT_PASSED, (double)reached / starts,
                 "%u GSL starts found nothing beyond %s, and %u reached the optimum", starts,
                 proved_bound_name(inquiry), reached);
}
