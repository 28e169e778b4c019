/* Part of a graph as a program for a kernel. The position of a value is its NodeId. Instructions
 * are ordered by depth and operation, so that terms of one shape run side by side in lanes. */
#ifndef EXPR_TAPE_H
#define EXPR_TAPE_H

#include "base/arena.h"
#include "expr/graph.h"
#include "interval/kernel.h"

typedef struct {
  Instruction *steps; /* in the arena that it was compiled into */
  size_t count;
} Tape;

/* The operations beneath `roots`. The caller sets the values of constants and variables. `known` is
 * NULL, or has an entry a node: nodes marked in it are left out, and the new ones are marked.
 * Failure shows in the arena. */
Tape tape_compile(const Graph *graph, const NodeId *roots, size_t root_count, bool *known,
                  Arena *arena);

static inline Instruction instruction_for(const Graph *graph, NodeId id) {
  const Node *node = graph_node(graph, id);
  return (Instruction){.op = node->op, .group = 1, .out = id, .a = node->a, .b = node->b};
}

#endif
