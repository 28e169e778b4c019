/* Text from users on its way into files: CSV cells, and files that appear whole or not at all. */
#ifndef HARNESS_ESCAPE_H
#define HARNESS_ESCAPE_H

#include "base/error.h"
#include "base/text.h"

/* Appends one cell of RFC 4180 CSV. Text that a spreadsheet would take for a formula gets an
 * apostrophe in front; numbers such as -1.5 and -inf stay as they are. */
void csv_cell(Text *out, const char *value);
/* What csv_cell was given, from the cell as a CSV reader returns it. */
const char *csv_unguard(const char *cell);

/* Writes a temporary file beside `path` and renames it, so a failure leaves the old file. */
bool write_file_atomically(const char *path, const char *bytes, size_t length, Error *error);

#endif
