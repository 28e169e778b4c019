#include "harness/report/table.h"

#include "harness/report/phrase.h"

#include <math.h>

static void add_column(Table *table, Column column) {
  if (!array_push(&table->columns, column))
    table->arena.failed = true;
}

void table_text_column(Table *table, const char *heading) {
  add_column(table, (Column){.group = "", .heading = heading});
}

void table_number_column(Table *table, const char *group, const char *heading) {
  add_column(table, (Column){.group = group, .heading = heading, .numeric = true});
}

static void add_cell(Table *table, const char *cell) {
  if (!array_push(&table->cells, cell))
    table->arena.failed = true;
}

void table_cell(Table *table, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_cell(table, phrase_from(&table->arena, format, arguments));
  va_end(arguments);
}

void table_blanks(Table *table, size_t count) {
  while (count--)
    add_cell(table, "");
}

void table_measure(Table *table, double value, bool censored) {
  const char *mark = censored ? "≥" : "";
  if (isnan(value))
    table_blanks(table, 1);
  else if (fabs(value) >= 99.95 || fabs(value - round(value)) <= 1e-12 * fabs(value))
    table_cell(table, "%s%.0f", mark, value);
  else
    table_cell(table, "%s%#.3g", mark, value);
}

size_t table_rows(const Table *table) {
  return table->columns.count ? table->cells.count / table->columns.count : 0;
}

void table_free(Table *table) {
  free(table->columns.items);
  free(table->cells.items);
  arena_free(&table->arena);
  *table = (Table){0};
}
