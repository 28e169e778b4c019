/* One table, for every format. Add the columns, then the cells row by row. A Table starts zeroed
 * but for its caption, borrows that and its headings, and owns its cells. Failure is sticky. */
#ifndef HARNESS_REPORT_TABLE_H
#define HARNESS_REPORT_TABLE_H

#include "base/arena.h"
#include "base/array.h"
#include "base/text.h"

typedef struct {
  const char *group; /* a heading that neighbouring columns share, or "" */
  const char *heading;
  bool numeric;
} Column;

typedef struct {
  const char *caption;
  ARRAY(Column) columns;
  ARRAY(const char *) cells;
  Arena arena;
} Table;

void table_text_column(Table *table, const char *heading);
void table_number_column(Table *table, const char *group, const char *heading);

__attribute__((format(printf, 2, 3))) void table_cell(Table *table, const char *format, ...);
/* Cells with no value, which show as a dash except in CSV. */
void table_blanks(Table *table, size_t count);
/* A measurement: three significant digits, or all those before the point. NaN is a blank. One that
 * is `censored` is written as a lower bound, in CSV too, so that nothing averages it by mistake. */
void table_measure(Table *table, double value, bool censored);

size_t table_rows(const Table *table);
void table_free(Table *table);

/* Those that take `most_rows` write only the first rows. */
void table_write_terminal(const Table *table, Text *out);
void table_write_markdown(const Table *table, size_t most_rows, Text *out);
void table_write_html(const Table *table, size_t most_rows, Text *out);
void table_write_csv(const Table *table, Text *out);
/* Needs the package booktabs, and longtable for a table of more than a page. */
void table_write_latex(const Table *table, Text *out);

#endif
