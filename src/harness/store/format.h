/* Opens a database file in the current format, and recognizes those that must be left alone. */
#ifndef HARNESS_STORE_FORMAT_H
#define HARNESS_STORE_FORMAT_H

#include "harness/store/store.h"

/* steps[k] is the SQL that turns format k into format k + 1. Format 0 is an empty file. */
typedef struct {
  const char *const *steps;
  unsigned current;
} Formats;

struct Store {
  struct sqlite3 *database;
  int file;   /* the same file, for store_claim */
  char *copy; /* the temporary file that is open in place of an older one, or NULL */
};

/* store_open, which is this with the released formats. */
Store *store_open_as(const char *path, StoreAccess access, Formats formats, Error *error);

/* Commits the open transaction if `succeeded`, and otherwise, or if that fails, rolls it back. */
bool store_finish(Store *store, bool succeeded, Error *error);

#endif
