/* Looks into a database as a user would, with SQL. */
#ifndef SUPPORT_DATABASE_H
#define SUPPORT_DATABASE_H

/* Runs statements on the file, and returns their rows as "a|b c|d". NULL reads as "null". */
const char *sql_answer(const char *path, const char *sql);

#define assert_sql(path, sql, expected) assert_string_equal(sql_answer(path, sql), expected)

#endif
