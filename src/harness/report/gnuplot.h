/* Runs gnuplot, on several processors at once. */
#ifndef HARNESS_REPORT_GNUPLOT_H
#define HARNESS_REPORT_GNUPLOT_H

#include "base/error.h"

/* Runs the scripts, which are named relative to `folder`. A missing gnuplot is no failure: it sets
 * *missing. */
bool gnuplot_draw(const char *folder, const char *const *scripts, size_t count, bool *missing,
                  Error *error);

#endif
