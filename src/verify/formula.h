/* The nodes that an objective depends on, those beneath folded constants too, in the order of
 * evaluation. Borrows the problem; the list lives in the caller's arena. */
#ifndef VERIFY_FORMULA_H
#define VERIFY_FORMULA_H

#include "base/arena.h"
#include "expr/problem.h"

typedef struct {
  const Problem *problem;
  const Node *nodes; /* the whole graph's, by NodeId */
  NodeId *steps;     /* the last is the objective */
  size_t count;
  NodeId *last_user; /* by NodeId: after this step the value is not needed again */
} Formula;

bool formula_init(Formula *formula, const Problem *problem, Arena *arena);

#endif
