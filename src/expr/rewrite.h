/* Builds sums, products and functions in forms that overestimate less. Every rule keeps both the
 * value and the domain. Where neither of two forms is always the tighter, OP_MEET keeps both. */
#ifndef EXPR_REWRITE_H
#define EXPR_REWRITE_H

#include "expr/graph.h"

typedef struct {
  NodeId node;
  bool negated;
  /* Filled in by the builders: the operand is coefficient * base^degree, and its variables lie
   * from first to last. */
  NodeId coefficient, base;
  uint32_t degree, first, last;
} Operand;

typedef ARRAY(Operand) Operands;

/* The owner frees `nodes.items`. Failure shows in the graph. */
typedef struct {
  Graph *graph;
  bool enabled; /* if not, build_sum only orders and balances */
  ARRAY(NodeId) nodes;
} Rewriter;

/* Collects like terms, and adds the Horner form of a polynomial in any one subexpression, or the
 * completed square of a quadratic. Reorders the operands, of which there is at least one. */
NodeId build_sum(Rewriter *rewriter, Operands *terms);
/* Collects equal factors into powers, and u ln u into one operation, which is bounded near 0. */
NodeId build_product(Rewriter *rewriter, Operands *factors);
/* As graph_like, but without an abs that changes nothing, and with powers joined or
 * taken out of a divisor. */
NodeId build_function(Graph *graph, Node model, NodeId a, NodeId b);

#endif
