/* Reverse-mode differentiation that adds the derivative to the graph, so that one kernel evaluates
 * f and its derivatives, and differentiating a derivative gives the Hessian.
 *
 * A derivative by some variable means nothing on a box where an operation above that variable has a
 * severe flaw. At a kink it encloses Clarke's generalized gradient. */
#ifndef EXPR_DERIVATIVE_H
#define EXPR_DERIVATIVE_H

#include "expr/walk.h"

typedef struct {
  uint32_t variable;
  NodeId node;
} Partial;

/* Zeroed at first; its owner calls differentiator_free. */
typedef struct {
  ARRAY(Partial) partials; /* the last result, in no order */
  ARRAY(NodeId) adjoints;
  Walk walk;
} Differentiator;

/* The derivatives of `root` by the variables from `first` to `last`, except those that are plainly
 * zero. Failure shows in the graph. */
void differentiate(Differentiator *differentiator, Graph *graph, NodeId root, uint32_t first,
                   uint32_t last);
void differentiator_free(Differentiator *differentiator);

#endif
