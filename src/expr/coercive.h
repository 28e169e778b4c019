/* On an unbounded box a cross term such as x y has no lower bound, even where x^6 + y^2 outgrows
 * it, so no split ever discards the far boxes. The weighted AM-GM inequality trades each cross term
 * for a share of the highest even powers and a constant, which leaves one-variable polynomials. */
#ifndef EXPR_COERCIVE_H
#define EXPR_COERCIVE_H

#include "expr/graph.h"

/* `objective`, met with that lower bound if it is a sum that has one. The graph is normalized.
 * Failure shows in the graph. */
NodeId with_coercive_bound(Graph *graph, NodeId objective, size_t dimension);

#endif
