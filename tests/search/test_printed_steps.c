/* The paper's algorithm and its switches. The expected counts are those of an independent program.
 */
#include "interval/kernel.h"
#include "support/scratch.h"
#include "support/solving.h"
#include "support/testing.h"

static const double minimum_5 = -0.507151925332723615435, odd = 1.0391953026002078126;

static const Result *paper(int n, const char *options) {
  return solved(builtin(scratch_printf("lavor-maculan:%d", n)),
                scratch_printf("preset=paper %s", options));
}

TEST(counters_match_an_independent_count) {
  static const uint64_t counts[][3] = {{5, 282, 70}, {8, 1448, 145}, {12, 26128, 825}};
  for (size_t k = 0; k < LENGTH(counts); k++) {
    const Result *result = paper((int)counts[k][0], "");
    assert_int_equal(count_of(result, NODES), counts[k][1]);
    assert_int_equal(count_of(result, GRADIENT), counts[k][1]);
    assert_int_equal(count_of(result, DISCARDED_GRADIENT), counts[k][2]);
    assert_int_equal(count_of(result, DISCARDED_HESSIAN), 0);
    assert_true(count_of(result, PEAK_LIST_BYTES) <= 32 * count_of(result, PEAK_LIST));
  }
  assert_int_equal(count_of(paper(15, "split=slices:3"), NODES), 108456);
  assert_int_equal(count_of(paper(15, "split=slices:4"), NODES), 23539);
  assert_int_equal(count_of(paper(15, "split=slices:8"), NODES), 4217);
  /* That count leaves out the 42 boxes whose bound is between the minimum and the incumbent. */
  assert_int_equal(count_of(paper(3, "gradient-test=off hessian-test=off"), NODES), 138842 + 42);
}

TEST(every_box_made_is_examined_or_dropped_for_its_bound) {
  const Result *result = paper(8, "");
  uint64_t split = count_of(result, HESSIAN) - count_of(result, FINISHED);
  assert_int_equal(2 + 2 * split, count_of(result, NODES) + count_of(result, DISCARDED_BOUND));
}

TEST(each_splitting_and_direction_rule_finds_the_minimizer) {
  static const char *const splits[] = {"bisect", "slices:5", "multi:3"};
  static const char *const directions[] = {"widest", "hansen-walster", "ratz", "relative", "smear"};
  for (size_t s = 0; s < LENGTH(splits); s++) {
    for (size_t d = 0; d < LENGTH(directions); d++) {
      const Result *result =
          paper(5, scratch_printf("split=%s direction=%s", splits[s], directions[d]));
      assert_minimum(result, CERTMIN_SOLVED, minimum_5);
      assert_true(reports(result, odd, M_PI, odd, M_PI, odd));
      assert_false(result->minimizers.coarse);
    }
  }
}

static void assert_same_run(const Result *a, const Result *b) {
  assert_memory_equal(&a->counters, &b->counters, sizeof a->counters);
  assert_true(a->f_lower == b->f_lower && a->f_upper == b->f_upper);
}

TEST(neither_the_cache_nor_the_instruction_set_changes_a_run) {
  static const char *const kernels[] = {"scalar", "avx2", "avx512"};
  const Result *first = paper(8, ""), *fast = solved(builtin("egg-holder:3"), "");
  assert_same_run(first, paper(8, "cache=off"));
  for (size_t k = 0; k < LENGTH(kernels); k++) {
    if (!kernel_named(kernels[k]))
      continue;
    setenv("CERTMIN_SIMD", kernels[k], 1);
    assert_same_run(first, paper(8, "cache=off"));
    assert_same_run(fast, solved(builtin("egg-holder:3"), ""));
  }
  unsetenv("CERTMIN_SIMD");
}

TEST(the_hessian_test_discards_when_the_gradient_test_is_off) {
  const Result *result = solved(problem_of("x in [-4,4]", "x^4 - 4*x^2 + 50*(x - x)"),
                                "preset=paper gradient-test=off eps-f=0.01 eps-x=0.01");
  assert_minimum(result, CERTMIN_SOLVED, -4);
  assert_true(count_of(result, DISCARDED_HESSIAN) > 0);
}

TEST(assuming_the_interior_loses_a_face_and_says_so) {
  const Problem *slope = problem_of("x in [-1,1]", "x");
  const Result *assumed = solved(slope, "preset=paper");
  assert_minimum(assumed, CERTMIN_INFEASIBLE, -1);
  assert_contains(assumed->message, "interior");
  assert_minimum(solved(slope, "preset=paper boundary=safe"), CERTMIN_SOLVED, -1);
}

TEST(a_known_bound_or_start_shortens_the_list) {
  uint64_t plain = count_of(paper(10, ""), PEAK_LIST);
  const Result *bounded = paper(10, "upper-bound=-0.4111830341047931");
  assert_minimum(bounded, CERTMIN_SOLVED, -0.4111830341047931089243);
  assert_false(bounded->minimizers.coarse);
  assert_true(count_of(bounded, PEAK_LIST) < plain);
  const char *start = "start=1.04,3.14,1.04,3.14,1.04,3.14,1.04,3.14,1.04,3.14";
  assert_true(count_of(paper(10, start), PEAK_LIST) < plain);
}

TEST(a_bound_below_the_minimum_is_reported_and_loses_nothing) {
  const Result *result = paper(5, "boundary=safe upper-bound=-0.6");
  assert_minimum(result, CERTMIN_INFEASIBLE, minimum_5);
  assert_contains(result->message, "bound is beyond");
  assert_true(reports(result, odd, M_PI, odd, M_PI, odd));
}

TEST(a_low_bound_is_not_mistaken_for_an_undefined_function) {
  const Result *result = solved(problem_of("x in [0,1]", "sqrt(x*x*x + sin(x) - 1) + x"),
                                "preset=paper boundary=safe propagation=on upper-bound=0.6");
  assert_minimum(result, CERTMIN_INFEASIBLE, 0.7057);
}

TEST(a_region_beyond_doubles_does_not_hide_the_rest) {
  const Problem *problem = problem_of("x in [0,100]; y in [0,1]", "sin(exp(x)) + (y - 0.3)^2");
  assert_true(solved(problem, "preset=paper boundary=safe goal=value")->f_upper < -0.99);
}

TEST(a_stopped_run_keeps_the_minimum_and_the_minimizer) {
  static const struct {
    const char *options;
    Stop reason;
  } cases[] = {{"node-limit=0", STOP_NODES},
               {"node-limit=100", STOP_NODES},
               {"time-limit=0", STOP_TIME},
               {"memory-limit=64K gradient-test=off", STOP_MEMORY}};
  for (size_t k = 0; k < LENGTH(cases); k++) {
    const Result *result = paper(5, cases[k].options);
    assert_minimum(result, CERTMIN_LIMIT, minimum_5);
    assert_int_equal(result->stopped_by, cases[k].reason);
    assert_true(reports(result, odd, M_PI, odd, M_PI, odd));
  }
  assert_int_equal(count_of(paper(5, "node-limit=100"), NODES), 100);
}

TEST(depth_first_finishes_within_memory_that_stops_best_first) {
  assert_int_equal(paper(12, "memory-limit=64K")->stopped_by, STOP_MEMORY);
  const Result *result = paper(12, "memory-limit=64K depth-first=on");
  assert_minimum(result, CERTMIN_SOLVED, -0.4934196409257517307091);
  assert_true(count_of(result, PEAK_LIST_BYTES) <= 65536);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(counters_match_an_independent_count),
      cmocka_unit_test(every_box_made_is_examined_or_dropped_for_its_bound),
      cmocka_unit_test(each_splitting_and_direction_rule_finds_the_minimizer),
      cmocka_unit_test(neither_the_cache_nor_the_instruction_set_changes_a_run),
      cmocka_unit_test(the_hessian_test_discards_when_the_gradient_test_is_off),
      cmocka_unit_test(assuming_the_interior_loses_a_face_and_says_so),
      cmocka_unit_test(a_known_bound_or_start_shortens_the_list),
      cmocka_unit_test(a_bound_below_the_minimum_is_reported_and_loses_nothing),
      cmocka_unit_test(a_low_bound_is_not_mistaken_for_an_undefined_function),
      cmocka_unit_test(a_region_beyond_doubles_does_not_hide_the_rest),
      cmocka_unit_test(a_stopped_run_keeps_the_minimum_and_the_minimizer),
      cmocka_unit_test(depth_first_finishes_within_memory_that_stops_best_first),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
