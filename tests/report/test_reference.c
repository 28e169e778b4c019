/* The scripts behind `make reference` and the end of `make reproduce`. */
#include "report/runs.h"

static Outcome run_script(const char *name, const char *reference) {
  Outcome outcome = run_shell("experiments/$1 \"$0\" \"$2\" \"$3\"", name, scratch_path("latest"),
                              scratch_path(reference));
  assert_exit(outcome, 0);
  return outcome;
}

static Outcome measure_and_keep(const char *reference) {
  assert_exit(run_certmin("table1", "--out", scratch_path("latest"), "--up-to", "5"), 0);
  return run_script("keep-reference", reference);
}

TEST(what_was_measured_is_kept_with_its_command_and_machine) {
  assert_contains(measure_and_keep("kept").out, "records: there is no report");
  assert_contains(reported("kept", "table1/table1-recount.csv"), "\n5,282,282,");
  assert_contains(reported("kept", "table1/README.md"), "    make reproduce\n");
  assert_contains(reported("kept", "table1/README.md"), "| processor |");
  assert_exit(run_shell("grep -rF \"$1\" \"$2\"", scratch_path("latest"), scratch_path("kept")), 1);
  assert_false(file_exists(scratch_path("kept/table1/table1.db")));
}

TEST(a_file_left_by_an_earlier_report_is_not_kept) {
  measure_and_keep("fresh");
  scratch_file("latest/failed-checks.md", "old");
  run_script("keep-reference", "fresh");
  assert_false(file_exists(scratch_path("fresh/table1/failed-checks.md")));
}

TEST(a_counter_that_differs_from_the_reference_is_named) {
  measure_and_keep("checked");
  assert_contains(run_script("check-reference", "checked").out, "bounds match the reference");
  assert_exit(run_shell("sed -i s/,282,/,283,/g \"$1\"", scratch_path("checked/table1/runs.csv")),
              0);
  const char *said = run_script("check-reference", "checked").out;
  assert_contains(said, "[table1-paper] lavor-maculan n=5");
  assert_contains(said, "nodes: 283 -> 282");
  assert_contains(said, "DO NOT MATCH");
}

TEST(without_a_reference_nothing_is_said_to_match) {
  assert_contains(run_script("check-reference", "absent").out, "nothing was compared");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_was_measured_is_kept_with_its_command_and_machine),
      cmocka_unit_test(a_file_left_by_an_earlier_report_is_not_kept),
      cmocka_unit_test(a_counter_that_differs_from_the_reference_is_named),
      cmocka_unit_test(without_a_reference_nothing_is_said_to_match),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
