/* The one table of counters. JSON, the database, exports and the C interface all derive from it.
 * Counters are logical: caching, batching and the instruction set do not change them. Those named
 * discarded_* count boxes, and each discarded box is in exactly one of them. */
#ifndef SEARCH_COUNTERS_H
#define SEARCH_COUNTERS_H

#include <stdint.h>

// clang-format off
#define COUNTERS(X) \
  X(F,                     "f",                     SUM,  "evaluations of f on a box or a point") \
  X(GRADIENT,              "gradient",              SUM,  "evaluations of the gradient") \
  X(HESSIAN,               "hessian",               SUM,  "evaluations of the Hessian or its diagonal") \
  X(NODES,                 "nodes",                 SUM,  "boxes taken from the list and examined") \
  X(DISCARDED_BOUND,       "discarded_bound",       SUM,  "boxes whose lower bound exceeded the incumbent") \
  X(DISCARDED_UNDEFINED,   "discarded_undefined",   SUM,  "boxes on which f is defined nowhere") \
  X(DISCARDED_GRADIENT,    "discarded_gradient",    SUM,  "boxes discarded by the gradient test") \
  X(DISCARDED_HESSIAN,     "discarded_hessian",     SUM,  "boxes discarded by the Hessian test") \
  X(FINISHED,              "finished",              SUM,  "boxes that met the tolerances (the paper's L2)") \
  X(PEAK_LIST,             "peak_list",             PEAK, "the most boxes in the list at once (the paper's L1)") \
  X(PEAK_LIST_BYTES,       "peak_list_bytes",       PEAK, "the most memory that the lists held")
// clang-format on

#define X(id, name, kind, help) COUNTER_##id,
typedef enum { COUNTERS(X) COUNTER_COUNT } Counter;
#undef X

typedef struct {
  const char *name, *help;
  enum { COUNTER_IS_SUM, COUNTER_IS_PEAK } kind;
} CounterInfo;

extern const CounterInfo counter_table[COUNTER_COUNT];

typedef struct {
  uint64_t of[COUNTER_COUNT];
} Counters;

/* Adds the sums and keeps the greater peaks. */
void counters_merge(Counters *total, const Counters *part);

#endif
