/* Random problems as Minibex text. The caller frees `text`. */
#ifndef SUPPORT_RANDOM_PROBLEM_H
#define SUPPORT_RANDOM_PROBLEM_H

#include "base/text.h"
#include "support/random.h"

enum { MOST_RANDOM_VARIABLES = 12, MOST_PLANTED = 2 };

typedef struct {
  Text text;
  size_t dimension;
  /* Distinct points, each enclosed, that are global optimizers if f is defined at them. */
  size_t planted_count;
  Interval planted[MOST_PLANTED][MOST_RANDOM_VARIABLES];
} RandomProblem;

/* Any operations on a few variables, in any kind of box. */
RandomProblem random_expression(Random *random);
/* A sum of small terms over a chain, tree, cycle, band or independent blocks, in shuffled order,
 * and perhaps under a constant factor or a monotone function. */
RandomProblem random_sparse_sum(Random *random);
/* The same two kinds, made of terms that are never negative and vanish at the planted points. */
RandomProblem random_planted_expression(Random *random);
RandomProblem random_planted_sum(Random *random);

#endif
