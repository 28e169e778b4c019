/* The SQLite database of runs; schema_1.sql has its tables. Every change is one transaction, and
 * waits for other processes that use the file. A Store belongs to one thread of one process. */
#ifndef HARNESS_STORE_STORE_H
#define HARNESS_STORE_STORE_H

#include "harness/store/record.h"

typedef struct Store Store;

typedef enum {
  STORE_READ, /* the file must exist, and may be read-only */
  STORE_WRITE /* creates the file, or brings an older format up to date */
} StoreAccess;

/* A file that is not ours, or of a newer format, is refused untouched, as CERTMIN_BAD_INPUT. */
Store *store_open(const char *path, StoreAccess access, Error *error);
/* Accepts NULL. */
void store_close(Store *store);

/* For queries, through harness/store/query.h. Under STORE_READ, temporary tables are allowed. */
struct sqlite3 *store_database(Store *store);

/* Adds a run. If the store has it already, only the names are added, unless the new record is
 * further along in the order of Progress; it then replaces the old one. */
bool store_add(Store *store, const Record *record, Error *error);

/* How far a run has got, numbered as in the view run_progress. */
typedef enum {
  RUN_ABSENT,
  RUN_UNFINISHED, /* skipped or interrupted */
  RUN_CRASHED,
  RUN_FINISHED,
  RUN_CHECKED /* finished, with verdicts */
} Progress;

typedef struct {
  Progress progress;
  bool hit_limit, failed_check;
} Standing;

/* What store_recall would say of this record once it is stored. */
Standing record_standing(const Record *record);

/* Looks a run up by its identity, names and repeat. One that is there under other names only
 * gets these too. */
bool store_recall(Store *store, const Record *record, Standing *standing, Error *error);

/* A number that stands for the run in the next two functions. */
bool store_ticket(const Record *record, uint64_t *ticket, Error *error);
/* Tells other processes that this one is at work on a run. False if one of them is. A claim ends
 * with store_release, or with the process. */
bool store_claim(Store *store, uint64_t ticket);
void store_release(Store *store, uint64_t ticket);

/* Adds the runs of the database at `path` by the rule of store_add, and counts those that were new
 * or replaced another. */
bool store_merge(Store *store, const char *path, size_t *added, Error *error);

#endif
