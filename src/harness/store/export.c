#include "harness/store/export.h"

#include "harness/escape.h"
#include "harness/json.h"
#include "harness/store/row.h"

#include <string.h>

enum { SPREADSHEET_CELL_LIMIT = 32767 };

typedef struct {
  FILE *stream;
  size_t rows;
} Writer;

static bool write_csv_line(const Row *row, bool names, FILE *stream, Error *error) {
  Text line = {0};
  for (size_t i = 0; i < row->count; i++) {
    const Cell *cell = &row->items[i];
    const char *text = names ? cell->name : cell->text;
    text_add(&line, i ? "," : "");
    if (text && !(cell->is_json && strlen(text) > SPREADSHEET_CELL_LIMIT))
      csv_cell(&line, text);
  }
  fprintf(stream, "%s\n", text_string(&line));
  bool ok = !line.failed || fail_memory(error);
  text_free(&line);
  return ok;
}

static bool write_csv_header(const Row *row, void *user, Error *error) {
  return write_csv_line(row, true, ((Writer *)user)->stream, error);
}

static bool write_csv_row(const Row *row, void *user, Error *error) {
  return write_csv_line(row, false, ((Writer *)user)->stream, error);
}

static bool write_json_row(const Row *row, void *user, Error *error) {
  (void)error;
  Writer *writer = user;
  fputs(writer->rows++ ? ",\n" : "\n", writer->stream);
  Json json = {.stream = writer->stream};
  json_begin_object(&json, NULL);
  for (const Cell *cell = row->items; cell < row->items + row->count; cell++) {
    if (cell->is_json)
      json_raw(&json, cell->name, cell->text && *cell->text ? cell->text : "null");
    else
      json_string(&json, cell->name, cell->text);
  }
  json_end_object(&json);
  return true;
}

static bool write_rows(Store *store, ExportFormat format, Writer *writer, Error *error) {
  if (format == EXPORT_CSV)
    return rows_of_store(store, true, write_csv_header, write_csv_row, writer, error);
  fputs("[", writer->stream);
  bool ok = rows_of_store(store, true, NULL, write_json_row, writer, error);
  fputs("\n]\n", writer->stream);
  return ok;
}

/* By way of memory, or a pager left open would hold the database and stall a sweep. */
bool store_export(Store *store, ExportFormat format, FILE *stream, Error *error) {
  char *bytes = NULL;
  size_t length = 0;
  Writer writer = {.stream = open_memstream(&bytes, &length)};
  if (!writer.stream)
    return fail_memory(error);
  bool ok = write_rows(store, format, &writer, error);
  if (ferror(writer.stream) | fclose(writer.stream))
    ok = fail_memory(error);
  if (ok)
    fwrite(bytes, 1, length, stream);
  free(bytes);
  return ok;
}
