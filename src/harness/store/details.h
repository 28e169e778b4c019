/* The parts of a run that take many rows: verdicts, the best point, minimizers and traces. */
#ifndef HARNESS_STORE_DETAILS_H
#define HARNESS_STORE_DETAILS_H

#include "harness/store/query.h"
#include "harness/store/record.h"

/* Within the transaction that added row `run` of the table of runs. */
bool details_add(sqlite3 *database, int64_t run, const Record *record, Error *error);

#endif
