/* The figures that ours are set beside, from experiments/reference: Table 1 of C. Lavor,
 * L. M. Carvalho and N. Maculan, "Um Método Determinístico para Otimização Global", and a count of
 * the paper's printed steps by a program that shares no code with this one. */
#ifndef HARNESS_REPORT_REFERENCE_H
#define HARNESS_REPORT_REFERENCE_H

#include "harness/report/study.h"

#define TABLE1_PROBLEM "lavor-maculan"
enum { TABLE1_FIRST = 5, TABLE1_LAST = 25, TABLE1_DECIMALS = 4 };

typedef struct {
  double f_star;
  double costs[COST_COUNT]; /* NaN where the table has none */
} PublishedRow;

typedef struct {
  double nodes, discarded_gradient, discarded_hessian;
} RecountRow;

/* n is from TABLE1_FIRST to TABLE1_LAST. */
PublishedRow published_row(size_t n);
RecountRow recount_row(size_t n);

/* The certified minimum that another work gives for a built-in problem, as it is printed there, or
 * "". From minima-published.csv, which names the works. */
const char *published_minimum(const char *problem, size_t n, Arena *arena);

#endif
