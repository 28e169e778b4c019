#include "search/counters.h"
#include "support/command.h"
#include "support/parsed.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <math.h>
#include <signal.h>
#include <sqlite3.h>

#define solve_json(exit_code, ...) result_of(run_certmin("solve", "--json", __VA_ARGS__), exit_code)
#define ENDLESS "lavor-maculan:40", "--preset", "paper"

static const char MODEL[] = "constants c = 2; variables x in [-5,5]; minimize (x - c)^2 + c;";

/* From the two terms of the paper's function, at their minimizers. */
static double lavor_maculan_minimum(int n) {
  int even = n / 2, odd = n - even;
  return odd * -0.3426787116908063718653 + even * 0.2604421048698477500804;
}

static const cJSON *result_of(Outcome outcome, int exit_code) {
  assert_exit(outcome, exit_code);
  return parse_json(outcome.out);
}

static void assert_encloses(const cJSON *result, double value) {
  assert_true(number_at(result, "f_lower") <= value && value <= number_at(result, "f_upper"));
}

static void execute(const char *path, const char *statement) {
  sqlite3 *database;
  require(sqlite3_open(path, &database) == SQLITE_OK);
  sqlite3_busy_timeout(database, 10000);
  assert_int_equal(sqlite3_exec(database, statement, NULL, NULL, NULL), SQLITE_OK);
  sqlite3_close(database);
}

TEST(json_has_the_bounds_the_minimizer_and_the_record_of_the_run) {
  const cJSON *result = solve_json(0, "lavor-maculan:5", "--preset", "paper");
  assert_string_equal(string_at(result, "status"), "solved");
  assert_true(cJSON_IsNull(item_at(result, "stopped_by")));
  assert_encloses(result, lavor_maculan_minimum(5));
  assert_int_equal(length_at(result, "best_point"), 5);
  assert_int_equal(length_at(result, "minimizers"), 1);
  assert_true(number_at(result, "minimizers.0.box.1.0") < M_PI);
  assert_true(number_at(result, "minimizers.0.box.1.1") > M_PI);
  assert_int_equal(length_at(result, "counters"), COUNTER_COUNT);
  assert_true(number_at(result, "counters.nodes") > 0);
  assert_string_equal(string_at(result, "constants.n"), "5");
  assert_int_equal(strlen(string_at(result, "provenance.build")), 16);
}

TEST(a_problem_comes_from_a_file_standard_input_or_an_expression) {
  const char *path = scratch_file("model.bch", MODEL);
  assert_encloses(solve_json(0, path), 2);
  assert_encloses(solve_json(0, path, "--set", "c=-3"), -3);
  assert_encloses(result_of(run_shell("\"$0\" solve - --json <\"$1\"", path), 0), 2);
  const cJSON *result = solve_json(0, "-e", "a*b", "--var", "a=[1,2]", "--var", "b=[-3,1]");
  assert_encloses(result, -6);
  assert_string_equal(string_at(result, "variables.1"), "b");
}

TEST(a_maximum_is_called_a_maximum) {
  const char *path = scratch_file("most.bch", "variables x in [0,3]; maximize 4 - (x - 1)^2;");
  const cJSON *result = solve_json(0, path);
  assert_true(bool_at(result, "maximize"));
  assert_encloses(result, 4);
  assert_contains(run_certmin("solve", path).out, "maximum in [");
}

TEST(the_papers_assumption_is_stated) {
  assert_true(bool_at(solve_json(0, "lavor-maculan:3", "--preset", "paper"), "assumes_interior"));
  assert_contains(run_certmin("solve", "lavor-maculan:3", "--preset", "paper").out, "interior");
  assert_lacks(run_certmin("solve", "lavor-maculan:3").out, "interior");
}

TEST(whatever_is_not_solved_exits_with_3) {
  const cJSON *limit = solve_json(3, ENDLESS, "--node-limit", "100");
  assert_string_equal(string_at(limit, "stopped_by"), "node-limit");
  assert_encloses(limit, lavor_maculan_minimum(40));
  const cJSON *pole = solve_json(3, "-e", "1/x", "--var", "x=[-1,1]");
  assert_string_equal(string_at(pole, "status"), "unbounded");
  assert_string_equal(string_at(pole, "f_lower"), "-inf");
  const cJSON *nowhere = solve_json(3, "-e", "sqrt(x)", "--var", "x=[-2,-1]");
  assert_string_equal(string_at(nowhere, "status"), "infeasible");
  assert_true(cJSON_IsNull(item_at(nowhere, "best_point")));
}

TEST(a_mistake_in_the_problem_exits_with_2_and_creates_no_database) {
  const char *database = scratch_path("never.db");
  Outcome outcome = run_certmin("solve", "-e", "sinn(x)", "--var", "x=[0,1]", "--db", database);
  assert_exit(outcome, 2);
  assert_contains(outcome.err, "sinn");
  assert_false(file_exists(database));
}

TEST(checks_run_only_when_asked_for) {
  const cJSON *plain = solve_json(0, "lavor-maculan:3");
  assert_int_equal(length_at(plain, "verdicts"), 0);
  assert_true(cJSON_IsNull(item_at(plain, "verified")));
  const cJSON *checked = solve_json(0, "lavor-maculan:3", "--verify");
  assert_true(bool_at(checked, "verified"));
  assert_string_equal(string_at(checked, "verdicts.0.name"), "known-optimum");
  assert_string_equal(string_at(checked, "verdicts.0.outcome"), "passed");
}

TEST(a_signal_ends_the_search_with_valid_bounds) {
  const int signals[] = {SIGINT, SIGTERM};
  Process searches[] = {start_certmin("solve", "--json", ENDLESS, "--time-limit", "60"),
                        start_certmin("solve", "--json", ENDLESS, "--time-limit", "60")};
  for (int i = 0; i < 2; i++) {
    wait_for_text(searches[i].err_path, "nodes/s");
    /* Twice, as timeout(1) does. */
    kill(searches[i].pid, signals[i]);
    kill(searches[i].pid, signals[i]);
    Outcome outcome = process_finish(searches[i]);
    assert_contains(outcome.err, "gap");
    assert_lacks(outcome.err, "\r");
    const cJSON *result = result_of(outcome, 3);
    assert_string_equal(string_at(result, "stopped_by"), "interrupt");
    assert_encloses(result, lavor_maculan_minimum(40));
  }
}

TEST(each_run_is_added_to_the_database) {
  const char *database = scratch_path("runs.db");
  const cJSON *printed = solve_json(0, "lavor-maculan:4", "--db", database);
  solve_json(0, "lavor-maculan:4", "--db", database);
  const cJSON *stored = result_of(run_certmin("export", "--db", database, "--format", "json"), 0);
  assert_int_equal(length_at(stored, ""), 2);
  assert_true(number_at(stored, "0.f_lower") == number_at(printed, "f_lower"));
}

TEST(an_unusable_database_is_refused_before_the_search) {
  const char *notes = scratch_file("notes.txt", "These notes are not a database at all.\n");
  Outcome foreign = run_certmin("solve", ENDLESS, "--time-limit", "5", "--db", notes);
  assert_exit(foreign, 2);
  assert_string_equal(foreign.out, "");
  assert_string_equal(file_contents(notes, NULL), "These notes are not a database at all.\n");
  Outcome nowhere = run_certmin("solve", ENDLESS, "--time-limit", "5", "--db", scratch_path("a/b"));
  assert_int_not_equal(nowhere.exit_code, 0);
  assert_string_equal(nowhere.out, "");
}

TEST(a_run_that_cannot_be_stored_is_still_printed) {
  const char *database = scratch_path("refusing.db");
  solve_json(0, "lavor-maculan:2", "--db", database);
  execute(database,
          "CREATE TRIGGER refuse BEFORE INSERT ON runs BEGIN SELECT raise(ABORT, 'no room'); END");
  Outcome outcome = run_certmin("solve", "lavor-maculan:3", "--json", "--db", database);
  assert_contains(outcome.err, "not stored");
  assert_encloses(result_of(outcome, 1), lavor_maculan_minimum(3));
}

TEST(output_that_cannot_be_written_is_a_failure) {
  const char *lines[] = {"\"$0\" solve lavor-maculan:2 >/dev/full", "\"$0\" list >/dev/full",
                         "\"$0\" solve lavor-maculan:2 --json >&-"};
  for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
    Outcome outcome = run_shell(lines[i]);
    assert_exit(outcome, 1);
    assert_contains(outcome.err, "cannot write to standard output");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(json_has_the_bounds_the_minimizer_and_the_record_of_the_run),
      cmocka_unit_test(a_problem_comes_from_a_file_standard_input_or_an_expression),
      cmocka_unit_test(a_maximum_is_called_a_maximum),
      cmocka_unit_test(the_papers_assumption_is_stated),
      cmocka_unit_test(whatever_is_not_solved_exits_with_3),
      cmocka_unit_test(a_mistake_in_the_problem_exits_with_2_and_creates_no_database),
      cmocka_unit_test(checks_run_only_when_asked_for),
      cmocka_unit_test(a_signal_ends_the_search_with_valid_bounds),
      cmocka_unit_test(each_run_is_added_to_the_database),
      cmocka_unit_test(an_unusable_database_is_refused_before_the_search),
      cmocka_unit_test(a_run_that_cannot_be_stored_is_still_printed),
      cmocka_unit_test(output_that_cannot_be_written_is_a_failure),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
