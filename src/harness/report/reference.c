#include "harness/report/reference.h"

#include "base/embed.h"
#include "harness/report/phrase.h"
#include "interval/decimal.h"

#include <string.h>

EMBED(table1_published, "experiments/reference/table1-published.csv");
EMBED(table1_recount, "experiments/reference/table1-printed-algorithm.csv");
EMBED(minima_published, "experiments/reference/minima-published.csv");

static const char *skip(const char *text, const char *separator, size_t times) {
  while (times--)
    text += strcspn(text, separator) + 1;
  return text;
}

/* Both files have a line of headings, and then a line for each n. */
static double field(const char *csv, size_t n, const char *heading) {
  size_t column = 0, length = strlen(heading);
  for (const char *at = csv; strcspn(at, ",\n") != length || strncmp(at, heading, length) != 0;
       at = skip(at, ",", 1))
    column++;
  const char *cell = skip(skip(csv, "\n", n - TABLE1_FIRST + 1), ",", column);
  double value;
  return decimal_nearest(cell, strcspn(cell, ",\r\n"), &value) ? value : NAN;
}

PublishedRow published_row(size_t n) {
  PublishedRow row = {.f_star = field(table1_published, n, "f_star")};
  double *costs = row.costs;
  costs[COST_NODES] = field(table1_published, n, "nodes");
  costs[COST_F] = field(table1_published, n, "f");
  costs[COST_GRADIENT] = field(table1_published, n, "gradient");
  costs[COST_HESSIAN] = field(table1_published, n, "hessian");
  costs[COST_EVALUATIONS] = costs[COST_F] + costs[COST_GRADIENT] + costs[COST_HESSIAN];
  costs[COST_CPU] = field(table1_published, n, "cpu_s");
  costs[COST_WALL] = costs[COST_PROCESS] = costs[COST_MEMORY] = NAN;
  return row;
}

RecountRow recount_row(size_t n) {
  return (RecountRow){.nodes = field(table1_recount, n, "nodes"),
                      .discarded_gradient = field(table1_recount, n, "discarded_by_gradient"),
                      .discarded_hessian = field(table1_recount, n, "discarded_by_hessian")};
}

const char *published_minimum(const char *problem, size_t n, Arena *arena) {
  if (strcmp(problem, TABLE1_PROBLEM) == 0 && n >= TABLE1_FIRST && n <= TABLE1_LAST)
    return phrase(arena, "%.*f", TABLE1_DECIMALS, published_row(n).f_star);
  const char *line = strstr(minima_published, phrase(arena, "\n%s,%zu,", problem, n));
  if (!line || arena->failed)
    return "";
  const char *cell = skip(line, ",", 2);
  return phrase(arena, "%.*s", (int)strcspn(cell, ","), cell);
}
