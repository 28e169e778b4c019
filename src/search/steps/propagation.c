/* HC4: a condition on the result of a tape, pushed back through it to the variables. Each reverse
 * operation keeps every point that can meet the condition, and candidates meet it. */
#include "interval/reverse.h"
#include "search/steps/candidates.h"
#include "search/steps/steps.h"

/* The scratch marks the nodes that have narrowed. It is all false between calls. */
static void *prepare(Worker *worker) {
  return arena_array(&worker->arena, bool, worker->model->first_order_nodes);
}

static bool impose(Worker *worker, bool *narrowed, NodeId id, Interval allowed) {
  Interval *value = &worker->at_candidates[id];
  narrowed[id] |= !iv_inside(*value, allowed);
  *value = iv_meet(*value, allowed);
  return !iv_is_empty(*value);
}

static bool run_backwards(Worker *worker, bool *narrowed, Order order) {
  const Tape *tape = &worker->model->tapes[order];
  const Interval *values = worker->at_candidates;
  for (const Instruction *step = tape->steps + tape->count; step-- > tape->steps;) {
    if (!narrowed[step->out])
      continue;
    bool binary = op_arity(step->op) == 2;
    Interval a = values[step->a], b = binary ? values[step->b] : iv_point(step->b);
    if (!interval_reverse(step->op, values[step->out], &a, &b) ||
        !impose(worker, narrowed, step->a, a) || (binary && !impose(worker, narrowed, step->b, b)))
      return false;
  }
  return true;
}

static bool reach_variables(Worker *worker, bool *narrowed) {
  if (!run_backwards(worker, narrowed, ORDER_VALUE))
    return false;
  for (size_t i = 0; i < worker->dimension; i++)
    if (narrowed[FIRST_VARIABLE + i] &&
        !worker_narrow(worker, i, worker->at_candidates[FIRST_VARIABLE + i]))
      return false;
  return true;
}

static bool clear_marks(const Worker *worker, bool *narrowed, bool kept) {
  memset(narrowed, 0, worker->model->first_order_nodes * sizeof *narrowed);
  return kept;
}

/* At a candidate f is defined, and at most the cutoff. */
static bool propagate_cutoff(Worker *worker, void *scratch) {
  bool *narrowed = scratch;
  if (!candidates_refresh(worker))
    return false;
  for (size_t i = 0; i < worker->whole.flaw_count; i++)
    if (worker->whole.flaw_list[i].flaws & FLAW_PARTIAL)
      narrowed[worker->whole.flaw_list[i].position] = true;
  Interval allowed = {-INFINITY, worker_cutoff(worker)};
  return clear_marks(worker, narrowed,
                     impose(worker, narrowed, worker->model->objective, allowed) &&
                         reach_variables(worker, narrowed));
}

/* At a candidate, each variable in which f is smooth meets its slope condition. */
static bool propagate_slopes(Worker *worker, void *scratch) {
  bool *narrowed = scratch, kept = candidates_refresh(worker);
  for (size_t i = 0; kept && i < worker->dimension; i++)
    kept = evaluator_variable_flaws(&worker->whole, i) ||
           impose(worker, narrowed, worker->model->gradient[i],
                  slope_condition(worker, i, worker->box[i]));
  return clear_marks(worker, narrowed,
                     kept && run_backwards(worker, narrowed, ORDER_GRADIENT) &&
                         reach_variables(worker, narrowed));
}

const Step propagation_step = {.prepare = prepare,
                               .apply = propagate_cutoff,
                               .order = ORDER_GRADIENT,
                               .costly = true,
                               .discarded = COUNTER_DISCARDED_PROPAGATION,
                               .narrowed = COUNTER_NARROWED_PROPAGATION};

const Step stationarity_step = {.prepare = prepare,
                                .apply = propagate_slopes,
                                .order = ORDER_GRADIENT,
                                .costly = true,
                                .discarded = COUNTER_DISCARDED_STATIONARITY,
                                .narrowed = COUNTER_NARROWED_STATIONARITY};
