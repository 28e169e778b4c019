/* Why the runs can be believed: the verdicts of the independent checks, and what made the runs. */
#include "harness/report/sections.h"

/* The query's columns are the table's, under the same names. */
static bool add_query_table(Document *document, sqlite3 *database, const char *name,
                            const char *caption, size_t *rows, Error *error) {
  Table table = {.caption = caption};
  Query query;
  query_begin_named(&query, database, report_queries, name);
  while (query_next(&query)) {
    int columns = sqlite3_column_count(query.statement);
    for (int column = (int)table.columns.count; column < columns; column++) {
      const char *heading =
          phrase(&table.arena, "%s", sqlite3_column_name(query.statement, column));
      if (sqlite3_column_type(query.statement, column) == SQLITE_INTEGER)
        table_number_column(&table, "", heading);
      else
        table_text_column(&table, heading);
    }
    for (int column = 0; column < columns; column++)
      table_cell(&table, "%s", query_text(&query, column));
  }
  *rows = table_rows(&table);
  document_table(document, &table, name);
  return query_end(&query, error);
}

static bool record_machine(Document *document, sqlite3 *database, Error *error) {
  Query query;
  query_begin_named(&query, database, report_queries, "machine");
  while (query_next(&query))
    for (int column = 0; column < sqlite3_column_count(query.statement); column++)
      document_value(document, sqlite3_column_name(query.statement, column), "%s",
                     query_text(&query, column));
  return query_end(&query, error);
}

bool section_evidence(Document *document, sqlite3 *database, Error *error) {
  size_t checks, failures, builds;
  document_section(document, "Verdicts");
  if (!add_query_table(document, database, "verdicts",
                       "The checks that share no code with the search, by outcome. A check is "
                       "skipped where it cannot tell.",
                       &checks, error) ||
      !add_query_table(document, database, "failed_checks", "The checks that failed.", &failures,
                       error))
    return false;
  if (!checks)
    document_say(document, "No run was checked. To check them, put verify = on in the experiment, "
                           "or give solve --verify.");
  document_section(document, "Provenance");
  if (!record_machine(document, database, error))
    return false;
  return add_query_table(document, database, "provenance",
                         "The programs and processors that made these runs.", &builds, error);
}
