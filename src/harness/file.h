/* Whole files, for experiment files and exports. */
#ifndef HARNESS_FILE_H
#define HARNESS_FILE_H

#include "base/error.h"
#include "base/text.h"

/* Appends the bytes of a file or a pipe. One of more than 1 GiB is refused. */
bool file_read(const char *path, Text *contents, Error *error);

#endif
