#include "support/command.h"

#include "base/machine.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 120, POLL_MICROSECONDS = 500, MOST_SHELL_WORDS = 16 };

const char *certmin_path(void) {
  static char *path;
  if (!path)
    path = realpath(BUILD_FOLDER "/certmin", NULL);
  require(path);
  return path;
}

/* A shell starts background jobs with SIGINT ignored, and children would inherit that. */
static void use_default_signals(posix_spawnattr_t *attributes) {
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_init(attributes);
  posix_spawnattr_setsigdefault(attributes, &all);
  posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGDEF);
}

Process process_start(const char *const *argv) {
  static unsigned started;
  started++;
  Process process = {.out_path = scratch_file(scratch_printf(".out%u", started), ""),
                     .err_path = scratch_file(scratch_printf(".err%u", started), "")};
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, process.out_path, O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, process.err_path, O_WRONLY, 0);
  posix_spawnattr_t attributes;
  use_default_signals(&attributes);
  int failure =
      posix_spawnp(&process.pid, argv[0], &files, &attributes, (char *const *)argv, environ);
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
  if (failure)
    fail_at(__FILE__, __LINE__, "cannot start this program:", argv[0]);
  return process;
}

void wait_for_text(const char *path, const char *text) {
  double deadline = wall_seconds() + PATIENCE_SECONDS;
  while (!file_exists(path) || !strstr(file_contents(path, NULL), text)) {
    if (wall_seconds() > deadline)
      fail_at(__FILE__, __LINE__, "this text never came:", text);
    usleep(20 * POLL_MICROSECONDS);
  }
}

Outcome process_finish(Process process) {
  double deadline = wall_seconds() + PATIENCE_SECONDS;
  int status;
  pid_t ended;
  while ((ended = waitpid(process.pid, &status, WNOHANG)) == 0) {
    if (wall_seconds() > deadline)
      kill(process.pid, SIGKILL);
    usleep(POLL_MICROSECONDS);
  }
  require(ended == process.pid && wall_seconds() <= deadline);
  return (Outcome){.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                   .out = file_contents(process.out_path, NULL),
                   .err = file_contents(process.err_path, NULL)};
}

Outcome run_shell_words(const char *const *words) {
  const char *argv[MOST_SHELL_WORDS + 1] = {"sh", "-c", *words++, certmin_path()};
  for (int count = 4; *words; count++) {
    require(count < MOST_SHELL_WORDS);
    argv[count] = *words++;
  }
  return process_finish(process_start(argv));
}

void check_exit(Outcome outcome, int code, const char *file, int line) {
  if (outcome.exit_code != code)
    fail_at(file, line, scratch_printf("exit code %d, not %d", outcome.exit_code, code),
            outcome.err);
}
