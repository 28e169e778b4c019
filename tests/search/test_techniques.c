#include "support/scratch.h"
#include "support/solving.h"
#include "support/testing.h"

#include <stdio.h>

static const double camel_minimum = -1.0316284534898773504, camel_x = 0.089842013100318062422,
                    camel_y = -0.71265640302073963340;

static const Result *alone(const Problem *problem, const char *options) {
  return solved(problem,
                scratch_printf("preset=paper boundary=safe finish=gap node-limit=1e6 %s", options));
}

static const Result *whole(const char *variables, const char *objective, const char *options) {
  return solved(problem_of(variables, objective),
                scratch_printf("decompose=off node-limit=1e5 %s", options));
}

static uint64_t counter(const Result *result, const char *kind, const char *technique) {
  char name[64];
  uint64_t value;
  snprintf(name, sizeof name, "%s_%s", kind, technique);
  for (char *letter = name; *letter; letter++)
    *letter = (char)(*letter == '-' ? '_' : *letter);
  require(certmin_result_counter(result, name, &value));
  return value;
}

TEST(each_technique_alone_acts_saves_nodes_and_keeps_both_minimizers) {
  static const char *const techniques[] = {"mean-value",   "propagation", "stationarity", "shaving",
                                           "second-order", "convexity",   "newton"};
  const Problem *camel = builtin("six-hump-camel");
  uint64_t plain = count_of(alone(camel, ""), NODES);
  for (size_t k = 0; k < LENGTH(techniques); k++) {
    const Result *result = alone(camel, scratch_printf("%s=on", techniques[k]));
    assert_minimum(result, CERTMIN_SOLVED, camel_minimum);
    assert_true(reports(result, camel_x, camel_y) && reports(result, -camel_x, -camel_y));
    assert_true(counter(result, "narrowed", techniques[k]) > 0);
    assert_true(count_of(result, NODES) < plain);
  }
}

TEST(an_exclusion_region_stops_boxes_from_clustering) {
  const Problem *problem = builtin("lavor-maculan:3");
  const char *options = "gradient-test=off local-search=on exclusion=";
  const Result *with = alone(problem, scratch_printf("%son", options));
  assert_minimum(with, CERTMIN_SOLVED, -0.4249153185117649936502);
  assert_true(10 * count_of(with, NODES) <
              count_of(alone(problem, scratch_printf("%soff", options)), NODES));
}

TEST(a_convex_function_is_closed_from_one_box) {
  const Result *result = alone(problem_of("x[30] in [-9,9]", "sum(i=1:29, (x(i) - x(i+1))^2) + "
                                                             "sum(i=1:30, x(i)^2 - 2*x(i))"),
                               "convexity=on examine-root=on");
  assert_minimum(result, CERTMIN_SOLVED, -30);
  assert_int_equal(count_of(result, NODES), 1);
}

TEST(convexity_by_composition_closes_boxes_too_wide_for_the_hessian) {
  const Result *entropy =
      whole("x[20] in [0,1]", "sum(i=1:20, x(i)*ln(x(i))) + (sum(i=1:20, x(i)) - 1)^2", "");
  assert_int_equal(entropy->status, CERTMIN_SOLVED);
  assert_true(count_of(entropy, NODES) < 10 && entropy->minimizers.unique[0]);
  assert_minimum(
      whole("x[30] in [-9,11]", "ln(sum(i=1:30, exp(x(i)) + exp(-x(i))))", "node-limit=10"),
      CERTMIN_SOLVED, log(60));
}

TEST(each_heuristic_supplies_an_incumbent_that_centres_miss) {
  const Problem *valley = builtin("rosenbrock:10"), *wells = builtin("styblinski-tang:20");
  const char *short_run = "goal=value node-limit=30 examine-root=on";
  assert_true(alone(valley, short_run)->f_upper > 1);
  assert_minimum(alone(valley, scratch_printf("%s probing=on propagation=on", short_run)),
                 CERTMIN_SOLVED, 0);
  assert_true(alone(wells, short_run)->f_upper > -750);
  assert_true(alone(wells, scratch_printf("%s local-search=on", short_run))->f_upper < -783);
  assert_true(alone(wells, scratch_printf("%s stochastic-search=on", short_run))->f_upper < -750);
}

TEST(a_minimizer_is_unique_only_where_that_is_true) {
  static const struct {
    const char *variables, *objective;
    bool unique;
  } cases[] = {{"x in [-1,2]; y in [0.1,1]", "(x - y)^2 + y", true},
               {"x in [0,1]", "x^2", true},
               {"x in [-1,1]; y in [-1,1]", "x^2", false},
               {"x in [-1,1]; y in [-1,1]", "(x - y)^2", false},
               {"x in [-1,2]", "(x^2 - 1e-16)^2", false}};
  for (size_t k = 0; k < LENGTH(cases); k++) {
    const Result *result = whole(cases[k].variables, cases[k].objective, "");
    assert_int_equal(result->minimizers.count, 1);
    assert_int_equal(result->minimizers.unique[0], cases[k].unique);
  }
  const Result *result = solved(builtin("lavor-maculan:25"), "decompose=off node-limit=1000");
  assert_minimum(result, CERTMIN_SOLVED, -1.329517993542309833284);
  assert_true(result->minimizers.count == 1 && result->minimizers.unique[0]);
}

TEST(an_infimum_that_is_not_reached_is_enclosed) {
  assert_minimum(whole("x in [0,1]", "-x*ln(x)", ""), CERTMIN_SOLVED, 0);
  assert_minimum(whole("x in [0,1]", "x*ln(x)", ""), CERTMIN_SOLVED, -exp(-1));
  assert_minimum(whole("x in [0,1]", "x^x", ""), CERTMIN_SOLVED, exp(-exp(-1)));
  assert_minimum(whole("x in [0,oo]", "exp(-x)", "goal=value"), CERTMIN_SOLVED, 0);
  assert_minimum(whole("x; y in [1,oo]", "(x - 1/y)^2 + 1/y", "goal=value"), CERTMIN_SOLVED, 0);
}

TEST(newton_does_not_step_across_a_jump) {
  const char *box = "x in [-5,5]; y in [-1,2]";
  assert_minimum(whole(box, "(x - atan2(y,0))^2 + x + y^2", "goal=value"), CERTMIN_SOLVED,
                 -M_PI_2 - 0.25);
  assert_minimum(whole(box, "x^2 + x*atan2(0,y)", "goal=value"), CERTMIN_SOLVED, -M_PI_2 * M_PI_2);
}

TEST(an_assumption_that_narrows_the_minimizer_away_is_named) {
  const Result *result =
      whole("x[5] in [-3,4]",
            "sin(4*x(1) + 2*x(2))*x(1) + sin(2*x(2) + 2*x(3))*x(2) + sin(3*x(3) + 2*x(4))*x(3) + "
            "sin(2*x(4) + 2*x(5))*x(4) - 10*exp(50*(x(4) - 4))",
            "boundary=assume-interior");
  assert_true(result->assumes_interior ||
              (result->f_lower < -23.52 && strstr(result->message, "interior")));
}

TEST(the_incumbent_follows_boxes_to_the_edge_of_the_domain) {
  const Result *result = whole("x[3] in [-2,2]; y[2] in [-3.3,2.1]",
                               "-ln(y(1)) + sin(sqrt(abs(x(1)))) + sqrt(sin(3*x(2))) - acos(x(3)) "
                               "+ ln(y(2)^2 + 1) - ln(y(1)*x(2))",
                               "goal=value");
  assert_minimum(result, CERTMIN_SOLVED, -2 * log(2.1) - M_PI - log(M_PI / 3));
}

TEST(a_minimum_on_an_edge_that_no_double_equals_is_solved) {
  assert_minimum(whole("x in [0,1]", "x + sqrt(exp(x) - 1.0625)", ""), CERTMIN_SOLVED, log(1.0625));
  assert_minimum(whole("x in [0,1]", "x + sqrt(sin(x) - 0.25)", ""), CERTMIN_SOLVED, asin(0.25));
  assert_minimum(alone(problem_of("x in [0,1]", "x + (x - 0.7)^1.5"), "shaving=on"), CERTMIN_SOLVED,
                 0.7);
}

TEST(boxes_whose_centres_are_all_undefined_still_end) {
  const Result *result =
      whole("x in [-1,1]; y in [-2,3]", "y + sqrt(atan2(x,y)) + (x - 1)^2 + y^4", "node-limit=1e6");
  assert_int_not_equal(result->status, CERTMIN_LIMIT);
}

TEST(free_variables_are_bounded_by_their_highest_powers) {
  assert_minimum(whole("x; y", "x^4 + y^4 - 4*x*y", ""), CERTMIN_SOLVED, -2);
  assert_minimum(whole("x; y", "x^2 + y^2 + x*y - 3*x", ""), CERTMIN_SOLVED, -3);
  assert_minimum(whole("x; y", "(4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (4*y^2 - 4)*y^2", ""),
                 CERTMIN_SOLVED, camel_minimum);
  assert_minimum(whole("x; y", "x^2 + y^2 - 3*x*y", ""), CERTMIN_UNBOUNDED, -INFINITY);
}

TEST(a_cusp_does_not_starve_the_other_sides) {
  const Result *result =
      whole("x in [-1,2]; y in [-3,3]", "sqrt(abs(x - 0.25)) + y^2*cos(x) - y", "node-limit=20000");
  assert_true(result->status == CERTMIN_SOLVED);
}

TEST(a_tolerance_beyond_doubles_ends_with_precision) {
  static const char *const presets[] = {"preset=fast", "preset=paper boundary=safe"};
  for (size_t k = 0; k < LENGTH(presets); k++) {
    const char *options = scratch_printf("%s eps-f=1e-30 rel-eps-f=0", presets[k]);
    assert_minimum(whole("x in [-1,2]; y in [0,4]", "x^2 + cos(y) + 0.1", options),
                   CERTMIN_PRECISION, -0.9);
  }
}

TEST(a_curve_of_minimizers_gets_a_coarse_cover_of_bounded_cost) {
  const Result *result =
      whole("x[3] in [-2,2]", "(x(1)^2 + x(2)^2 + x(3)^2 - 1)^2", "cover-limit=500");
  assert_minimum(result, CERTMIN_SOLVED, 0);
  assert_true(result->minimizers.coarse && count_of(result, NODES) < 1000);
  assert_true(reports(result, 0.6, 0, -0.8) && reports(result, 0, 1, 0));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_technique_alone_acts_saves_nodes_and_keeps_both_minimizers),
      cmocka_unit_test(an_exclusion_region_stops_boxes_from_clustering),
      cmocka_unit_test(a_convex_function_is_closed_from_one_box),
      cmocka_unit_test(convexity_by_composition_closes_boxes_too_wide_for_the_hessian),
      cmocka_unit_test(each_heuristic_supplies_an_incumbent_that_centres_miss),
      cmocka_unit_test(a_minimizer_is_unique_only_where_that_is_true),
      cmocka_unit_test(an_infimum_that_is_not_reached_is_enclosed),
      cmocka_unit_test(newton_does_not_step_across_a_jump),
      cmocka_unit_test(an_assumption_that_narrows_the_minimizer_away_is_named),
      cmocka_unit_test(the_incumbent_follows_boxes_to_the_edge_of_the_domain),
      cmocka_unit_test(a_minimum_on_an_edge_that_no_double_equals_is_solved),
      cmocka_unit_test(boxes_whose_centres_are_all_undefined_still_end),
      cmocka_unit_test(free_variables_are_bounded_by_their_highest_powers),
      cmocka_unit_test(a_cusp_does_not_starve_the_other_sides),
      cmocka_unit_test(a_tolerance_beyond_doubles_ends_with_precision),
      cmocka_unit_test(a_curve_of_minimizers_gets_a_coarse_cover_of_bounded_cost),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
