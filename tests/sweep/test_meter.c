#include "harness/sweep/meter.h"
#include "support/testing.h"

#include <pty.h>
#include <unistd.h>

TEST(a_terminal_gets_a_bar_with_the_time_left_and_lines_only_for_trouble) {
  int screen, terminal;
  if (openpty(&screen, &terminal, NULL, NULL, NULL) != 0)
    skip();
  setenv("TERM", "xterm", 1);
  FILE *stream = fdopen(terminal, "w");
  require(stream);
  Meter meter = meter_start(stream, 8, 2);
  meter.done = 4;
  meter.started -= 3600; /* two runs an hour, and four to go */
  meter_report(&meter, "good", &(Record){.result = &(Result){0}});
  meter_report(&meter, "bad", &(Record){.message = "signal"});
  meter_tick(&meter);
  fclose(stream);
  char shown[512] = {0};
  size_t length = 0;
  for (ssize_t got; (got = read(screen, shown + length, sizeof shown - 1 - length)) > 0;)
    length += (size_t)got;
  close(screen);
  assert_contains(shown, "[############............] 4/8 runs, about 2:00:0");
  assert_contains(shown, "bad: crashed, signal");
  assert_lacks(shown, "good");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_terminal_gets_a_bar_with_the_time_left_and_lines_only_for_trouble),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
