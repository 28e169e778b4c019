/* An order in which to minimize the variables out of a sum so that each has at most two neighbours
 * left when its turn comes. Such an order exists exactly if the graph of the terms has treewidth at
 * most two, and taking any variable of least degree finds it. */
#ifndef DECOMPOSE_ELIMINATION_H
#define DECOMPOSE_ELIMINATION_H

#include "base/arena.h"
#include "decompose/sum.h"

enum { MOST_WIDTH = 2, MOST_SCOPE = MOST_WIDTH + 1 };

/* One variable's turn. Buckets are numbered by their turns, and stand for their variables. */
typedef struct {
  uint32_t variable;          /* in the problem */
  unsigned width;             /* the neighbours left */
  uint32_t scope[MOST_SCOPE]; /* this bucket and then those, in order; the first is its parent */
  Term *terms;                /* those that no earlier variable is in */
  size_t term_count;
} Bucket;

typedef struct {
  Bucket *buckets;
  size_t count;
  unsigned width;
} Elimination;

/* For a connected part. No buckets if it is too wide, or one term or table would hold all of it.
 * They live in the arena, where failure shows. */
Elimination eliminate(const Problem *problem, Part part, Arena *arena);

#endif
