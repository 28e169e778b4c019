/* Enclosures of the nodes of f and its gradient that hold at the candidates in a box, though not at
 * its other points. Propagation and shaving narrow them, and each starts from what the other found.
 */
#ifndef SEARCH_STEPS_CANDIDATES_H
#define SEARCH_STEPS_CANDIDATES_H

#include "search/worker.h"

/* Brings worker->at_candidates up to date with the box. False if it holds no candidate. */
bool candidates_refresh(Worker *worker);

#endif
