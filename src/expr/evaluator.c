#include "expr/evaluator.h"

#include <string.h>

void evaluator_init(Evaluator *evaluator, const Model *model, const Kernel *kernel, bool cached,
                    Arena *arena) {
  const Graph *graph = &model->graph;
  *evaluator = (Evaluator){.model = model,
                           .kernel = kernel,
                           .values = arena_array(arena, Interval, graph->nodes.count),
                           .flaw_list = arena_array(arena, Flaw, model->tapes[ORDER_VALUE].count),
                           .flaws_above = arena_array(arena, uint8_t, graph->nodes.count),
                           .scratch = arena_array(arena, Flaw, graph->nodes.count)};
  if (arena->failed)
    return;
  for (NodeId id = 0; id < graph->nodes.count; id++)
    if (graph_node(graph, id)->constant)
      evaluator->values[id] = graph_node(graph, id)->value;
  if (cached) {
    evaluator->value_cache = cache_new(model, ORDER_VALUE, arena);
    if (evaluator->value_cache && model->order > ORDER_VALUE)
      evaluator->derivative_cache = cache_new(model, model->order, arena);
  }
}

void evaluator_load(Evaluator *evaluator, const Interval *box) {
  memmove(evaluator_box(evaluator), box, evaluator->model->dimension * sizeof *box);
  evaluator->done = evaluator->flaws = 0;
  evaluator->flaw_count = 0;
  evaluator->flaws_traced = false;
}

static void run_tapes(Evaluator *evaluator, Order order) {
  for (; evaluator->done <= order; evaluator->done++) {
    const Tape *tape = &evaluator->model->tapes[evaluator->done];
    if (evaluator->done != ORDER_VALUE) {
      evaluator->kernel->run_box(tape->steps, tape->count, evaluator->values, evaluator->scratch);
      continue;
    }
    evaluator->flaw_count = evaluator->kernel->run_box(tape->steps, tape->count, evaluator->values,
                                                       evaluator->flaw_list);
    for (size_t i = 0; i < evaluator->flaw_count; i++)
      evaluator->flaws |= evaluator->flaw_list[i].flaws;
  }
}

void evaluator_reach(Evaluator *evaluator, Order order) {
  if (evaluator->done > order)
    return;
  if (!evaluator->value_cache) {
    run_tapes(evaluator, order);
    return;
  }
  Cache *cache = order == ORDER_VALUE ? evaluator->value_cache : evaluator->derivative_cache;
  order = order == ORDER_VALUE ? order : evaluator->model->order;
  if (cache && !evaluator->flaws &&
      cache_evaluate(cache, evaluator->kernel, evaluator->values, evaluator->scratch)) {
    evaluator->done = order + 1;
    return;
  }
  evaluator->done = 0;
  run_tapes(evaluator, order);
  if (cache && !evaluator->flaws)
    cache_store(cache, evaluator->values);
}

static void trace_flaws(Evaluator *evaluator) {
  const Model *model = evaluator->model;
  const Tape *tape = &model->tapes[ORDER_VALUE];
  uint8_t *above = evaluator->flaws_above;
  memset(above, 0, (size_t)model->objective + 1);
  for (size_t i = 0; i < evaluator->flaw_count; i++)
    above[evaluator->flaw_list[i].position] = (uint8_t)evaluator->flaw_list[i].flaws;
  for (const Instruction *step = tape->steps + tape->count; step-- > tape->steps;) {
    above[step->a] |= above[step->out];
    if (op_arity(step->op) == 2)
      above[step->b] |= above[step->out];
  }
  evaluator->flaws_traced = true;
}

unsigned evaluator_variable_flaws(Evaluator *evaluator, size_t variable) {
  if (!evaluator->flaws)
    return 0;
  if (!evaluator->flaws_traced)
    trace_flaws(evaluator);
  return evaluator->flaws_above[FIRST_VARIABLE + variable];
}

Interval evaluate(Evaluator *evaluator, const Interval *box) {
  evaluator_load(evaluator, box);
  evaluator_reach(evaluator, ORDER_VALUE);
  return evaluator_f(evaluator);
}
