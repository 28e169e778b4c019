/* Builders that drop zeros and ones and gather constant factors. A product with zero forgets where
 * its other factor is undefined, so these suit only expressions whose domain is known otherwise. */
#ifndef EXPR_ALGEBRA_H
#define EXPR_ALGEBRA_H

#include "expr/graph.h"

NodeId plus(Graph *graph, NodeId a, NodeId b);
NodeId times(Graph *graph, NodeId a, NodeId b);
NodeId scaled(Graph *graph, double factor, NodeId a);
NodeId over(Graph *graph, NodeId a, NodeId b);

/* Returns the rest of `id`, and sets `*coefficient` to its outermost constant factor or NODE_ONE.
 * A constant is itself times NODE_ONE. */
NodeId split_coefficient(Graph *graph, NodeId id, NodeId *coefficient);
/* Returns the base of a whole power, and sets `*degree`, which is 1 for anything else. */
NodeId split_power(const Graph *graph, NodeId id, uint32_t *degree);
/* Joins `count` >= 1 nodes with `op` in a balanced tree, keeping their order. Overwrites them. */
NodeId balanced(Graph *graph, Op op, NodeId *nodes, size_t count);

#endif
