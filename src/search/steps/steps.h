/* The techniques that narrow or discard a box, and the rounds in which they run.
 *
 * A technique is a file that defines a Step, and a row in steps.c. Its `apply` returns false to
 * discard the box, and narrows it through worker_narrow and worker_raise_lower. */
#ifndef SEARCH_STEPS_STEPS_H
#define SEARCH_STEPS_STEPS_H

#include "search/worker.h"

typedef struct {
  /* Optional. Returns the scratch memory that `apply` receives, from the worker's arena; or NULL if
   * the technique does not suit this model. */
  void *(*prepare)(Worker *worker);
  bool (*apply)(Worker *worker, void *scratch);
  Order order; /* the derivatives that it needs */
  bool costly; /* it rests for longer each time that it achieves nothing */
  Counter discarded, narrowed;
} Step;

Order steps_order(const Settings *settings);
/* Whether any technique beyond the printed tests is on. Those give boxes sides of their own. */
bool steps_reshape_boxes(const Settings *settings);
/* False if memory ran out. */
bool steps_prepare(Worker *worker);
/* Runs the techniques on the worker's box, again while they make progress. False if discarded. */
bool steps_apply(Worker *worker);

#endif
