/* Sweeps that meet real trouble: signals, a full disk, and each other. */
#include "base/machine.h"
#include "support/command.h"
#include "support/database.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define QUICK "problem = lavor-maculan\npreset = paper\nn = 2..3\nseed = 1..50\n"
/* With both tests off, n = 9 would take years. */
#define ENDLESS                                                                                    \
  "[endless]\nproblem = lavor-maculan:9\npreset = paper\ngradient-test = off\n"                    \
  "hessian-test = off\ntime-limit = 100\n"

static void assert_whole(const char *db, const char *runs) {
  assert_sql(db, "PRAGMA integrity_check; PRAGMA foreign_key_check", "ok");
  assert_sql(db, "SELECT count(*) FROM runs", runs);
  assert_sql(db,
             "SELECT count(*) FROM results WHERE status = 'solved' AND"
             " n = (SELECT count(*) FROM best_points WHERE run = results.run)",
             runs);
}

static long occurrences(const char *text, const char *part) {
  long count = 0;
  for (; (text = strstr(text, part)); text++)
    count++;
  return count;
}

static long runs_in(const char *db) {
  return strtol(sql_answer(db, "SELECT count(*) FROM runs"), NULL, 10);
}

static pid_t parent_of(pid_t pid) {
  char line[512] = "";
  FILE *stream = fopen(scratch_printf("/proc/%d/stat", pid), "re");
  const char *name_end = stream && fgets(line, sizeof line, stream) ? strrchr(line, ')') : NULL;
  if (stream)
    fclose(stream);
  return name_end ? (pid_t)strtol(name_end + strlen(") S "), NULL, 10) : 0;
}

static pid_t worker_of(Process sweep) {
  for (double deadline = wall_seconds() + 60; wall_seconds() < deadline; usleep(2000)) {
    DIR *processes = opendir("/proc");
    require(processes);
    pid_t found = 0;
    for (struct dirent *entry; !found && (entry = readdir(processes));) {
      pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
      found = pid && parent_of(pid) == sweep.pid ? pid : 0;
    }
    closedir(processes);
    if (found)
      return found;
  }
  fail_at(__FILE__, __LINE__, "the sweep started no worker", "");
}

TEST(kill_9_at_any_moment_loses_and_repeats_no_finished_run) {
  const char *file = scratch_file("killed.ini", QUICK), *db = scratch_path("killed.db");
  long reported = 0, cut_short = 0;
  for (unsigned round = 0; round < 40; round++) {
    Process sweep = start_certmin("sweep", file, "--db", db, "--jobs", "2");
    usleep(round * 400); /* from before the database exists to the middle of its commits */
    kill(sweep.pid, SIGKILL);
    Outcome outcome = process_finish(sweep);
    cut_short += outcome.exit_code != 0;
    reported += occurrences(outcome.err, ": solved");
    require(!reported || runs_in(db) >= reported);
  }
  Outcome last = run_certmin("sweep", file, "--db", db);
  assert_exit(last, 0);
  assert_true(cut_short > 0 && reported + occurrences(last.err, ": solved") <= 100);
  assert_whole(db, "100");
}

TEST(a_killed_sweep_leaves_no_orphan) {
  require(prctl(PR_SET_CHILD_SUBREAPER, 1) == 0); /* so an orphan becomes our own child */
  Process sweep = start_certmin("sweep", scratch_file("orphan.ini", ENDLESS), "--db",
                                scratch_path("orphan.db"));
  pid_t worker = worker_of(sweep);
  kill(sweep.pid, SIGKILL);
  process_finish(sweep);
  double start = wall_seconds();
  assert_int_equal(waitpid(worker, NULL, 0), worker);
  assert_true(wall_seconds() - start < 20);
}

TEST(an_interrupt_keeps_what_was_finished_and_nothing_else) {
  const char *file = scratch_file("stop.ini", "[first]\nproblem = lavor-maculan:2\n" ENDLESS);
  const char *db = scratch_path("stop.db");
  Process sweep = start_certmin("sweep", file, "--db", db);
  wait_for_text(sweep.err_path, "1/2");
  pid_t worker = worker_of(sweep);
  kill(worker, SIGTERM); /* as a batch system may, just before the parent */
  kill(sweep.pid, SIGTERM);
  Outcome outcome = process_finish(sweep);
  assert_exit(outcome, 3);
  assert_contains(outcome.err, "the same command resumes");
  assert_true(kill(worker, 0) != 0 && errno == ESRCH);
  assert_whole(db, "1");
}

static const char *crash_first_run(Process sweep, int signal_number) {
  kill(worker_of(sweep), signal_number);
  Outcome outcome = process_finish(sweep);
  assert_exit(outcome, 0);
  return outcome.err;
}

TEST(a_crash_is_recorded_and_the_sweep_goes_on) {
  const char *file = scratch_file("crash.ini", ENDLESS "[next]\nproblem = lavor-maculan:2\n");
  const char *db = scratch_path("crash.db");
  require(setrlimit(RLIMIT_CORE, &(struct rlimit){0}) == 0);
  assert_contains(crash_first_run(start_certmin("sweep", file, "--db", db), SIGABRT), "1 crashed");
  assert_sql(db, "SELECT status, n, f_lower, message FROM results WHERE experiment = 'endless'",
             "crashed|9|null|killed by signal 6 (Aborted)");
  assert_sql(db, "SELECT status FROM results WHERE experiment = 'next'", "solved");
  assert_contains(run_certmin("sweep", file, "--db", db).err, "0 made now");
  assert_contains(
      crash_first_run(start_certmin("sweep", file, "--db", db, "--retry-crashed"), SIGKILL),
      "crashed, killed by signal 9");
  assert_int_equal(runs_in(db), 2);
}

TEST(two_sweeps_on_one_new_database_share_the_work) {
  const char *file = scratch_file("shared.ini", QUICK), *db = scratch_path("shared.db");
  Process first = start_certmin("sweep", file, "--db", db, "--jobs", "2");
  Outcome second_outcome = run_certmin("sweep", file, "--db", db);
  Outcome first_outcome = process_finish(first);
  assert_exit(first_outcome, 0);
  assert_exit(second_outcome, 0);
  assert_int_equal(occurrences(first_outcome.err, ": solved") +
                       occurrences(second_outcome.err, ": solved"),
                   100);
  assert_whole(db, "100");
}

static void assert_resumes_after(Outcome stopped, const char *file, const char *db) {
  assert_exit(stopped, 1);
  long kept = occurrences(stopped.err, ": solved");
  assert_in_range(kept, 1, 99);
  assert_whole(db, scratch_printf("%ld", kept));
  assert_exit(run_certmin("sweep", file, "--db", db), 0);
  assert_whole(db, "100");
}

TEST(a_limit_on_file_size_stops_the_sweep_and_loses_nothing) {
  const char *file = scratch_file("quota.ini", QUICK), *db = scratch_path("quota.db");
  Outcome stopped = run_shell("ulimit -f 280; \"$0\" sweep \"$1\" --db \"$2\" --jobs 2", file, db);
  assert_contains(stopped.err, "quota.db: ");
  assert_resumes_after(stopped, file, db);
}

/* The small file system exists only in a mount namespace of the test's own. */
TEST(a_full_disk_stops_the_sweep_and_loses_nothing) {
  const char *file = scratch_file("full.ini", QUICK), *disk = scratch_path("disk");
  if (run_shell("mkdir \"$1\" && unshare -rm mount -t tmpfs none \"$1\"", disk).exit_code)
    skip();
  const char *script = "mount -t tmpfs -o size=200k none \"$2\" || exit 9\n"
                       "\"$0\" sweep \"$1\" --db \"$2/full.db\" --jobs 2; code=$?\n"
                       "cp \"$2\"/full.db* \"${2%/*}\"; exit $code";
  Outcome stopped = run_shell("unshare -rm sh -c \"$3\" \"$0\" \"$1\" \"$2\"", file, disk, script);
  assert_contains(stopped.err, "disk is full");
  assert_resumes_after(stopped, file, scratch_path("full.db"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(kill_9_at_any_moment_loses_and_repeats_no_finished_run),
      cmocka_unit_test(a_killed_sweep_leaves_no_orphan),
      cmocka_unit_test(an_interrupt_keeps_what_was_finished_and_nothing_else),
      cmocka_unit_test(a_crash_is_recorded_and_the_sweep_goes_on),
      cmocka_unit_test(two_sweeps_on_one_new_database_share_the_work),
      cmocka_unit_test(a_limit_on_file_size_stops_the_sweep_and_loses_nothing),
      cmocka_unit_test(a_full_disk_stops_the_sweep_and_loses_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
