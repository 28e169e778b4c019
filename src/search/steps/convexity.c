/* Where f is convex on a box, it lies above its tangent plane at any point. At the box's own
 * minimizer that bound is exact. Convexity is proved from the Hessian, or else by composition. */
#include "expr/curvature.h"
#include "search/steps/convex.h"
#include "search/steps/minorant.h"
#include "search/steps/steps.h"
#include "search/steps/unique.h"

typedef struct {
  Convex *convex;
  Minorant *minorant;
  Uniqueness *prover; /* made when it is first needed */
  Interval *confined;
  uint8_t *traits;
} Scratch;

static void *prepare(Worker *worker) {
  Arena *arena = &worker->arena;
  Scratch *scratch = arena_array(arena, Scratch, 1);
  if (scratch)
    *scratch = (Scratch){.convex = convex_new(worker),
                         .minorant = minorant_new(worker),
                         .confined = arena_array(arena, Interval, worker->dimension),
                         .traits = arena_array(arena, uint8_t, worker->model->objective + 1)};
  return scratch && scratch->convex ? scratch : NULL;
}

static bool narrow_to(Worker *worker, const Interval *box) {
  for (size_t i = 0; i < worker->dimension; i++)
    if (!worker_narrow(worker, i, box[i]))
      return false;
  return true;
}

static bool hessian_is_definite(Worker *worker, Convex *convex) {
  bool any = false;
  worker_enclose(worker, ORDER_DIAGONAL);
  for (size_t i = 0; i < worker->dimension; i++) {
    any |= convex->moving[i] = minorant_can_curve(worker, i);
    if (convex->moving[i] && !(evaluator_curvature(&worker->whole, i).lo > 0))
      return false;
  }
  worker_enclose(worker, ORDER_HESSIAN);
  return any && convex_prove(convex, &worker->whole);
}

static void descend(Worker *worker, Convex *convex) {
  bool known = worker_incumbent(worker, convex->point) < INFINITY;
  for (size_t i = 0; known && i < worker->dimension; i++)
    known = iv_contains(worker->box[i], convex->point[i]);
  for (size_t i = 0; !known && i < worker->dimension; i++)
    convex->point[i] = iv_centre(worker->box[i]);
  convex_descend(convex, worker, worker->box);
}

/* Strong convexity adds a parabola to the plane. And a candidate is no higher than the feasible
 * point that differs from it only in the moving variables, which leaves a speck of the box. */
static bool close_strongly_convex(Worker *worker, Scratch *scratch) {
  Convex *convex = scratch->convex;
  Minorant *minorant = scratch->minorant;
  descend(worker, convex);
  if (!minorant_start(minorant, worker, &convex->at_point))
    return true;
  for (size_t i = 0; i < worker->dimension; i++) {
    if (convex->moving[i]) {
      minorant->slopes[i] = evaluator_slope(&convex->at_point, i);
      minorant->curvatures[i] = convex->curvatures[i];
    }
  }
  if (!minorant_apply(minorant, worker, &convex->at_point))
    return false;
  memcpy(scratch->confined, evaluator_box(&worker->whole), worker->dimension * sizeof(Interval));
  convex_confine(convex, worker, scratch->confined);
  return narrow_to(worker, scratch->confined);
}

/* A strict local minimizer of a convex function is its only minimizer. */
static bool isolate_minimizer(Worker *worker, Scratch *scratch) {
  if (!scratch->prover)
    scratch->prover = uniqueness_new(worker);
  memcpy(scratch->confined, evaluator_box(&scratch->convex->at_point),
         worker->dimension * sizeof(Interval));
  bool inside = scratch->prover && prove_unique(scratch->prover, scratch->confined);
  for (size_t i = 0; inside && i < worker->dimension; i++)
    inside = iv_inside(scratch->confined[i], evaluator_box(&worker->whole)[i]);
  return !inside || narrow_to(worker, scratch->confined);
}

/* Where f is Lipschitz round a point, the enclosure of its gradient holds a subgradient. */
static bool close_convex(Worker *worker, Scratch *scratch) {
  Convex *convex = scratch->convex;
  Minorant *minorant = scratch->minorant;
  const Evaluator *at = &convex->at_point;
  for (size_t i = 0; i < worker->dimension; i++)
    convex->moving[i] = side_is_splittable(worker->model->bounds[i], worker->box[i]);
  descend(worker, convex);
  if (at->flaws & FLAW_SEVERE || !iv_is_bounded(evaluator_f(at)))
    return true;
  for (size_t i = 0; i < worker->dimension; i++) {
    minorant->offsets[i] = offset_from(worker->box[i], evaluator_box(at)[i]);
    minorant->slopes[i] = evaluator_slope(at, i);
    minorant->curvatures[i] = 0;
  }
  return minorant_apply(minorant, worker, at) && isolate_minimizer(worker, scratch);
}

static bool apply(Worker *worker, void *memory) {
  Scratch *scratch = memory;
  if (hessian_is_definite(worker, scratch->convex) && !close_strongly_convex(worker, scratch))
    return false;
  if (worker->narrowed)
    return true;
  return !is_convex_by_composition(&worker->whole, scratch->traits) ||
         close_convex(worker, scratch);
}

const Step convexity_step = {.prepare = prepare,
                             .apply = apply,
                             .order = ORDER_HESSIAN,
                             .costly = true,
                             .discarded = COUNTER_DISCARDED_CONVEXITY,
                             .narrowed = COUNTER_NARROWED_CONVEXITY};
