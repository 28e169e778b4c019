/* install-packages runs here with a PATH of stand-ins, so nothing on this machine changes. */
#include "support/command.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <sys/stat.h>

static const char *folder;

static void stand_in(const char *name, const char *body) {
  const char *path =
      scratch_file(scratch_printf("%s/%s", folder, name), scratch_printf("#!/bin/sh\n%s\n", body));
  require(chmod(path, S_IRWXU) == 0);
}

/* A machine with the packages for the tests, and neither gnuplot nor sudo. */
static void make_machine(const char *name, int user) {
  folder = name;
  assert_exit(run_shell("mkdir \"$1\" && for tool in awk dirname env grep sed tr xargs; do "
                        "ln -s \"$(command -v $tool)\" \"$1\"; done && ln -s /bin/echo \"$1\"",
                        scratch_path(folder)),
              0);
  stand_in("id", scratch_printf("echo %d", user));
  stand_in("apt-get", "echo \"apt-get $*\" >&2");
  stand_in("dpkg-query", "echo installed libcmocka-dev; echo installed locales-all a, locales; "
                         "echo config-files gnuplot-nox");
}

static Outcome install(const char *purposes) {
  return run_shell("PATH=$1 src/packaging/install-packages $2", scratch_path(folder), purposes);
}

TEST(nothing_happens_when_nothing_is_missing) {
  make_machine("complete", 0);
  Outcome outcome = install("test");
  assert_exit(outcome, 0);
  assert_string_equal(outcome.out, "");
  assert_string_equal(outcome.err, "");
}

TEST(root_installs_what_is_missing_and_says_so) {
  make_machine("root", 0);
  Outcome outcome = install("test plots");
  assert_exit(outcome, 0);
  assert_string_equal(outcome.out, "Installing Debian packages: gnuplot-nox\n");
  assert_contains(outcome.err, "install --no-install-recommends gnuplot-nox\n");
}

TEST(a_user_installs_through_sudo) {
  make_machine("user", 1000);
  stand_in("sudo", "echo \"sudo $*\" >&2");
  Outcome outcome = install("plots");
  assert_exit(outcome, 0);
  assert_contains(outcome.err, "sudo env DEBIAN_FRONTEND=noninteractive apt-get");
}

TEST(without_the_right_to_install_the_command_is_printed) {
  const char *command = "sudo apt-get install --no-install-recommends gnuplot-nox\n";
  make_machine("guest", 1000);
  Outcome no_sudo = install("plots");
  assert_exit(no_sudo, 1);
  assert_contains(no_sudo.err, command);
  stand_in("sudo", "exit 1");
  assert_contains(install("plots").err, command);
}

TEST(a_failed_installation_is_a_failure) {
  make_machine("offline", 0);
  stand_in("apt-get", "exit 100");
  assert_exit(install("plots"), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nothing_happens_when_nothing_is_missing),
      cmocka_unit_test(root_installs_what_is_missing_and_says_so),
      cmocka_unit_test(a_user_installs_through_sudo),
      cmocka_unit_test(without_the_right_to_install_the_command_is_printed),
      cmocka_unit_test(a_failed_installation_is_a_failure),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
