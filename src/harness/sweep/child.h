/* Work in a child process, with limits, and with its time and memory accounted. A child is killed
 * when its parent dies, by whatever signal. Call these from a process that has one thread. */
#ifndef HARNESS_SWEEP_CHILD_H
#define HARNESS_SWEEP_CHILD_H

#include "base/text.h"
#include "harness/store/record.h"

#include <sys/types.h>

enum { MOST_CHILDREN = 480 }; /* two pipes each, within the usual limit of 1024 descriptors */

typedef struct {
  /* Either a program, looked for in PATH, with a NULL after its last argument... */
  const char *const *argv;
  /* ...or a function, which writes to the descriptor `output` and returns the exit code. Its
   * limits are lifted once it writes, since from then on it goes at the parent's pace. */
  int (*function)(void *argument, int output);
  void *argument;

  double time_limit;     /* seconds of wall time until it is killed; 0 for none */
  uint64_t memory_limit; /* resident bytes at which it is killed; 0 for none */
} Task;

/* A zeroed Child is idle. One that was started needs child_clear. */
typedef struct {
  bool running;
  /* Once it has ended: */
  int exit_code;  /* -1 if a signal ended it; 127 if the program could not be started */
  int signal;     /* or 0 */
  Stop killed_by; /* STOP_TIME or STOP_MEMORY if it passed a limit of its Task */
  Usage usage;
  Text output, errors; /* a program's standard output, or the function's; and standard error */

  /* Private. */
  pid_t id;
  int pipes[2];
  double started;
  Task task;
} Child;

bool child_start(Child *child, const Task *task, Error *error);
/* Collects output and enforces limits until one of the running processes ends, and returns it.
 * NULL if `seconds` pass first or a signal arrives. */
Child *child_wait(Child *children, size_t count, double seconds);
/* Starts a process and waits for its end. False only if there could be no process. */
bool child_run(Child *child, const Task *task, Error *error);
/* Appends how it ended, such as "killed by signal 11 (Segmentation fault)", and the last line that
 * it wrote on standard error. */
void child_describe_end(const Child *child, Text *description);
/* Kills it if it still runs, frees its output and leaves it idle. */
void child_clear(Child *child);

#endif
