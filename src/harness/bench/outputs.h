/* What the benchmark reads from the solvers that it runs as programs. */
#ifndef HARNESS_BENCH_OUTPUTS_H
#define HARNESS_BENCH_OUTPUTS_H

#include "search/result.h"

/* Each fills a zeroed Result, which the caller clears, and is false if the output holds none. */

/* From `certmin solve --json`: all but blocks and traces. */
bool read_certmin_output(const char *output, size_t dimension, Result *result);
/* From IBEX's ibexopt: the status, the bounds, the best point, the cells as nodes, and the CPU
 * time. */
bool read_ibexopt_output(const char *output, size_t dimension, Result *result);

#endif
