#include "base/embed.h"
#include "harness/store/format.h"
#include "harness/store/query.h"

#include <sys/stat.h>

EMBED(store_merge_sql, "src/harness/store/merge.sql");

static bool same_file(const Store *a, const Store *b) {
  struct stat first, second;
  return fstat(a->file, &first) == 0 && fstat(b->file, &second) == 0 &&
         first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool attach(Store *store, const Store *part, Error *error) {
  Query query;
  query_begin(&query, store->database, "ATTACH ? AS part");
  query_bind_text(&query, sqlite3_db_filename(part->database, "main"));
  query_run(&query);
  return query_end(&query, error);
}

static bool count_taken(Store *store, size_t *count, Error *error) {
  Query query;
  query_begin(&query, store->database, "SELECT count(*) FROM taken");
  if (query_next(&query))
    *count = (size_t)query_integer(&query, 0);
  return query_end(&query, error);
}

static bool copy_runs(Store *store, const Store *part, size_t *added, Error *error) {
  if (!attach(store, part, error))
    return false;
  bool ok = sql_execute(store->database, "BEGIN", error) &&
            sql_execute(store->database, store_merge_sql, error) &&
            count_taken(store, added, error);
  ok = store_finish(store, ok, error);
  sql_execute(store->database, "DETACH part", NULL);
  return ok;
}

bool store_merge(Store *store, const char *path, size_t *added, Error *error) {
  *added = 0;
  Store *part = store_open(path, STORE_READ, error);
  if (!part)
    return false;
  /* A pattern such as *.db names the target too, the second time that it is used. */
  Error cause;
  bool ok = same_file(store, part) || copy_runs(store, part, added, &cause) ||
            fail_with(error, cause.code, "cannot merge %s into %s", path, cause.message);
  store_close(part);
  return ok;
}
