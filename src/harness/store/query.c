#include "harness/store/query.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool sql_fail(sqlite3 *database, Error *error) {
  int code = sqlite3_errcode(database), cause = sqlite3_system_errno(database);
  if (code == SQLITE_NOMEM)
    return fail_memory(error);
  const char *file = sqlite3_db_filename(database, "main");
  bool has_cause = cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);
  bool damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
  return fail_with(error, damaged ? CERTMIN_BAD_INPUT : CERTMIN_SYSTEM, "%s: %s%s%s",
                   file && *file ? file : "database", sqlite3_errmsg(database),
                   has_cause ? ": " : "", has_cause ? strerror(cause) : "");
}

bool sql_execute(sqlite3 *database, const char *sql, Error *error) {
  return sqlite3_exec(database, sql, NULL, NULL, NULL) == SQLITE_OK || sql_fail(database, error);
}

static void check(Query *query, int code) {
  if (code == SQLITE_OK || query->failed)
    return;
  query->failed = true;
  sql_fail(query->database, &query->failure);
}

void query_begin(Query *query, sqlite3 *database, const char *sql) {
  *query = (Query){.database = database};
  check(query, sqlite3_prepare_v2(database, sql, -1, &query->statement, NULL));
}

void query_begin_named(Query *query, sqlite3 *database, const char *script, const char *name) {
  char heading[80];
  snprintf(heading, sizeof heading, "-- name: %s\n", name);
  const char *sql = strstr(script, heading);
  if (sql) {
    query_begin(query, database, sql);
    return;
  }
  *query = (Query){.database = database, .failed = true};
  error_set(&query->failure, CERTMIN_SYSTEM, "there is no SQL statement named %s", name);
}

bool query_end(Query *query, Error *error) {
  check(query, sqlite3_finalize(query->statement));
  query->statement = NULL;
  if (query->failed && error)
    *error = query->failure;
  return !query->failed;
}

void query_bind_integer(Query *query, int64_t value) {
  if (!query->failed)
    check(query, sqlite3_bind_int64(query->statement, ++query->bound, value));
}

void query_bind_real(Query *query, double value) {
  if (!query->failed)
    check(query, sqlite3_bind_double(query->statement, ++query->bound, value));
}

void query_bind_text(Query *query, const char *value) {
  if (!query->failed)
    check(query, sqlite3_bind_text(query->statement, ++query->bound, value, -1, SQLITE_STATIC));
}

void query_bind_bytes(Query *query, const char *bytes, size_t length) {
  if (query->failed)
    return;
  int index = ++query->bound;
  if (memchr(bytes, '\0', length))
    check(query, sqlite3_bind_blob64(query->statement, index, bytes, length, SQLITE_STATIC));
  else
    check(query,
          sqlite3_bind_text64(query->statement, index, bytes, length, SQLITE_STATIC, SQLITE_UTF8));
}

bool query_next(Query *query) {
  if (query->failed)
    return false;
  int code = sqlite3_step(query->statement);
  if (code == SQLITE_ROW)
    return true;
  check(query, code == SQLITE_DONE ? SQLITE_OK : code);
  sqlite3_reset(query->statement);
  query->bound = 0;
  return false;
}

void query_run(Query *query) {
  while (query_next(query))
    continue;
}

bool query_is_null(const Query *query, int column) {
  return sqlite3_column_type(query->statement, column) == SQLITE_NULL;
}

int64_t query_integer(const Query *query, int column) {
  return sqlite3_column_int64(query->statement, column);
}

double query_real(const Query *query, int column) {
  return query_is_null(query, column) ? NAN : sqlite3_column_double(query->statement, column);
}

const char *query_text(const Query *query, int column) {
  const unsigned char *text = sqlite3_column_text(query->statement, column);
  return text ? (const char *)text : "";
}
