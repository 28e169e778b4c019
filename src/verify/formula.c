#include "verify/formula.h"

bool formula_init(Formula *formula, const Problem *problem, Arena *arena) {
  size_t size = (size_t)problem->objective + 1;
  NodeId *steps = arena_array(arena, NodeId, size), *last_user = arena_array(arena, NodeId, size);
  if (arena->failed)
    return false;
  const Node *nodes = problem->graph.nodes.items;
  size_t first = size;
  last_user[problem->objective] = NO_NODE;
  for (NodeId id = problem->objective + 1; id--;) {
    if (!last_user[id]) /* node 0 uses nothing, so that can stand for no user */
      continue;
    steps[--first] = id;
    for (unsigned k = 0; k < op_arity(nodes[id].op); k++)
      if (!last_user[node_operand(&nodes[id], k)])
        last_user[node_operand(&nodes[id], k)] = id;
  }
  *formula = (Formula){.problem = problem,
                       .nodes = nodes,
                       .steps = steps + first,
                       .count = size - first,
                       .last_user = last_user};
  return true;
}
