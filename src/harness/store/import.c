/* Flat rows from a file: a database, or what `export` made of one. */
#include "formats/encoding.h"
#include "harness/escape.h"
#include "harness/load.h"
#include "harness/store/row.h"
#include "interval/decimal.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  const char *path;
  RowVisitor visit;
  void *user;
  Error *error;
} Reader;

/* Unquotes the cell at *cursor in place, moves past it, and returns the character that ended it. */
static char cut_cell(char **cursor, char separator) {
  char *from = *cursor, *to = *cursor;
  for (bool quoted = false; *from && (quoted || (*from != separator && *from != '\n')); from++) {
    if (*from != '"')
      *to++ = *from;
    else if (quoted && from[1] == '"')
      *to++ = *from++;
    else
      quoted = !quoted;
  }
  char end = *from;
  *to = '\0';
  *cursor = from + (end != '\0');
  return end;
}

static bool read_csv_header(const Reader *reader, char **cursor, char separator, Row *row) {
  do
    if (!array_push(row, (Cell){.name = *cursor}))
      return fail_memory(reader->error);
  while (cut_cell(cursor, separator) == separator);
  return true;
}

static bool read_csv_row(const Reader *reader, char **cursor, char separator, Row *row,
                         size_t number) {
  for (size_t i = 0; i < row->count; i++) {
    const char *cell = *cursor;
    if ((cut_cell(cursor, separator) == separator) != (i + 1 < row->count))
      return fail_with(reader->error, CERTMIN_BAD_INPUT,
                       "%s is not an export: row %zu does not have the header's %zu cells",
                       reader->path, number, row->count);
    row->items[i].text = csv_unguard(cell);
  }
  return reader->visit(row, reader->user, reader->error);
}

static bool read_csv(const Reader *reader, char *cursor) {
  char separator = cursor[strcspn(cursor, ",;\t\n")];
  if (separator != ';' && separator != '\t')
    separator = ',';
  Row row = {0};
  bool ok = read_csv_header(reader, &cursor, separator, &row);
  for (size_t number = 2; ok && *(cursor += strspn(cursor, "\n")); number++)
    ok = read_csv_row(reader, &cursor, separator, &row, number);
  free(row.items);
  return ok;
}

static bool read_json_row(const Reader *reader, const cJSON *object) {
  if (!cJSON_IsObject(object))
    return fail_with(reader->error, CERTMIN_BAD_INPUT, "%s is not an export: a row is no object",
                     reader->path);
  Decimal *numbers = calloc((size_t)cJSON_GetArraySize(object) + 1, sizeof *numbers);
  Row row = {0};
  bool ok = numbers != NULL;
  for (const cJSON *member = object->child; ok && member; member = member->next) {
    Cell cell = {.name = member->string, .text = cJSON_GetStringValue(member)};
    if (cJSON_IsNumber(member)) {
      snprintf(numbers[row.count].text, sizeof numbers->text, "%.17g", member->valuedouble);
      cell.text = numbers[row.count].text;
    }
    ok = array_push(&row, cell);
  }
  ok = ok ? reader->visit(&row, reader->user, reader->error) : fail_memory(reader->error);
  free(row.items);
  free(numbers);
  return ok;
}

static bool read_json(const Reader *reader, const char *text) {
  cJSON *rows = cJSON_ParseWithOpts(text, NULL, true);
  bool ok =
      cJSON_IsArray(rows) || fail_with(reader->error, CERTMIN_BAD_INPUT,
                                       "%s is not an export: it is no JSON array", reader->path);
  for (const cJSON *row = ok ? rows->child : NULL; ok && row; row = row->next)
    ok = read_json_row(reader, row);
  cJSON_Delete(rows);
  return ok;
}

static bool read_export(const Reader *reader) {
  Text bytes = {0}, clean = {0};
  bool ok = load_bytes(reader->path, &bytes, reader->error) &&
            encoding_clean(text_string(&bytes), bytes.length, reader->path, &clean, reader->error);
  text_free(&bytes);
  if (ok) {
    char *start = clean.bytes + strspn(clean.bytes, " \t\n");
    ok = *start == '[' || *start == '{' ? read_json(reader, start) : read_csv(reader, start);
  }
  text_free(&clean);
  return ok;
}

/* A pipe is never looked into, since that would use up its first bytes. */
static bool is_database(const char *path) {
  static const char magic[] = "SQLite format 3";
  char start[sizeof magic] = {0};
  struct stat status;
  FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
  if (!stream)
    return false;
  bool matches = fread(start, sizeof start, 1, stream) && memcmp(start, magic, sizeof magic) == 0;
  fclose(stream);
  return matches;
}

bool rows_of_file(const char *path, RowVisitor visit, void *user, Error *error) {
  if (!is_database(path))
    return read_export(&(Reader){.path = path, .visit = visit, .user = user, .error = error});
  Store *store = store_open(path, STORE_READ, error);
  bool ok = store && rows_of_store(store, false, NULL, visit, user, error);
  store_close(store);
  return ok;
}
