#include "interval/scalar.h"
#include "search/steps/minorant.h"
#include "search/steps/steps.h"

static void *prepare(Worker *worker) { return minorant_new(worker); }

/* With r the reach of each variable, 2 |d_i d_j| <= d_i^2 r_j / r_i + d_j^2 r_i / r_j. That moves
 * the entries off the diagonal onto it. */
static double least_curvature(Worker *worker, const Minorant *minorant, size_t i) {
  const Model *model = worker->model;
  double pull = 0, reach = iv_magnitude(minorant->offsets[i]);
  for (size_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++) {
    Partial entry = model->entries[k];
    double size = iv_magnitude(worker->whole.values[entry.node]);
    if (size > 0 && minorant_can_curve(worker, entry.variable))
      pull = add_up(pull, mul_up(size, iv_magnitude(minorant->offsets[entry.variable])));
  }
  double curvature = evaluator_curvature(&worker->whole, i).lo;
  if (pull == 0)
    return curvature;
  return reach < INFINITY ? add_down(curvature, -div_up(pull, reach)) : -INFINITY;
}

/* Taylor's theorem in the smooth variables, with the Hessian on the box as its remainder. The
 * others then move by the mean-value form. */
static bool apply(Worker *worker, void *scratch) {
  Minorant *minorant = scratch;
  worker_centre(worker);
  if (!minorant_start(minorant, worker, &worker->centre))
    return true;
  worker_enclose(worker, ORDER_HESSIAN);
  worker_slopes_at(worker, &worker->centre);
  for (size_t i = 0; i < worker->dimension; i++) {
    if (minorant_can_curve(worker, i)) {
      minorant->slopes[i] = evaluator_slope(&worker->centre, i);
      minorant->curvatures[i] = least_curvature(worker, minorant, i);
    }
  }
  return minorant_apply(minorant, worker, &worker->centre);
}

const Step second_order_step = {.prepare = prepare,
                                .apply = apply,
                                .order = ORDER_HESSIAN,
                                .costly = true,
                                .discarded = COUNTER_DISCARDED_SECOND_ORDER,
                                .narrowed = COUNTER_NARROWED_SECOND_ORDER};
