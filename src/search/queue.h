/* Hands boxes to the threads of a search and takes theirs back, and decides when the search ends.
 */
#ifndef SEARCH_QUEUE_H
#define SEARCH_QUEUE_H

#include "search/worker.h"

void queue_lock(Search *search);
void queue_unlock(Search *search);

/* Lists the first children, before any other thread starts. */
void queue_open(Worker *first);
/* Lists the worker's children, and gives it the next box. False when the search is over. */
bool queue_take(Worker *worker);
/* Puts the worker's box with the finished ones. */
void queue_finish(Worker *worker);

/* The caller of these holds the lock, or is the only thread. */

/* Drops the listed boxes that the incumbent has overtaken. */
void queue_purge(Worker *worker);
/* The least lower bound of any box that is not discarded. */
double queue_lower(const Search *search);
void queue_trace_box(Search *search, const Interval *box, Counter fate);

#endif
