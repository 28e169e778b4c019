/* Searches on several threads. CI runs these under ThreadSanitizer too. */
#include "support/solving.h"
#include "support/testing.h"

TEST(threads_share_one_search) {
  const Result *result = solved(builtin("egg-holder:4"), "decompose=off threads=3");
  const Result *alone = solved(builtin("egg-holder:4"), "decompose=off");
  assert_int_equal(result->status, CERTMIN_SOLVED);
  assert_true(result->f_lower <= alone->f_upper && alone->f_lower <= result->f_upper);
  assert_true(result->minimizers.count == 1 && result->minimizers.unique[0]);
  assert_minimum(solved(builtin("lavor-maculan:10"), "preset=paper threads=4"), CERTMIN_SOLVED,
                 -0.4111830341047931089243);
}

TEST(threads_stop_together_at_a_limit_with_valid_bounds) {
  const Result *result =
      solved(builtin("lavor-maculan:14"), "preset=paper threads=4 node-limit=5000");
  assert_minimum(result, CERTMIN_LIMIT, -0.575656247746710352494);
  assert_int_equal(count_of(result, NODES), 5000);
}

TEST(threads_change_nothing_in_blocks_and_tables) {
  static const char *const names[] = {"lavor-maculan-varied:300", "egg-holder:10"};
  for (size_t k = 0; k < LENGTH(names); k++) {
    const Result *one = solved(builtin(names[k]), "goal=value");
    const Result *three = solved(builtin(names[k]), "goal=value threads=3");
    assert_int_equal(three->status, CERTMIN_SOLVED);
    assert_true(one->f_lower == three->f_lower && one->f_upper == three->f_upper);
    assert_int_equal(count_of(one, TABLE_ENTRIES), count_of(three, TABLE_ENTRIES));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(threads_share_one_search),
      cmocka_unit_test(threads_stop_together_at_a_limit_with_valid_bounds),
      cmocka_unit_test(threads_change_nothing_in_blocks_and_tables),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
