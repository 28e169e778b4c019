#include "support/database.h"

#include "base/text.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <sqlite3.h>

static int add_row(void *user, int count, char **values, char **names) {
  (void)names;
  Text *answer = user;
  for (int i = 0; i < count; i++)
    text_printf(answer, "%s%s",
                i                ? "|"
                : answer->length ? " "
                                 : "",
                values[i] ? values[i] : "null");
  return 0;
}

const char *sql_answer(const char *path, const char *sql) {
  sqlite3 *database;
  require(sqlite3_open(path, &database) == SQLITE_OK);
  sqlite3_busy_timeout(database, 60000);
  Text answer = {0};
  if (sqlite3_exec(database, sql, add_row, &answer, NULL) != SQLITE_OK)
    fail_at(__FILE__, __LINE__, sqlite3_errmsg(database), sql);
  sqlite3_close(database);
  const char *kept = scratch_printf("%s", text_string(&answer));
  text_free(&answer);
  return kept;
}
