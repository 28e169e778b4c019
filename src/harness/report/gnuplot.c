#include "harness/report/gnuplot.h"

#include "base/arena.h"
#include "harness/sweep/child.h"

#include <unistd.h>

enum { MOST_WORKERS = 4, NOT_STARTED = 127, SECONDS_A_SCRIPT = 60 };

/* Starting gnuplot costs more than most graphs, so each worker takes many scripts. */
typedef struct {
  const char *folder;
  const char **argv;
} Batch;

static int run_batch(void *argument, int output) {
  const Batch *batch = argument;
  (void)output;
  if (chdir(batch->folder) != 0)
    return 1;
  execvp(batch->argv[0], (char *const *)batch->argv);
  return NOT_STARTED;
}

static size_t worker_count(size_t scripts) {
  long processors = sysconf(_SC_NPROCESSORS_ONLN);
  size_t workers = processors < 1 ? 1 : (size_t)processors;
  workers = workers < MOST_WORKERS ? workers : MOST_WORKERS;
  return workers < scripts ? workers : scripts;
}

/* Every `stride`th script. */
static bool start_worker(Child *worker, const char *folder, const char *const *scripts,
                         size_t count, size_t stride, Error *error) {
  Arena arena = {0};
  Batch batch = {.folder = folder, .argv = arena_array(&arena, const char *, count + 3)};
  if (!batch.argv)
    return fail_memory(error);
  size_t words = 0;
  batch.argv[words++] = "gnuplot";
  batch.argv[words++] = "--default-settings";
  for (size_t i = 0; i < count; i += stride)
    batch.argv[words++] = scripts[i];
  Task task = {
      .function = run_batch, .argument = &batch, .time_limit = SECONDS_A_SCRIPT * (double)words};
  bool started = child_start(worker, &task, error);
  arena_free(&arena);
  return started;
}

static bool await_worker(Child *workers, size_t count, bool *missing, Error *error) {
  Child *ended = NULL;
  while (!ended)
    ended = child_wait(workers, count, SECONDS_A_SCRIPT);
  *missing |= ended->exit_code == NOT_STARTED;
  if (ended->exit_code == 0 || ended->exit_code == NOT_STARTED)
    return true;
  Text description = {0};
  child_describe_end(ended, &description);
  error_set(error, CERTMIN_SYSTEM, "the tables are written, but gnuplot failed: %s",
            text_string(&description));
  text_free(&description);
  return false;
}

bool gnuplot_draw(const char *folder, const char *const *scripts, size_t count, bool *missing,
                  Error *error) {
  Child workers[MOST_WORKERS] = {0};
  size_t wanted = worker_count(count), started = 0;
  while (started < wanted &&
         start_worker(&workers[started], folder, scripts + started, count - started, wanted, error))
    started++;
  bool drawn = started == wanted;
  for (size_t i = 0; i < started; i++)
    drawn &= await_worker(workers, started, missing, error);
  for (size_t i = 0; i < started; i++)
    child_clear(&workers[i]);
  return drawn;
}
