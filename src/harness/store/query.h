/* A prepared SQL statement whose failure is sticky: bind, step and read freely, and test once, at
 * query_end. Parameters are bound in order, and text that is bound must outlive the next step. */
#ifndef HARNESS_STORE_QUERY_H
#define HARNESS_STORE_QUERY_H

#include "base/error.h"

#include <sqlite3.h>

typedef struct {
  sqlite3 *database;
  sqlite3_stmt *statement;
  int bound; /* parameters so far */
  bool failed;
  Error failure;
} Query;

/* Prepares the first statement of `sql`. Always pair it with query_end. */
void query_begin(Query *query, sqlite3 *database, const char *sql);
/* Prepares the statement that follows the line "-- name: NAME" in `script`. */
void query_begin_named(Query *query, sqlite3 *database, const char *script, const char *name);
bool query_end(Query *query, Error *error);

void query_bind_integer(Query *query, int64_t value);
/* NaN is NULL. */
void query_bind_real(Query *query, double value);
/* NULL is NULL. */
void query_bind_text(Query *query, const char *value);
/* As text, or as a blob if they hold a NUL. */
void query_bind_bytes(Query *query, const char *bytes, size_t length);

/* True if there is a row to read. After the last one, the query is ready to be bound again. */
bool query_next(Query *query);
/* Steps past every row. */
void query_run(Query *query);

/* Columns count from 0. NULL reads as 0, NaN and "". Text lasts until the next step. */
bool query_is_null(const Query *query, int column);
int64_t query_integer(const Query *query, int column);
double query_real(const Query *query, int column);
const char *query_text(const Query *query, int column);

/* Runs statements that take no parameters. */
bool sql_execute(sqlite3 *database, const char *sql, Error *error);
/* Describes the connection's latest failure, naming its file, and returns false. */
bool sql_fail(sqlite3 *database, Error *error);

#endif
