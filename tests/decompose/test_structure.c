#include "decompose/decompose.h"
#include "support/scratch.h"
#include "support/solving.h"
#include "support/testing.h"

static const char wells[] = "(x(1)^2 - 1)^2 + (x(2)^2 - 4)^2 + (x(3) - 1)^2";

/* -1 if dynamic programming does not apply. */
static int width_of(const char *objective) {
  const Problem *problem = problem_of("x[6] in [0,1]", objective);
  Shape shape;
  require(shape_of(problem, problem->objective, &shape) && shape.partition.count == 1);
  int width = shape.elimination.count ? (int)shape.elimination.width : -1;
  shape_free(&shape);
  return width;
}

TEST(trees_have_width_one_and_cycles_and_bands_two) {
  assert_int_equal(width_of("x(4)*x(2) + x(6)*x(1) - 2*(x(2)*x(6) + x(3)*x(4) + x(5)*x(1))"), 1);
  assert_int_equal(width_of("sum(i=2:6, x(1)*x(i))"), 1);
  assert_int_equal(width_of("sum(i=1:5, x(i)*x(i+1)) + x(6)*x(1)"), 2);
  assert_int_equal(width_of("sum(i=1:4, x(i)*x(i+1)*x(i+2))"), 2);
  assert_int_equal(width_of("sum(i=1:3, sum(j=i+1:4, x(i)*x(j)))"), -1);
  assert_int_equal(width_of("x(1)*x(2)*x(3)*x(4) + x(4)*x(5)"), -1);
}

TEST(blocks_are_found_through_constant_factors_in_any_order) {
  const Result *result =
      solved(problem_of("x[5] in [-2,2]", "3 - (x(5)*x(1) + 2*(x(2) - x(4)^2))/4 + x(1)"), "");
  assert_minimum(result, CERTMIN_SOLVED, -1);
  assert_int_equal(result->structure.blocks, 3);
  assert_int_equal(result->structure.largest_block, 2);
  assert_true(reports(result, -2, 2, 1.5, 0, -2));
  assert_false(result->minimizers.unique[0]);
}

TEST(a_few_minimizers_are_listed_as_a_product) {
  const Result *result = solved(problem_of("x[3] in [-3,3]", wells), "");
  assert_int_equal(result->minimizers.count, 4);
  assert_true(reports(result, -1, 2, 1) && reports(result, 1, -2, 1) && !reports(result, 0, 2, 1));
  assert_true(result->minimizers.unique[3] && !result->minimizers.coarse && !result->blocks.count);
}

TEST(many_minimizers_are_given_block_by_block) {
  const Result *result = solved(problem_of("x[40] in [-3,3]", "sum(i=1:40, (x(i)^2 - 1)^2)"), "");
  assert_minimum(result, CERTMIN_SOLVED, 0);
  assert_true(result->minimizers.count == 1 && result->minimizers.coarse);
  require(result->blocks.count == 40);
  assert_int_equal(result->blocks.items[39].minimizers.count, 2);
}

TEST(blocks_are_found_inside_monotone_functions) {
  static const struct {
    const char *form;
    double minimum;
  } cases[] = {{"exp(%s)", 1},
               {"2 - 3/(1 + %s)", -1},
               {"sqrt(%s)", 0},
               {"ln(2 + %s)", M_LN2},
               {"-exp(-sqrt(1 + %s))", -0.36787944117144233}};
  for (size_t k = 0; k < LENGTH(cases); k++) {
    const char *slot = strstr(cases[k].form, "%s");
    const char *objective =
        scratch_printf("%.*s%s%s", (int)(slot - cases[k].form), cases[k].form, wells, slot + 2);
    const Result *result = solved(problem_of("x[3] in [-3,3]", objective), "");
    assert_minimum(result, CERTMIN_SOLVED, cases[k].minimum);
    assert_int_equal(result->structure.blocks, 3);
    assert_true(reports(result, -1, -2, 1));
  }
}

TEST(an_outer_function_undefined_at_the_inner_minimum_is_not_peeled) {
  const Result *result =
      solved(problem_of("x in [0,2]; y in [0,2]", "sqrt(x + y - 1)"), "goal=value");
  assert_minimum(result, CERTMIN_SOLVED, 0);
  assert_true(reports(result, 0.25, 0.75));
}

TEST(a_well_outside_the_outer_functions_domain_is_not_called_unique) {
  const Result *result = solved(
      problem_of("x in [-2,1]; y in [-1,1]", "asin(1 + (1 - x)*(cosh(x + 1) - 1 + 1e-18) + y^2)"),
      "");
  assert_true(reports(result, 1, 0));
  for (size_t k = 0; k < result->minimizers.count; k++)
    assert_false(result->minimizers.sides[2 * k].hi < 0 && result->minimizers.unique[k]);
}

TEST(a_chain_does_not_build_on_the_assumption_of_an_interior_minimizer) {
  const Problem *problem = problem_of(
      "x[5] in [-3,4]",
      "sin(4*x(1) + 2*x(2))*x(1) + sin(2*x(2) + 2*x(3))*x(2) + sin(4*x(3) + 2*x(4))*x(3) + "
      "sin(2*x(4) + 2*x(5))*x(4) - 10*exp(50*(x(5) - 4))");
  const Result *result = solved(problem, "boundary=assume-interior");
  assert_false(result->assumes_interior);
  assert_true(result->status == CERTMIN_SOLVED && fabs(result->f_lower + 22.0691014) < 2e-6);
}

TEST(what_is_exact_in_the_whole_is_not_lost_in_the_pieces) {
  const char *unit = "x in [1,2]; y in [1,2]";
  assert_minimum(solved(problem_of("x in [1e11,2e11]; y in [-1,1]", "(x - 1e11)/3 + y^2"), ""),
                 CERTMIN_SOLVED, 0);
  assert_minimum(solved(problem_of("x in [1e10,2e10]; y in [0,1e10]", "1e300*(x - y)"), ""),
                 CERTMIN_SOLVED, 0);
  assert_minimum(solved(problem_of(unit, "((x - 1)/3 + (y - 1)/3)^0.25"), ""), CERTMIN_SOLVED, 0);
}

TEST(a_hard_piece_that_does_not_matter_is_not_solved) {
  static const char *const objectives[] = {"1e6 + x + sin(y*z*w)^2 + cos(y*z*w)^2",
                                           "exp(x + sin(y*z*w)^2 + cos(y*z*w)^2 - 40)",
                                           "sqrt(x + sin(y*z*w)^2 + cos(y*z*w)^2 - 2)"};
  for (size_t k = 0; k < LENGTH(objectives); k++) {
    const Problem *problem =
        problem_of("x in [0,9]; y in [0,9]; z in [0,9]; w in [0,9]", objectives[k]);
    const Result *result = solved(problem, "goal=value rel-eps-f=1e-3 node-limit=1000");
    assert_int_equal(result->status, CERTMIN_SOLVED);
    assert_string_equal(result->message, "");
  }
}

TEST(flat_blocks_share_the_cover_limit) {
  const Result *result = solved(problem_of("x[200] in [-2,2]", "sum(i=1:200, 0*sin(x(i)))"), "");
  assert_minimum(result, CERTMIN_SOLVED, 0);
  assert_true(count_of(result, NODES) < 30000);
}

TEST(the_worst_block_decides_the_status) {
  const char *box = "x in [-1,1]; y in [-1,1]";
  assert_minimum(solved(problem_of(box, "1/x + y^2"), ""), CERTMIN_UNBOUNDED, -INFINITY);
  const Result *nowhere = solved(problem_of(box, "1/x + 0*ln(-2 - y)"), "");
  assert_minimum(nowhere, CERTMIN_INFEASIBLE, INFINITY);
  assert_int_equal(nowhere->minimizers.count, 0);
}

TEST(blocks_that_cancel_still_meet_a_relative_tolerance) {
  const Problem *problem = problem_of("x in [-3,3]; y in [-3,3]",
                                      "1e6*(1 + x^4 - x^2)^0.5 - 1e6*(0.75 - y^4 + y^6)^0.5*0.2");
  const Result *result = solved(problem, "goal=value eps-f=0 rel-eps-f=1e-7");
  assert_int_equal(result->status, CERTMIN_SOLVED);
  assert_true(result->f_upper - result->f_lower <= 1e-7 * fabs(result->f_upper));
}

TEST(blocks_that_a_limit_left_unsolved_keep_valid_bounds) {
  const Result *result = solved(builtin("lavor-maculan:1000"), "node-limit=500");
  assert_minimum(result, CERTMIN_LIMIT,
                 500 * (0.2604421048698477500804 - 0.3426787116908063718653));
  assert_true(isfinite(result->f_lower) && result->best_point && result->minimizers.coarse);
}

TEST(a_chain_reaches_its_published_minimum) {
  const Result *result = solved(builtin("egg-holder:10"), "");
  assert_int_equal(result->status, CERTMIN_SOLVED);
  assert_true(fabs(result->f_upper + 8291.2400675) < 1e-6);
  assert_true(result->structure.narrow_blocks == 1 && result->structure.width == 1);
  assert_true(result->minimizers.count == 1 && result->minimizers.unique[0]);
}

TEST(tables_that_outgrow_memory_fall_back_and_keep_their_bound) {
  const Problem *problem = builtin("egg-holder:8");
  const Result *result = solved(problem, "memory-limit=200K goal=value");
  assert_true(count_of(result, PASSES) > 0 && count_of(result, NODES) > 2000);
  assert_minimum(result, CERTMIN_SOLVED, solved(problem, "")->f_upper);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(trees_have_width_one_and_cycles_and_bands_two),
      cmocka_unit_test(blocks_are_found_through_constant_factors_in_any_order),
      cmocka_unit_test(a_few_minimizers_are_listed_as_a_product),
      cmocka_unit_test(many_minimizers_are_given_block_by_block),
      cmocka_unit_test(blocks_are_found_inside_monotone_functions),
      cmocka_unit_test(an_outer_function_undefined_at_the_inner_minimum_is_not_peeled),
      cmocka_unit_test(a_well_outside_the_outer_functions_domain_is_not_called_unique),
      cmocka_unit_test(a_chain_does_not_build_on_the_assumption_of_an_interior_minimizer),
      cmocka_unit_test(what_is_exact_in_the_whole_is_not_lost_in_the_pieces),
      cmocka_unit_test(a_hard_piece_that_does_not_matter_is_not_solved),
      cmocka_unit_test(flat_blocks_share_the_cover_limit),
      cmocka_unit_test(the_worst_block_decides_the_status),
      cmocka_unit_test(blocks_that_cancel_still_meet_a_relative_tolerance),
      cmocka_unit_test(blocks_that_a_limit_left_unsolved_keep_valid_bounds),
      cmocka_unit_test(a_chain_reaches_its_published_minimum),
      cmocka_unit_test(tables_that_outgrow_memory_fall_back_and_keep_their_bound),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
