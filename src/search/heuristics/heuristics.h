/* When a worker looks for incumbents by other means than the centres of boxes. These only
 * propose points: each becomes an incumbent through an interval evaluation. Their effort follows
 * the count of evaluations, not the clock, so a one-thread run repeats. */
#ifndef SEARCH_HEURISTICS_HEURISTICS_H
#define SEARCH_HEURISTICS_HEURISTICS_H

#include "search/worker.h"

#include <gsl/gsl_rng.h>

/* Whether the problem is large enough for heuristics to pay before the first box. */
bool heuristics_start_early(const Search *search);
/* That early round. These two return false if memory ran out. */
bool heuristics_first(Worker *worker);
bool heuristics_prepare(Worker *worker);
/* Called for each box; now and then does a round. */
void heuristics_tick(Worker *worker);

/* The heuristics. They use worker->spare, and stop after about `effort` evaluations of f. */

/* Descends from `point` and leaves the end in it. `scratch` has room for another point. */
void local_search(Worker *worker, double *point, double *scratch, uint64_t effort);
/* Moves one coordinate of `point` at a time to the best of LANES random values, in `sweeps` passes
 * over the variables. */
void stochastic_search(Worker *worker, gsl_rng *random, double *point, unsigned sweeps);
double random_coordinate(gsl_rng *random, Interval side);
/* Searches at most `nodes` boxes as if the minimum were `lower`. False if it proves not to be. */
bool probe(Worker *worker, double lower, uint64_t nodes, double *scratch);

#endif
