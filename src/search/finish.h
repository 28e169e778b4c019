/* When a box needs no more splitting: the first half of the paper's step 5. */
#ifndef SEARCH_FINISH_H
#define SEARCH_FINISH_H

#include "search/worker.h"

/* Whether every side is within eps-x, or as narrow as it can be made. */
bool box_is_small(const Model *model, const Settings *settings, const Interval *box);
/* Whether the worker's box meets the tolerances, or is as near to them as doubles can come. Its
 * centre has been evaluated. */
bool box_is_finished(Worker *worker);
void finish_box(Worker *worker);

#endif
