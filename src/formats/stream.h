/* The bytes of an open file or pipe. */
#ifndef FORMATS_STREAM_H
#define FORMATS_STREAM_H

#include "base/error.h"
#include "base/text.h"

/* Appends all that is left in `descriptor`, calling it `name`. Fails if that is more than
 * `most_bytes`: at once for a file, and for a pipe when it gets there. */
bool stream_read(int descriptor, const char *name, size_t most_bytes, Text *bytes, Error *error);

#endif
