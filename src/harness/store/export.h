/* A database as a table with one row a run. */
#ifndef HARNESS_STORE_EXPORT_H
#define HARNESS_STORE_EXPORT_H

#include "harness/store/store.h"

#include <stdio.h>

typedef enum { EXPORT_CSV, EXPORT_JSON } ExportFormat;

/* Writes nothing unless all was read. The caller tests the stream for errors. */
bool store_export(Store *store, ExportFormat format, FILE *stream, Error *error);

#endif
