#include "harness/sweep/child.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MEBIBYTE = 1 << 20 };

static const char *ending(const Child *child) {
  Text text = {0};
  child_describe_end(child, &text);
  const char *kept = scratch_printf("%s", text_string(&text));
  text_free(&text);
  return kept;
}

static Child run_script(const char *script, double time_limit) {
  Child child;
  Task task = {.argv = (const char *[]){"sh", "-c", script, NULL}, .time_limit = time_limit};
  require(child_run(&child, &task, NULL));
  return child;
}

TEST(output_beyond_a_pipes_capacity_arrives_whole) {
  Child child = run_script("head -c 3000000 /dev/zero; echo a >&2; echo last >&2; exit 4", 0);
  assert_int_equal(child.output.length, 3000000);
  assert_string_equal(ending(&child), "exited with code 4: last");
  child_clear(&child);
}

TEST(a_signal_is_named) {
  Child child = run_script("kill -TERM $$", 0);
  assert_int_equal(child.signal, SIGTERM);
  assert_contains(ending(&child), "killed by signal 15");
  child_clear(&child);
}

TEST(a_missing_program_is_named) {
  Child child;
  require(child_run(&child, &(Task){.argv = (const char *[]){scratch_path("none"), NULL}}, NULL));
  assert_contains(ending(&child), "exited with code 127: cannot run");
  child_clear(&child);
}

TEST(the_time_limit_ends_a_process_that_never_stops_talking) {
  Child child = run_script("while :; do echo x; done", 0.1);
  assert_int_equal(child.killed_by, STOP_TIME);
  assert_true(child.usage.wall_seconds >= 0.1 && child.usage.cpu_seconds > 0);
  child_clear(&child);
}

static int hold_memory(void *argument, int output) {
  (void)output;
  size_t size = *(size_t *)argument;
  if (mmap(NULL, size, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) == MAP_FAILED)
    return 1;
  sleep(size > MEBIBYTE ? 60 : 0);
  return 0;
}

TEST(memory_is_limited_and_accounted_for_each_process) {
  size_t much = 160 * MEBIBYTE, little = MEBIBYTE;
  Task task = {.function = hold_memory, .argument = &much, .memory_limit = 128 * MEBIBYTE};
  Child child;
  require(child_run(&child, &task, NULL));
  assert_string_equal(ending(&child), "killed for passing its memory limit");
  assert_true(child.usage.peak_memory_bytes > 120 * MEBIBYTE);
  child_clear(&child);
  task.argument = &little;
  require(child_run(&child, &task, NULL));
  assert_int_equal(child.exit_code, 0);
  assert_true(child.usage.peak_memory_bytes < 100 * MEBIBYTE);
  child_clear(&child);
}

TEST(time_is_accounted_even_where_the_parent_ignores_its_children) {
  signal(SIGCHLD, SIG_IGN);
  Child child = run_script("exit 0", 0);
  assert_int_equal(child.exit_code, 0);
  assert_true(child.usage.peak_memory_bytes > 0);
  child_clear(&child);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(output_beyond_a_pipes_capacity_arrives_whole),
      cmocka_unit_test(a_signal_is_named),
      cmocka_unit_test(a_missing_program_is_named),
      cmocka_unit_test(the_time_limit_ends_a_process_that_never_stops_talking),
      cmocka_unit_test(memory_is_limited_and_accounted_for_each_process),
      cmocka_unit_test(time_is_accounted_even_where_the_parent_ignores_its_children),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
