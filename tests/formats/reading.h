/* Reads problems for the tests of the readers, and evaluates them one node at a time. */
#ifndef FORMATS_READING_H
#define FORMATS_READING_H

#include "formats/minibex.h"
#include "support/scratch.h"
#include "support/testing.h"

static inline Problem *read_with(const char *text, const char *const *settings) {
  Error error;
  Problem *problem = minibex_read(text, strlen(text), "test", settings, &error);
  if (!problem)
    fail_at(__FILE__, __LINE__, "refused", error.message);
  return problem;
}

static inline Problem *read_text(const char *text) { return read_with(text, NULL); }

/* The message with which the text is refused. */
static inline const char *refusal_with(const char *text, const char *const *settings) {
  Error error;
  if (minibex_read(text, strlen(text), "test", settings, &error))
    fail_at(__FILE__, __LINE__, "accepted", text);
  assert_int_equal(error.code, CERTMIN_BAD_INPUT);
  return scratch_printf("%s", error.message);
}

static inline const char *refusal(const char *text) { return refusal_with(text, NULL); }

/* The function that is minimized, on a box. Empty where it is undefined. */
static inline Interval enclose_on(const Problem *problem, const Interval *box) {
  const Graph *graph = &problem->graph;
  Interval *values = calloc(graph->nodes.count, sizeof *values);
  require(values);
  for (NodeId id = 0; id < graph->nodes.count; id++) {
    const Node *node = graph_node(graph, id);
    unsigned flaws = 0;
    if (!node_arity(node))
      values[id] = node->constant ? node->value : box[node->a];
    else
      values[id] =
          interval_apply(node->op, values[node->a],
                         node->op == OP_POWI ? iv_point(node->b) : values[node->b], &flaws);
  }
  Interval value = values[problem->objective];
  free(values);
  return value;
}

/* At the point (2, 3, 4, ...). Frees the problem. */
static inline Interval enclose_at_counting_point(Problem *problem) {
  Interval *box = calloc(problem_dimension(problem), sizeof *box);
  require(box);
  for (size_t k = 0; k < problem_dimension(problem); k++)
    box[k] = iv_point((double)k + 2);
  Interval value = enclose_on(problem, box);
  free(box);
  problem_free(problem);
  return value;
}

static inline void assert_close(Interval value, double expected, const char *what) {
  double slack = 1e-12 * (1 + fabs(expected));
  if (!(fabs(value.lo - expected) <= slack && fabs(value.hi - expected) <= slack))
    fail_msg("%s is [%.17g, %.17g], not %.17g", what, value.lo, value.hi, expected);
}

static inline void assert_value(const char *text, double expected) {
  assert_close(enclose_at_counting_point(read_text(text)), expected, text);
}

/* A problem in x and y. */
static inline const char *objective(const char *expression) {
  return scratch_printf("variables x; y; minimize %s;", expression);
}

#endif
