#include "search/steps/minorant.h"
#include "search/steps/steps.h"

static void *prepare(Worker *worker) { return minorant_new(worker); }

/* f(x) - f(c) lies in G (x - c), where G encloses the gradient on the box. By Lebourg's theorem
 * this holds across kinks too. */
static bool apply(Worker *worker, void *minorant) {
  worker_centre(worker);
  return !minorant_start(minorant, worker, &worker->centre) ||
         minorant_apply(minorant, worker, &worker->centre);
}

const Step mean_value_step = {.prepare = prepare,
                              .apply = apply,
                              .order = ORDER_GRADIENT,
                              .discarded = COUNTER_DISCARDED_MEAN_VALUE,
                              .narrowed = COUNTER_NARROWED_MEAN_VALUE};
