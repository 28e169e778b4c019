#include "search/steps/convex.h"
#include "search/steps/minorant.h"
#include "search/steps/steps.h"

typedef struct {
  Convex *convex;
  Minorant *minorant;
  Interval *confined;
} Scratch;

static void *prepare(Worker *worker) {
  Scratch *scratch = arena_array(&worker->arena, Scratch, 1);
  if (scratch)
    *scratch = (Scratch){convex_new(worker), minorant_new(worker),
                         arena_array(&worker->arena, Interval, worker->dimension)};
  return scratch && scratch->convex ? scratch : NULL;
}

/* A candidate is no higher than the feasible point that differs from it in the moving variables. */
static bool confine(Worker *worker, Scratch *scratch) {
  memcpy(scratch->confined, evaluator_box(&worker->whole), worker->dimension * sizeof(Interval));
  convex_confine(scratch->convex, worker, scratch->confined);
  for (size_t i = 0; i < worker->dimension; i++)
    if (!worker_narrow(worker, i, scratch->confined[i]))
      return false;
  return true;
}

/* Where f is strongly convex, it lies above its tangent plane plus a parabola at any point. At the
 * box's own minimizer that bound is exact, and leaves only a speck of the box. */
static bool apply(Worker *worker, void *memory) {
  Convex *convex = ((Scratch *)memory)->convex;
  Minorant *minorant = ((Scratch *)memory)->minorant;
  bool any = false;
  worker_enclose(worker, ORDER_DIAGONAL);
  for (size_t i = 0; i < worker->dimension; i++) {
    any |= convex->moving[i] = minorant_can_curve(worker, i);
    convex->point[i] = iv_centre(worker->box[i]);
    if (convex->moving[i] && !(evaluator_curvature(&worker->whole, i).lo > 0))
      return true;
  }
  worker_enclose(worker, ORDER_HESSIAN);
  if (!any || !convex_prove(convex, &worker->whole))
    return true;
  convex_descend(convex, worker, worker->box);
  if (!minorant_start(minorant, worker, &convex->at_point))
    return true;
  for (size_t i = 0; i < worker->dimension; i++) {
    if (convex->moving[i]) {
      minorant->slopes[i] = evaluator_slope(&convex->at_point, i);
      minorant->curvatures[i] = convex->curvatures[i];
    }
  }
  return minorant_apply(minorant, worker, &convex->at_point) && confine(worker, memory);
}

const Step convexity_step = {.prepare = prepare,
                             .apply = apply,
                             .order = ORDER_HESSIAN,
                             .costly = true,
                             .discarded = COUNTER_DISCARDED_CONVEXITY,
                             .narrowed = COUNTER_NARROWED_CONVEXITY};
