/* One run in a child process. The child sends its result back, and only the parent writes to the
 * store, so a child may die at any moment without harm. */
#ifndef HARNESS_SWEEP_WORKER_H
#define HARNESS_SWEEP_WORKER_H

#include "harness/sweep/child.h"
#include "harness/sweep/plan.h"

/* `jobs` is how many runs share the machine. */
bool worker_start(Child *child, const Instance *instance, const Options *options, unsigned jobs,
                  Error *error);

/* What came of a run. It owns all that it points to. */
typedef struct {
  Result result;
  Verdict verdicts[CHECK_COUNT];
  Text cause; /* of a crash */
} Harvest;

/* Completes the record from a child that has ended. It then borrows from both `child` and
 * `harvest`. Call harvest_clear afterwards, even on failure. */
bool worker_collect(const Child *child, bool verified, Harvest *harvest, Record *record,
                    Error *error);
void harvest_clear(Harvest *harvest);

#endif
