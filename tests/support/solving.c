#include "support/solving.h"

#include "support/scratch.h"
#include "support/testing.h"

/* Holding them here tells the leak checker that they are meant to last. */
static ARRAY(const void *) kept;

static const void *keep(const void *object, const Error *error) {
  if (!object)
    fail_at(__FILE__, __LINE__, "refused", error->message);
  require(array_push(&kept, object));
  return object;
}

const Problem *problem_of(const char *variables, const char *objective) {
  const char *text = scratch_printf("variables %s; minimize %s;", variables, objective);
  Error error;
  return keep(certmin_problem_parse(text, strlen(text), "test", NULL, &error), &error);
}

const Problem *builtin(const char *name) {
  Error error;
  return keep(certmin_problem_builtin(name, NULL, &error), &error);
}

Problem *read_random(RandomProblem (*make)(Random *), Random *random, RandomProblem *made) {
  for (;; text_free(&made->text)) {
    *made = make(random);
    Problem *problem =
        certmin_problem_parse(text_string(&made->text), made->text.length, "test", NULL, NULL);
    if (problem)
      return problem;
  }
}

static const Options *options_of(const char *words) {
  Options *options = certmin_options_new();
  Error error = {0};
  keep(options, &error);
  for (const char *word = words + strspn(words, " "); *word; word += strspn(word, " ")) {
    int name = (int)strcspn(word, "="), length = (int)strcspn(word, " ");
    require(name < length);
    if (!options_set(options, scratch_printf("%.*s", name, word),
                     scratch_printf("%.*s", length - name - 1, word + name + 1), &error))
      fail_at(__FILE__, __LINE__, "refused", error.message);
    word += length;
  }
  return options;
}

Settings settings_of(const char *options) { return options_resolve(options_of(options)); }

const Result *solved(const Problem *problem, const char *options) {
  Error error;
  return keep(certmin_solve(problem, options_of(options), NULL, NULL, &error), &error);
}

static Interval round_about(double x) {
  double slack = isfinite(x) ? 2 * DBL_EPSILON * fabs(x) : 0;
  return (Interval){x - slack, x + slack};
}

void check_minimum(const Result *result, certmin_status status, double value, const char *file,
                   int line) {
  if (result->status != status ||
      !iv_touches((Interval){result->f_lower, result->f_upper}, round_about(value)))
    fail_at(file, line, scratch_printf("%s at %.17g", certmin_status_name(status), value),
            scratch_printf("it is %s in [%.17g, %.17g]", certmin_status_name(result->status),
                           result->f_lower, result->f_upper));
}

bool reports_point(const Result *result, const double *point) {
  for (size_t k = 0; k < result->minimizers.count; k++) {
    const Interval *box = result->minimizers.sides + k * result->dimension;
    size_t i = 0;
    while (i < result->dimension && iv_touches(box[i], round_about(point[i])))
      i++;
    if (i == result->dimension)
      return true;
  }
  return false;
}
