/* The size of what the Minibex reader takes, and how it refuses the rest. */
#include "formats/reading.h"

#include "base/machine.h"

static const char START[] = "variables x[1000000] in [0,1]; minimize ";

/* `format` may use its count, from 0 up, as %1$d and the next as %2$d. */
static void repeat(Text *text, const char *format, int times) {
  for (int k = 0; k < times; k++)
    text_printf(text, format, k, k + 1);
}

static void assert_refused_at_once(const char *text, const char *cause) {
  double started = thread_seconds();
  assert_contains(refusal(text), cause);
  assert_true(thread_seconds() - started < 1);
}

static void assert_too_long(const char *functions, const char *expression) {
  assert_refused_at_once(scratch_printf("%s%s%s", functions, START, expression),
                         "limit of 200000000 operations");
}

TEST(huge_sums_are_refused_at_once) {
  assert_too_long("", "sum(i=1:2000000000, x(1))");
  assert_too_long("", "sum(i=1:100000, sum(j=1:100000, x(i)*x(j)))");
  assert_too_long("", "sum(i=1:20000, sum(j=1:i, x(i)*x(j)))");
  assert_too_long("", "sum(i=1:1000, x'*x)");
  assert_refused_at_once(objective("sum(i=1:1e18, x)"), "passes the limit");
}

TEST(calls_that_double_at_each_level_are_refused_at_once) {
  Text text = {0};
  text_add(&text, "function f0(t) return t end ");
  repeat(&text, "function f%2$d(t) return f%1$d(t) + f%1$d(t + 1) end ", 60);
  assert_too_long(text.bytes, "f60(x(1))");
  assert_too_long(text.bytes, "sum(i=1:100, f20(x(i)))");
  text_free(&text);
}

TEST(too_many_variables_are_refused_at_once) {
  assert_refused_at_once("variables x[9000000]; y[9000000]; minimize 1", "10000000 variables");
  assert_refused_at_once("variables x[100000][100000]; minimize 1", "limit of 10000000");
  assert_refused_at_once("variables x[100000]; minimize (x*x')(1,1)", "limit of 10000000");
}

TEST(too_much_text_is_refused_unread) {
  Error error;
  assert_null(minibex_read("", (size_t)MINIBEX_MOST_BYTES + 1, "test", NULL, &error));
  assert_contains(error.message, "512 MiB");
}

static const char *nest(const char *open, const char *close, int depth) {
  Text text = {0};
  repeat(&text, open, depth);
  text_add(&text, "x");
  repeat(&text, close, depth);
  const char *problem = objective(text.bytes);
  text_free(&text);
  return problem;
}

TEST(nesting_works_up_to_its_limit_and_is_refused_beyond) {
  assert_value(nest("(1 + 1*", "^1)", MINIBEX_MOST_NESTING), 2 + MINIBEX_MOST_NESTING);
  assert_value(nest("sum(i=1:1, ", ")", MINIBEX_MOST_NESTING), 2);
  assert_refused_at_once(nest("(", ")", MINIBEX_MOST_NESTING + 1), "2000 levels");
  assert_refused_at_once(nest("-", "", 100000), "2000 levels");
  assert_refused_at_once(nest("", "'", 100000), "2000 levels");
}

TEST(a_long_chain_of_calls_is_refused) {
  Text text = {0};
  text_add(&text, "function f0(t) return t end ");
  repeat(&text, "function f%2$d(t) return f%1$d(t) end ", 20000);
  text_add(&text, objective("f20000(x)"));
  assert_refused_at_once(text.bytes, "8000 levels");
  text_free(&text);
}

TEST(a_million_variables_fit_in_a_banded_sum) {
  Problem *problem = read_text(scratch_printf("%ssum(i=1:999999, sum(j=i:i+1, x(j)))", START));
  assert_int_equal(problem_dimension(problem), 1000000);
  assert_string_equal(problem_variable(problem, 999999), "x(1000000)");
  assert_close(enclose_at_counting_point(problem), 999999.0 * 1000003, "the sum");
}

static double seconds_for_written_terms(int count) {
  Text text = {0};
  text_add(&text, "variables\n");
  repeat(&text, "x%1$d in [0, 1.%2$d];\n", count);
  text_add(&text, "minimize 0");
  repeat(&text, "\n+ 0.%2$d1*x%1$d", count);
  double started = thread_seconds();
  Problem *problem = read_text(text.bytes);
  double seconds = thread_seconds() - started;
  assert_int_equal(problem_dimension(problem), count);
  problem_free(problem);
  text_free(&text);
  return seconds;
}

/* Twenty times the text would take four hundred times as long if anything were quadratic. */
TEST(terms_written_out_take_linear_time) {
  double small = seconds_for_written_terms(10000);
  assert_true(seconds_for_written_terms(200000) < 150 * small);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(huge_sums_are_refused_at_once),
      cmocka_unit_test(calls_that_double_at_each_level_are_refused_at_once),
      cmocka_unit_test(too_many_variables_are_refused_at_once),
      cmocka_unit_test(too_much_text_is_refused_unread),
      cmocka_unit_test(nesting_works_up_to_its_limit_and_is_refused_beyond),
      cmocka_unit_test(a_long_chain_of_calls_is_refused),
      cmocka_unit_test(a_million_variables_fit_in_a_banded_sum),
      cmocka_unit_test(terms_written_out_take_linear_time),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
