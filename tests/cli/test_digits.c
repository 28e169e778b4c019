#include "cli/digits.h"
#include "support/testing.h"

TEST(a_side_has_the_digits_that_its_width_leaves_meaning) {
  assert_string_equal(show_side((Interval){1.039195012345, 1.039195654321}).text,
                      "[1.03919501, 1.03919566]");
  assert_string_equal(show_side((Interval){-1.23456e-9, 7.65432e-7}).text, "[-1.24e-09, 7.66e-07]");
  assert_string_equal(show_side((Interval){1000000004.134905, 1000000004.135115}).text,
                      "[1000000004.1349, 1000000004.13512]");
}

TEST(bounds_far_apart_or_infinite_keep_six_digits) {
  assert_string_equal(show_bounds(-130.123456, -0.50715192).text, "[-130.124, -0.507151]");
  assert_string_equal(show_bounds(-INFINITY, 2.0 / 3).text, "[-inf, 0.666667]");
  assert_string_equal(show_bounds(-DBL_MAX, DBL_MAX).text, "[-1.7977e+308, 1.7977e+308]");
}

TEST(equal_ends_are_still_rounded_outward) {
  assert_string_equal(show_bounds(0.1, 0.1).text, "[0.1, 0.10000000000000001]");
  assert_string_equal(show_bounds(3, 3).text, "[3, 3]");
}

TEST(the_gap_is_never_understated) {
  assert_string_equal(show_gap(-1e-30, 1).text, "1.1");
  assert_string_equal(show_gap(2, 2).text, "0");
  assert_string_equal(show_gap(-INFINITY, 2).text, "inf");
}

TEST(a_coordinate_is_shown_to_the_resolution) {
  assert_string_equal(show_near(1000000004.1349935, 1e-4).text, "1000000004.135");
  assert_string_equal(show_near(3.14159265358979, 1e-6).text, "3.141593");
}

TEST(counts_have_commas_between_thousands) {
  assert_string_equal(show_count(999).text, "999");
  assert_string_equal(show_count(570335950).text, "570,335,950");
  assert_string_equal(show_count(UINT64_MAX).text, "18,446,744,073,709,551,615");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_side_has_the_digits_that_its_width_leaves_meaning),
      cmocka_unit_test(bounds_far_apart_or_infinite_keep_six_digits),
      cmocka_unit_test(equal_ends_are_still_rounded_outward),
      cmocka_unit_test(the_gap_is_never_understated),
      cmocka_unit_test(a_coordinate_is_shown_to_the_resolution),
      cmocka_unit_test(counts_have_commas_between_thousands),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
