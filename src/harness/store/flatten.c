/* From the database to flat rows. Options and counters are whatever the database holds, so runs of
 * other versions lose nothing. */
#include "base/embed.h"
#include "base/text.h"
#include "harness/store/geometry.h"
#include "harness/store/row.h"
#include "interval/decimal.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <string.h>

EMBED(store_flatten_sql, "src/harness/store/flatten.sql");

typedef struct {
  char *name;
  int source;   /* a column of the query */
  char *member; /* if that holds a JSON object; or NULL */
  Decimal number;
} Column;

typedef struct {
  Query query;
  ARRAY(Column) columns;
  Row row;
  Error *error;
} Flattener;

static bool has_column(const Flattener *flattener, const char *name) {
  for (size_t i = 0; i < flattener->columns.count; i++)
    if (strcmp(flattener->columns.items[i].name, name) == 0)
      return true;
  return false;
}

/* A counter goes by its bare name, as in the JSON result, unless an option has taken it. */
static bool add_column(Flattener *flattener, int source, const char *member) {
  const char *heading = sqlite3_column_name(flattener->query.statement, source);
  bool bare = member && strcmp(heading, "counters.*") == 0 && !has_column(flattener, member);
  Text name = {0};
  text_append(&name, heading, bare ? 0 : strcspn(heading, "*"));
  text_add(&name, member ? member : "");
  Column column = {.name = name.bytes, .source = source, .member = member ? strdup(member) : NULL};
  if (!name.failed && (!member || column.member) && array_push(&flattener->columns, column))
    return array_push(&flattener->row, (Cell){.name = column.name}) ||
           fail_memory(flattener->error);
  free(column.name);
  free(column.member);
  return fail_memory(flattener->error);
}

static bool add_columns(Flattener *flattener, int source) {
  const char *heading = sqlite3_column_name(flattener->query.statement, source);
  if (!strchr(heading, '*'))
    return add_column(flattener, source, NULL);
  Query members;
  query_begin_named(&members, flattener->query.database, store_flatten_sql, heading);
  bool ok = true;
  while (ok && query_next(&members))
    ok = add_column(flattener, source, query_text(&members, 0));
  return query_end(&members, flattener->error) && ok;
}

static void put_number(Column *column, Cell *cell, double value) {
  if (strcmp(column->name, "f_lower") == 0)
    column->number = decimal_format(value, DBL_DECIMAL_DIG, ROUND_DOWN);
  else if (strcmp(column->name, "f_upper") == 0)
    column->number = decimal_format(value, DBL_DECIMAL_DIG, ROUND_UP);
  else if (strstr(column->name, "_seconds"))
    snprintf(column->number.text, sizeof column->number.text, "%.6f", value);
  else if (value == floor(value) && fabs(value) < 1e19) /* a count, with no exponent */
    snprintf(column->number.text, sizeof column->number.text, "%.0f", value);
  else
    column->number = decimal_shortest(value);
  cell->text = column->number.text;
  cell->is_json = isfinite(value);
}

static bool is_truth_value(const char *name) {
  static const char *const names[] = {"maximize", "assumes_interior", "coarse", "verified"};
  for (size_t i = 0; i < LENGTH(names); i++)
    if (strcmp(name, names[i]) == 0)
      return true;
  return false;
}

static void put_column(const Query *query, Column *column, Cell *cell) {
  int type = sqlite3_column_type(query->statement, column->source);
  cell->is_json = type == SQLITE_INTEGER;
  if (type == SQLITE_FLOAT)
    put_number(column, cell, query_real(query, column->source));
  else if (type == SQLITE_INTEGER && is_truth_value(column->name))
    cell->text = query_integer(query, column->source) ? "true" : "false";
  else if (type != SQLITE_NULL)
    cell->text = query_text(query, column->source);
}

static void put_member(const cJSON *object, Column *column, Cell *cell) {
  const cJSON *member = cJSON_GetObjectItemCaseSensitive(object, column->member);
  if (cJSON_IsNumber(member))
    put_number(column, cell, member->valuedouble);
  else
    cell->text = cJSON_GetStringValue(member);
}

/* The cells borrow from `objects`, which gets the parsed value of each column of the query. */
static bool fill_row(Flattener *flattener, cJSON *objects) {
  cJSON *object = NULL;
  for (size_t i = 0; i < flattener->columns.count; i++) {
    Column *column = &flattener->columns.items[i];
    Cell *cell = &flattener->row.items[i];
    *cell = (Cell){.name = column->name};
    if (!column->member) {
      put_column(&flattener->query, column, cell);
      continue;
    }
    if (!object || column->source != column[-1].source) {
      object = cJSON_Parse(query_text(&flattener->query, column->source));
      if (!cJSON_AddItemToArray(objects, object))
        return fail_with(flattener->error, CERTMIN_BAD_INPUT, "run %s has a damaged %s",
                         query_text(&flattener->query, 0), column->name);
    }
    put_member(object, column, cell);
  }
  return true;
}

static bool visit_row(Flattener *flattener, Geometry *geometry, RowVisitor visit, void *user) {
  cJSON *objects = cJSON_CreateArray();
  bool ok = objects ? fill_row(flattener, objects) : fail_memory(flattener->error);
  if (ok && geometry) {
    ok = geometry_read(geometry, query_integer(&flattener->query, 0), flattener->error);
    for (size_t part = 0; part < GEOMETRY_PARTS; part++)
      flattener->row.items[flattener->columns.count + part].text = geometry->parts[part];
  }
  ok = ok && visit(&flattener->row, user, flattener->error);
  cJSON_Delete(objects);
  return ok;
}

static bool lay_out(Flattener *flattener, bool in_full) {
  for (int source = 1; source < sqlite3_column_count(flattener->query.statement); source++)
    if (!add_columns(flattener, source))
      return false;
  for (size_t part = 0; in_full && part < GEOMETRY_PARTS; part++)
    if (!array_push(&flattener->row, (Cell){.name = geometry_names[part], .is_json = true}))
      return fail_memory(flattener->error);
  return true;
}

bool rows_of_store(Store *store, bool in_full, RowVisitor header, RowVisitor visit, void *user,
                   Error *error) {
  sqlite3 *database = store_database(store);
  /* One transaction, so that a sweep at work cannot add a column after the header. */
  if (!sql_execute(database, "BEGIN", error))
    return false;
  Flattener flattener = {.error = error};
  Geometry geometry;
  geometry_begin(&geometry, database);
  query_begin_named(&flattener.query, database, store_flatten_sql, "rows");
  bool ok = lay_out(&flattener, in_full) && (!header || header(&flattener.row, user, error));
  while (ok && query_next(&flattener.query))
    ok = visit_row(&flattener, in_full ? &geometry : NULL, visit, user);
  ok = query_end(&flattener.query, error) && ok;
  ok = geometry_end(&geometry, error) && ok;
  sql_execute(database, "ROLLBACK", NULL);
  for (size_t i = 0; i < flattener.columns.count; i++) {
    free(flattener.columns.items[i].name);
    free(flattener.columns.items[i].member);
  }
  free(flattener.columns.items);
  free(flattener.row.items);
  return ok;
}
