/* certmin_solve: from the user's options and sense of optimization to a job, and back. */
#include "base/machine.h"
#include "decompose/decompose.h"
#include "interval/decimal.h"
#include "interval/environment.h"

#include <string.h>

static bool read_start(const Problem *problem, const char *text, double *start, Error *error) {
  size_t dimension = problem_dimension(problem), count = 0;
  for (const char *next = text; next; count++) {
    size_t length = strcspn(next, ",");
    if (count < dimension && !decimal_nearest(next, length, &start[count]))
      return fail_memory(error);
    next = next[length] ? next + length + 1 : NULL;
  }
  if (count != 1 && count != dimension)
    return fail_with(error, CERTMIN_BAD_INPUT,
                     "start has %zu coordinates, but the problem has %zu variable%s", count,
                     dimension, dimension == 1 ? "" : "s");
  for (size_t i = 0; i < dimension; i++) {
    Interval outer = problem->bounds.items[i].outer;
    start[i] = start[count == 1 ? 0 : i];
    if (!iv_contains(outer, start[i]))
      return fail_with(error, CERTMIN_BAD_INPUT, "start puts %s at %s, outside its bounds [%s, %s]",
                       problem_variable(problem, i), decimal_shortest(start[i]).text,
                       decimal_shortest(outer.lo).text, decimal_shortest(outer.hi).text);
  }
  return true;
}

static void finish_result(const Problem *problem, Control *control, Result *result) {
  control_publish(control, (Interval){result->f_lower, result->f_upper}, 0);
  control_trace(control);
  if (problem->maximize) {
    double lower = result->f_lower;
    result->f_lower = -result->f_upper;
    result->f_upper = -lower;
  }
  result->wall_seconds = wall_seconds() - control->start;
  result->peak_memory_bytes = peak_resident_bytes();
}

static bool solve(const Problem *problem, Job job, Result *result, Error *error) {
  double cpu_before = thread_seconds(), *start = NULL;
  if (!job.settings.memory_limit)
    job.settings.memory_limit = usable_memory_bytes() / 4 * 3;
  if (!isnan(job.settings.upper_bound))
    job.assumed = problem->maximize ? -job.settings.upper_bound : job.settings.upper_bound;
  job.control->traced = job.settings.trace ? result : NULL;
  if (job.settings.start) {
    job.start = start = calloc(problem_dimension(problem) + 1, sizeof *start);
    if (!start)
      return fail_memory(error);
  }
  bool ok = (!start || read_start(problem, job.settings.start, start, error)) &&
            ((job.settings.decompose ? decompose : branch_and_bound)(problem, &job, result) ||
             fail_memory(error));
  free(start);
  if (ok)
    finish_result(problem, job.control, result);
  result->instruction_set = job.kernel->name;
  result->cpu_seconds += thread_seconds() - cpu_before;
  return ok;
}

certmin_result *certmin_solve(const certmin_problem *problem, const certmin_options *options,
                              certmin_callback callback, void *user, certmin_error *error) {
  if (!problem) {
    error_set(error, CERTMIN_BAD_INPUT, "there is no problem to solve");
    return NULL;
  }
  fenv_t callers = environment_enter();
  static const Options defaults;
  Control control;
  Job job = {.settings = options_resolve(options ? options : &defaults),
             .kernel = kernel_choose(error),
             .control = &control,
             .lower = -INFINITY,
             .assumed = INFINITY};
  control_init(&control, &job.settings, problem->maximize, callback, user);
  Result *result = job.kernel ? calloc(1, sizeof *result) : NULL;
  if (job.kernel && !(result ? solve(problem, job, result, error) : fail_memory(error))) {
    certmin_result_free(result);
    result = NULL;
  }
  environment_leave(&callers);
  return result;
}
