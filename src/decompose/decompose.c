#include "decompose/decompose.h"

enum { MOST_NESTING = 6 };

bool shape_of(const Problem *problem, NodeId root, Shape *shape) {
  *shape = (Shape){0};
  if (!sum_of(&problem->graph, root, &shape->sum))
    return false;
  shape->partition = partition_of(problem, &shape->sum, &shape->arena);
  if (shape->partition.count == 1)
    shape->elimination = eliminate(problem, shape->partition.parts[0], &shape->arena);
  return !shape->arena.failed;
}

void shape_free(Shape *shape) {
  free(shape->sum.terms.items);
  arena_free(&shape->arena);
}

Job job_within(const Job *job) {
  Job inner = {.settings = job->settings,
               .kernel = job->kernel,
               .control = job->control,
               .lower = -INFINITY,
               .assumed = INFINITY,
               .rest = IV_ENTIRE,
               .depth = job->depth + 1};
  inner.settings.trace = false;
  return inner;
}

void adopt_attempt(Result *result, Result *attempt) {
  Result kept = *result;
  *result = *attempt;
  *attempt = (Result){.counters = result->counters, .cpu_seconds = result->cpu_seconds};
  result->counters = kept.counters;
  result->cpu_seconds = kept.cpu_seconds;
  result->trace_points = kept.trace_points;
  result->trace_boxes = kept.trace_boxes;
}

void absorb_attempt(Result *result, Result *attempt) {
  counters_merge(&result->counters, &attempt->counters);
  result->cpu_seconds += attempt->cpu_seconds;
  result_clear(attempt);
}

static bool solve_shape(const Problem *problem, const Shape *shape, const Job *job,
                        Result *result) {
  if (shape->partition.count > 1)
    return solve_blocks(problem, shape, job, result);
  if (shape->partition.count == 1)
    result->structure = (Structure){1, shape->partition.parts[0].dimension, 0, 0};
  if (shape->elimination.count)
    return solve_narrow(problem, shape, job, result);
  if (shape->sum.terms.count == 1 && result->structure.largest_block > 1)
    return solve_outer(problem, job, result);
  return branch_and_bound(problem, job, result);
}

bool decompose(const Problem *problem, const Job *job, Result *result) {
  /* Blocks inside monotone functions inside blocks could nest as deep as the expression. */
  if (problem_dimension(problem) == 1 || job->depth > MOST_NESTING) {
    result->structure = (Structure){1, problem_dimension(problem), 0, 0};
    return branch_and_bound(problem, job, result);
  }
  Shape shape;
  bool ok =
      shape_of(problem, problem->objective, &shape) && solve_shape(problem, &shape, job, result);
  shape_free(&shape);
  return ok;
}
