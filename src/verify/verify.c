#include "verify/verify.h"

#include "verify/inquiry.h"

#include <gsl/gsl_errno.h>

/* Each check may visit this many nodes, which takes about a second, and however large the formula
 * may evaluate it a few times. A count, unlike a clock, gives the same verdicts on every run. */
enum { NODE_VISITS = 100 * 1000 * 1000, LEAST_EVALUATIONS = 20 };

static const struct {
  const char *name;
  Verdict (*run)(Inquiry *inquiry);
} checks[CHECK_COUNT] = {
    [CHECK_KNOWN_OPTIMUM] = {"known-optimum", check_known_optimum},
    [CHECK_LOCAL_SEARCH] = {"local-search", check_local_search},
    [CHECK_MULTISTART] = {"multistart", check_multistart},
    [CHECK_LOCAL_MINIMA] = {"local-minima", check_local_minima},
    [CHECK_BEST_POINT] = {"best-point", check_best_point},
};

const char *verdict_outcome_name(VerdictOutcome outcome) {
  static const char *const names[] = {
      [VERDICT_SKIPPED] = "skipped", [VERDICT_PASSED] = "passed", [VERDICT_FAILED] = "failed"};
  return names[outcome];
}

static void restate_for_minimization(Claim *claim, Truth *truth) {
  double lower = -claim->f_upper;
  claim->f_upper = -claim->f_lower;
  claim->f_lower = lower;
  claim->given_bound = -claim->given_bound;
  truth->optimum = (Interval){-truth->optimum.hi, -truth->optimum.lo};
}

static bool run_checks(Inquiry *inquiry, uint64_t seed, Verdict verdicts[CHECK_COUNT]) {
  if (!formula_init(&inquiry->formula, inquiry->problem, &inquiry->arena) ||
      !descent_init(&inquiry->descent, &inquiry->formula, seed, &inquiry->arena) ||
      !precise_init(&inquiry->precise, &inquiry->formula, &inquiry->arena))
    return false;
  size_t evaluations = NODE_VISITS / (inquiry->formula.count + inquiry->dimension);
  for (unsigned check = 0; check < CHECK_COUNT; check++) {
    inquiry->descent.budget = LEAST_EVALUATIONS + (int64_t)evaluations;
    verdicts[check] = checks[check].run(inquiry);
    verdicts[check].check = checks[check].name;
  }
  return !inquiry->arena.failed;
}

bool verify(const Problem *problem, const Claim *claim, const Truth *truth, uint64_t seed,
            Verdict verdicts[CHECK_COUNT], Error *error) {
  Inquiry inquiry = {.problem = problem,
                     .dimension = problem_dimension(problem),
                     .claim = *claim,
                     .truth = truth ? *truth : (Truth){0}};
  if (problem->maximize)
    restate_for_minimization(&inquiry.claim, &inquiry.truth);
  gsl_error_handler_t *handler = gsl_set_error_handler_off();
  bool done = run_checks(&inquiry, seed, verdicts);
  gsl_set_error_handler(handler);
  precise_free(&inquiry.precise);
  descent_free(&inquiry.descent);
  arena_free(&inquiry.arena);
  return done || fail_memory(error);
}
