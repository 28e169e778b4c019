#include "support/command.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <sys/stat.h>

static Outcome run_program(const char *body) {
  const char *path = scratch_file("program", scratch_printf("#!/bin/sh\n%s\n", body));
  require(chmod(path, S_IRWXU) == 0);
  return run_shell("tests/run 2 \"$1\"", path);
}

TEST(the_last_line_counts_each_outcome) {
  Outcome outcome = run_program("echo 'success: a'; echo 'success: b'; echo 'skip: c'");
  assert_exit(outcome, 0);
  assert_contains(outcome.out, "\n2 passed, 0 failed, 1 skipped\n");
}

TEST(a_failure_a_crash_and_an_empty_program_each_fail) {
  const char *bodies[] = {"echo 'failure: a'; exit 1", "echo 'success: a'; kill -KILL $$", ":"};
  for (size_t i = 0; i < sizeof bodies / sizeof *bodies; i++) {
    Outcome outcome = run_program(bodies[i]);
    assert_exit(outcome, 1);
    assert_contains(outcome.out, " passed, 1 failed\n");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_last_line_counts_each_outcome),
      cmocka_unit_test(a_failure_a_crash_and_an_empty_program_each_fail),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
