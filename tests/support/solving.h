/* Short ways to state a problem and solve it. Problems and results last until the test program
 * ends, and any failure fails the running test. */
#ifndef SUPPORT_SOLVING_H
#define SUPPORT_SOLVING_H

#include "expr/problem.h"
#include "search/options.h"
#include "search/result.h"
#include "support/random_problem.h"

/* problem_of("x in [0,1]; y[2] in [-1,1]", "x + y(1)") */
const Problem *problem_of(const char *variables, const char *objective);
const Problem *builtin(const char *name);
/* The next random problem that the reader accepts. The caller frees it, and its text. */
Problem *read_random(RandomProblem (*make)(Random *), Random *random, RandomProblem *made);

/* `options` is words such as "preset=paper split=slices:4". */
Settings settings_of(const char *options);
const Result *solved(const Problem *problem, const char *options);

/* The run has that status, and its bounds hold the value, which is given to nearly all digits. */
#define assert_minimum(result, wanted_status, value)                                               \
  check_minimum(result, wanted_status, value, __FILE__, __LINE__)
void check_minimum(const Result *result, certmin_status status, double value, const char *file,
                   int line);

/* Whether a reported box holds the point, which is given to nearly all digits. */
bool reports_point(const Result *result, const double *point);
#define reports(result, ...) reports_point(result, (const double[]){__VA_ARGS__})

#define count_of(result, counter) ((result)->counters.of[COUNTER_##counter])

#endif
