#include "support/solving.h"
#include "support/testing.h"

static void assert_spelt(const char *name, const char *typed, const char *kept) {
  Options options = {0};
  require(options_set(&options, name, typed, NULL));
  assert_string_equal(options_get(&options, option_find(name)), kept);
  options_clear(&options);
}

TEST(equal_settings_get_one_spelling) {
  assert_spelt("EPS_F", "1E-4", "0.0001");
  assert_spelt("split", "slices:2", "bisect");
  assert_spelt("memory-limit", "0.5 GiB", "512M");
  assert_spelt("node-limit", "1e6", "1000000");
  assert_spelt("start", "1  2.50, 3", "1,2.5,3");
  assert_spelt("newton", "Yes", "on");
}

TEST(each_preset_value_is_valid_and_in_that_spelling) {
  for (Option option = 0; option < OPTION_COUNT; option++)
    for (int preset = PRESET_PAPER; preset <= PRESET_FAST; preset++)
      assert_spelt(option_table[option].name, option_table[option].presets[preset],
                   option_table[option].presets[preset]);
}

TEST(an_option_overrides_the_preset_in_either_order) {
  assert_true(settings_of("newton=on preset=paper").newton);
  assert_true(settings_of("preset=paper newton=on").newton);
  assert_false(settings_of("newton=on preset=paper").shaving);
}

TEST(a_bad_value_is_named_and_changes_nothing) {
  static const char *const cases[][3] = {
      {"eps-f", "0,5", "with a point"},      {"eps-f", "-1", "not negative"},
      {"eps-f", "nan", "not negative"},      {"split", "slices:1", "from 2 to 256"},
      {"threads", "0", "from 1 to 1024"},    {"node-limit", "1.5", "whole number"},
      {"memory-limit", "512", "at least"},   {"goal", "", "minimizers|value"},
      {"hesian-test", "on", "hessian-test"}, {"start", "1,,2", "numbers"}};
  for (size_t k = 0; k < LENGTH(cases); k++) {
    Options options = {0}, untouched = {0};
    Error error;
    assert_false(options_set(&options, cases[k][0], cases[k][1], &error));
    assert_contains(error.message, cases[k][2]);
    assert_memory_equal(&options, &untouched, sizeof options);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_settings_get_one_spelling),
      cmocka_unit_test(each_preset_value_is_valid_and_in_that_spelling),
      cmocka_unit_test(an_option_overrides_the_preset_in_either_order),
      cmocka_unit_test(a_bad_value_is_named_and_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
