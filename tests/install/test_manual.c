#include "search/counters.h"
#include "search/options.h"
#include "support/command.h"
#include "support/scratch.h"
#include "support/testing.h"

static const char *filled(const char *page) {
  Outcome outcome = run_shell(BUILD_FOLDER "/fill_tables <\"$1\"", page);
  assert_exit(outcome, 0);
  return outcome.out;
}

TEST(the_manuals_tables_are_current) {
  const char *page = file_contents("docs/options.md", NULL);
  if (strcmp(page, filled("docs/options.md")) != 0)
    fail_msg("docs/options.md is out of date; run 'make docs'");
  for (Option option = 0; option < OPTION_COUNT; option++)
    assert_contains(page, scratch_printf("| `--%s` |", option_table[option].name));
  for (Counter counter = 0; counter < COUNTER_COUNT; counter++)
    assert_contains(page, scratch_printf("| `%s` |", counter_table[counter].name));
}

TEST(a_stale_table_is_replaced_and_the_rest_is_kept) {
  const char *page = filled(scratch_file(
      "page.md", "| kept |\n<!-- make docs: counters -->\n| stale |\n\n| kept too |\n"));
  assert_contains(page, "| kept |\n<!--");
  assert_contains(page, "| `nodes` |");
  assert_contains(page, "|\n\n| kept too |\n");
  assert_lacks(page, "stale");
}

TEST(the_man_page_gets_the_options) {
  assert_contains(filled("src/packaging/certmin.1.in"), "\\fB\\-\\-eps\\-f\\fR \\fINUMBER\\fR\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_manuals_tables_are_current),
      cmocka_unit_test(a_stale_table_is_replaced_and_the_rest_is_kept),
      cmocka_unit_test(the_man_page_gets_the_options),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
