/* Runs the README's console examples in a scratch folder. `$ cat FILE` supplies that file. */
#include "support/command.h"
#include "support/scratch.h"
#include "support/testing.h"

/* The line of counts and times is the only one that differs from run to run. */
static const char *without_timing(const char *output) {
  const char *timing = strstr(output, " s; evaluations");
  while (timing && timing > output && timing[-1] != '\n')
    timing--;
  return scratch_printf("%.*s", (int)(timing ? (size_t)(timing - output) : strlen(output)), output);
}

static void run_example(const char *command, const char *shown) {
  if (strncmp(command, "cat ", 4) == 0) {
    scratch_file(command + 4, shown);
    return;
  }
  const char *name = "build/certmin";
  require(strncmp(command, name, strlen(name)) == 0);
  Outcome outcome =
      run_shell(scratch_printf("cd \"$1\" && \"$0\"%s", command + strlen(name)), scratch_path(""));
  assert_exit(outcome, 0);
  assert_string_equal(without_timing(outcome.out), without_timing(shown));
}

TEST(the_examples_print_what_the_readme_shows) {
  size_t examples = 0;
  for (const char *at = file_contents("README.md", NULL); (at = strstr(at, "\n$ ")); examples++) {
    const char *command = at + 3, *shown = command + strcspn(command, "\n");
    const char *next = strstr(shown, "\n$ "), *fence = strstr(shown, "\n```");
    require(fence);
    at = next && next < fence ? next : fence;
    run_example(scratch_printf("%.*s", (int)(shown - command), command),
                scratch_printf("%.*s", (int)(at - shown), shown + 1));
  }
  assert_true(examples >= 3);
}

TEST(the_make_targets_and_the_files_that_it_names_exist) {
  const char *readme = file_contents("README.md", NULL);
  size_t named = 0;
  for (const char *at = readme; (at = strstr(at + 1, "\n    make ")); named++) {
    const char *target = scratch_printf("%.*s", (int)strcspn(at + 10, " \n"), at + 10);
    assert_exit(run_shell("grep -q \"^$1[ :]\" Makefile */*.mk", target), 0);
  }
  for (const char *at = readme; (at = strstr(at + 1, "](")); named++)
    if (!file_exists(scratch_printf("%.*s", (int)strcspn(at + 2, ")#"), at + 2)))
      fail_msg("the README links to a missing file: %.40s", at + 2);
  assert_true(named >= 10);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_examples_print_what_the_readme_shows),
      cmocka_unit_test(the_make_targets_and_the_files_that_it_names_exist),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
