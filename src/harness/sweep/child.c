#include "harness/sweep/child.h"

#include "base/machine.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT, ERRORS, PIPE_COUNT };
enum { NOT_STARTED = 127, TICK_MILLISECONDS = 20, MOST_ERROR_BYTES = 1 << 20 };

/* The parent's handlers, a test framework's among them, must not run in the child. */
static void reset_signals(void) {
  for (int number = 1; number < NSIG; number++) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
      signal(number, SIG_DFL);
  }
}

static _Noreturn void become(const Task *task, pid_t parent, int output, int errors) {
  /* The second test covers a parent that died before the first took effect. */
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
    _exit(NOT_STARTED);
  reset_signals();
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(errors, STDERR_FILENO);
  if (task->function)
    _exit(task->function(task->argument, output));
  dup2(output, STDOUT_FILENO);
  execvp(task->argv[0], (char *const *)task->argv);
  dprintf(STDERR_FILENO, "cannot run %s: %s\n", task->argv[0], strerror(errno));
  _exit(NOT_STARTED);
}

static void close_pipe(int *descriptor) {
  if (*descriptor >= 0)
    close(*descriptor);
  *descriptor = -1;
}

bool child_start(Child *child, const Task *task, Error *error) {
  struct sigaction inherited;
  if (sigaction(SIGCHLD, NULL, &inherited) == 0 && inherited.sa_handler == SIG_IGN)
    signal(SIGCHLD, SIG_DFL); /* or the kernel would discard each child's status */
  int output[2] = {-1, -1}, errors[2] = {-1, -1};
  bool piped = pipe2(output, O_CLOEXEC) == 0 && pipe2(errors, O_CLOEXEC) == 0;
  *child = (Child){.task = *task, .pipes = {output[0], errors[0]}, .started = wall_seconds()};
  pid_t parent = getpid();
  child->id = piped ? fork() : -1;
  if (child->id == 0)
    become(task, parent, output[1], errors[1]);
  child->running = child->id > 0;
  if (!child->running) {
    error_set(error, CERTMIN_SYSTEM, "cannot start a process: %s", strerror(errno));
    close_pipe(&output[0]);
    close_pipe(&errors[0]);
  }
  close_pipe(&output[1]);
  close_pipe(&errors[1]);
  return child->running;
}

/* Takes what is waiting in one pipe, without blocking. True if there was something. */
static bool drain(Child *child, int which) {
  struct pollfd request = {.fd = child->pipes[which], .events = POLLIN};
  if (poll(&request, 1, 0) <= 0)
    return false;
  char buffer[1 << 16];
  ssize_t length = read(request.fd, buffer, sizeof buffer);
  if (length == 0)
    close_pipe(&child->pipes[which]);
  if (length <= 0)
    return false;
  if (which == ERRORS && child->errors.length > MOST_ERROR_BYTES)
    text_clear(&child->errors);
  text_append(which == OUTPUT ? &child->output : &child->errors, buffer, (size_t)length);
  return true;
}

static double in_seconds(struct timeval time) {
  return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static bool reap(Child *child, int flags) {
  int status = W_EXITCODE(NOT_STARTED, 0);
  struct rusage usage = {0};
  pid_t ended;
  do
    ended = wait4(child->id, &status, flags, &usage);
  while (ended < 0 && errno == EINTR);
  if (ended == 0)
    return false;
  child->running = false;
  child->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  child->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (child->signal != SIGKILL) /* it ended by itself, just in time */
    child->killed_by = STOP_NONE;
  child->usage = (Usage){.cpu_seconds = in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime),
                         .wall_seconds = wall_seconds() - child->started,
                         .peak_memory_bytes = (uint64_t)usage.ru_maxrss * 1024};
  for (int which = 0; which < PIPE_COUNT; which++) {
    while (drain(child, which))
      continue;
    close_pipe(&child->pipes[which]);
  }
  return true;
}

/* A limit on address space would be simpler, but threads and sanitizers reserve far more of that
 * than they use. */
static uint64_t resident_bytes(pid_t id) {
  char path[40], line[128];
  snprintf(path, sizeof path, "/proc/%ld/statm", (long)id);
  FILE *stream = fopen(path, "re");
  if (!stream)
    return 0;
  const char *pages = fgets(line, sizeof line, stream) ? strchr(line, ' ') : NULL;
  fclose(stream);
  return pages ? strtoull(pages, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}

static void enforce_limits(Child *child) {
  const Task *task = &child->task;
  if (child->killed_by || (task->function && child->output.length))
    return;
  if (task->time_limit > 0 && wall_seconds() - child->started > task->time_limit)
    child->killed_by = STOP_TIME;
  else if (task->memory_limit && resident_bytes(child->id) > task->memory_limit)
    child->killed_by = STOP_MEMORY;
  if (child->killed_by)
    kill(child->id, SIGKILL);
}

static bool has_ended(Child *child) {
  drain(child, OUTPUT);
  drain(child, ERRORS);
  if (reap(child, WNOHANG))
    return true;
  enforce_limits(child);
  return false;
}

/* Sleeps until a pipe has news, a tick passes or a signal arrives; false in the last case. */
static bool doze(const Child *children, size_t count) {
  struct pollfd requests[MOST_CHILDREN * PIPE_COUNT];
  nfds_t used = 0;
  struct timespec timeout = {.tv_nsec = TICK_MILLISECONDS * 1000000L};
  for (const Child *child = children; child < children + count; child++) {
    if (!child->running)
      continue;
    /* A process closes its pipes a moment before it can be reaped, and no event follows. */
    if (child->pipes[OUTPUT] < 0 && child->pipes[ERRORS] < 0)
      timeout.tv_nsec = 50000;
    for (int which = 0; which < PIPE_COUNT && used < LENGTH(requests); which++)
      requests[used++] = (struct pollfd){.fd = child->pipes[which], .events = POLLIN};
  }
  return ppoll(requests, used, &timeout, NULL) >= 0;
}

Child *child_wait(Child *children, size_t count, double seconds) {
  double deadline = wall_seconds() + seconds;
  do
    for (Child *child = children; child < children + count; child++)
      if (child->running && has_ended(child))
        return child;
  while (wall_seconds() < deadline && doze(children, count));
  return NULL;
}

bool child_run(Child *child, const Task *task, Error *error) {
  if (!child_start(child, task, error))
    return false;
  while (!child_wait(child, 1, INFINITY))
    continue;
  return true;
}

void child_describe_end(const Child *child, Text *description) {
  if (child->killed_by)
    text_printf(description, "killed for passing its %s limit",
                child->killed_by == STOP_TIME ? "time" : "memory");
  else if (child->signal)
    text_printf(description, "killed by signal %d (%s)", child->signal, strsignal(child->signal));
  else
    text_printf(description, "exited with code %d", child->exit_code);
  const char *errors = text_string(&child->errors);
  size_t end = child->errors.length;
  while (end && errors[end - 1] == '\n')
    end--;
  const char *newline = memrchr(errors, '\n', end);
  size_t start = newline ? (size_t)(newline - errors) + 1 : 0;
  if (end > start)
    text_printf(description, ": %.*s", (int)(end - start), errors + start);
}

void child_clear(Child *child) {
  if (child->running) {
    kill(child->id, SIGKILL);
    reap(child, 0);
  }
  text_free(&child->output);
  text_free(&child->errors);
  *child = (Child){0};
}
