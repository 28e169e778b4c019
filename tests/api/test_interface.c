#include "support/testing.h"

#include <certmin/certmin.h>

static const char BOWL[] = "constants c = 1; variables u in [-4,4]; v in [-4,4]; "
                           "minimize (u - c)^2 + (v + 2)^2 + c;";

TEST(a_problem_is_read_solved_and_looked_at) {
  const char *const settings[] = {"c=3", NULL};
  certmin_problem *problem = certmin_problem_parse(BOWL, strlen(BOWL), "bowl", settings, NULL);
  require(problem);
  assert_int_equal(certmin_problem_dimension(problem), 2);
  assert_string_equal(certmin_problem_variable(problem, 1), "v");
  assert_null(certmin_problem_variable(problem, 2));
  certmin_result *result = certmin_solve(problem, NULL, NULL, NULL, NULL);
  certmin_problem_free(problem);

  require(result);
  assert_string_equal(certmin_status_name(certmin_result_status(result)), "solved");
  assert_true(certmin_result_lower(result) <= 3 && 3 <= certmin_result_upper(result));
  assert_int_equal(certmin_result_minimizers(result), 1);
  double lower, upper;
  assert_true(certmin_result_side(result, 0, 1, &lower, &upper) && lower <= -2 && -2 <= upper);
  assert_false(certmin_result_side(result, 1, 0, &lower, &upper));
  assert_false(certmin_result_side(result, 0, 2, &lower, &upper));
  assert_false(certmin_result_unique(result, 1));
  uint64_t count;
  assert_true(certmin_result_counter(result, "f", &count) && count > 0);
  assert_false(certmin_result_counter(result, "no such counter", &count));
  certmin_result_free(result);
}

TEST(mistakes_come_back_as_errors) {
  certmin_error error;
  assert_null(certmin_problem_parse(BOWL, strlen(BOWL) - 3, "cut short", NULL, &error));
  assert_int_equal(error.code, CERTMIN_BAD_INPUT);
  assert_contains(error.message, "cut short");
  assert_null(certmin_problem_builtin("no-such-problem", NULL, NULL));

  certmin_options *options = certmin_options_new();
  assert_int_equal(certmin_options_set(options, "eps-g", "1", &error), CERTMIN_BAD_INPUT);
  assert_contains(error.message, "did you mean");
  assert_int_equal(certmin_options_set(options, "eps-f", "-1", NULL), CERTMIN_BAD_INPUT);
  certmin_options_free(options);
}

static bool cancel(const certmin_progress *progress, void *seen) {
  *(certmin_progress *)seen = *progress;
  return false;
}

TEST(the_callback_sees_valid_bounds_and_can_cancel) {
  const double minimum = -1.6447321364191724;
  certmin_problem *problem = certmin_problem_builtin("lavor-maculan:40", NULL, NULL);
  certmin_options *options = certmin_options_new();
  require(problem && certmin_options_set(options, "preset", "paper", NULL) == CERTMIN_OK);
  certmin_progress seen = {0};
  certmin_result *result = certmin_solve(problem, options, cancel, &seen, NULL);
  require(result);
  assert_int_equal(certmin_result_status(result), CERTMIN_LIMIT);
  assert_true(seen.f_lower <= minimum && minimum <= seen.f_upper);
  assert_true(certmin_result_lower(result) <= minimum && minimum <= certmin_result_upper(result));
  assert_contains(certmin_result_message(result), "interior");
  certmin_result_free(result);
  certmin_options_free(options);
  certmin_problem_free(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_problem_is_read_solved_and_looked_at),
      cmocka_unit_test(mistakes_come_back_as_errors),
      cmocka_unit_test(the_callback_sees_valid_bounds_and_can_cancel),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
