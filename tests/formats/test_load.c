#include "formats/reading.h"

#include "harness/load.h"

#include <unistd.h>

static const char *failure_to_open(const char *argument) {
  Source source;
  Error error;
  require(!source_open(&source, argument, &error));
  assert_int_equal(error.code, CERTMIN_BAD_INPUT);
  source_free(&source);
  return scratch_printf("%s", error.message);
}

TEST(a_source_holds_clean_text_and_outlives_its_file) {
  const char *path = scratch_file("model.bch", "\xef\xbb\xbfvariables x;\r\nminimize x; // \xe9");
  Source source;
  require(source_open(&source, path, NULL));
  unlink(path);
  assert_string_equal(source.text.bytes, "variables x;\nminimize x; // é");
  assert_close(enclose_at_counting_point(source_load(&source, NULL)), 2, path);
  source_free(&source);
}

TEST(settings_are_sorted_and_the_last_of_a_name_counts) {
  Source source, copy;
  require(source_open(&source, "Levy:007", NULL));
  assert_string_equal(source.name, "levy");
  assert_string_equal(source.settings.items[0], "n=7");
  const char *settings[] = {"z=1", " n = 9 ", "nn=2", "a=3"};
  for (size_t k = 0; k < LENGTH(settings); k++)
    require(source_set(&source, settings[k], NULL));
  assert_false(source_set(&source, "n", NULL));
  require(source_copy(&copy, &source, NULL));
  const char *in_order[] = {"a=3", "n=9", "nn=2", "z=1"};
  for (size_t k = 0; k < LENGTH(in_order); k++)
    assert_string_equal(copy.settings.items[k], in_order[k]);
  assert_null(copy.settings.items[4]);
  assert_true(source_has_constant(&copy, "n"));
  source_free(&source);
  source_free(&copy);
}

TEST(an_expression_becomes_a_problem_file) {
  Source source;
  const char *variables[] = {"x=[-1,1]", "v[2] in [0,1];", " y "};
  require(source_from_expression(&source, "x + y;", variables, LENGTH(variables), NULL));
  assert_string_equal(source.text.bytes,
                      "variables\n  x in [-1,1];\n  v[2] in [0,1];\n  y;\nminimize\n  x + y;\n");
  source_free(&source);
  require(source_from_expression(&source, "maximize x", variables, 1, NULL));
  assert_close(enclose_at_counting_point(source_load(&source, NULL)), -2, "the objective");
  source_free(&source);
}

TEST(what_cannot_be_opened_is_explained) {
  assert_contains(failure_to_open("lavor-maclan:5"), "did you mean 'lavor-maculan'?");
  assert_contains(failure_to_open("absent.bch"), "cannot open absent.bch: No such file");
  assert_contains(failure_to_open("src"), "Is a directory");
  assert_contains(failure_to_open(scratch_file("empty.nl", "")), "not a valid .nl file");
  const char *huge = scratch_file("huge.bch", "");
  require(!truncate(huge, (off_t)MINIBEX_MOST_BYTES + 1));
  assert_contains(failure_to_open(huge), "limit of 512 MiB");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_source_holds_clean_text_and_outlives_its_file),
      cmocka_unit_test(settings_are_sorted_and_the_last_of_a_name_counts),
      cmocka_unit_test(an_expression_becomes_a_problem_file),
      cmocka_unit_test(what_cannot_be_opened_is_explained),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
