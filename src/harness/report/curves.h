/* Cost against size or tolerance: the curves, how fast they grow, and their graphs. */
#ifndef HARNESS_REPORT_CURVES_H
#define HARNESS_REPORT_CURVES_H

#include "harness/report/document.h"
#include "harness/report/study.h"

typedef struct {
  double x;
  const Trial *trial;
} CurvePoint;

typedef struct {
  const char *label;
  const CurvePoint *points; /* by x */
  size_t count;
  bool published; /* drawn in black */
} Curve;

/* cost = c * rate^n, or for a power law c * n^rate. */
typedef struct {
  double rate; /* NaN if too few runs were solved */
  double standard_error, r_squared;
  size_t first_n, last_n, sizes;
} Growth;

/* Least squares on the logarithm of the cost. It takes solved runs only, and of those the larger
 * half, since fixed costs flatten the start of a curve. */
Growth curve_growth(const Curve *curve, Cost cost, bool power_law);

/* Table 1 up to n = `last`. */
Curve published_curve(size_t last, Arena *arena);

typedef struct {
  const char *name; /* of the files */
  const char *title, *subtitle;
  const char *x_label;
  enum { AGAINST_SIZE, AGAINST_LOG_SIZE, AGAINST_TOLERANCE } against;
  const Curve *curves; /* at most MOST_CURVES, besides the published one */
  size_t count;
} CurveGraph;

void draw_curves(Document *document, const CurveGraph *graph, Cost cost);
/* Nodes, evaluations, time by that clock, and memory. */
void draw_each_cost(Document *document, const CurveGraph *graph, Cost clock);

/* A table of each curve's growth in those four costs. */
void growth_table_begin(Table *table, Cost clock);
void growth_table_add(Table *table, const char *problem, const Curve *curve, bool power_law,
                      Cost clock);

#endif
