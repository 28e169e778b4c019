/* How like the published counters of Table 1 those of each variant are, on the paper's function. */
#include "harness/report/curves.h"
#include "harness/report/ratio.h"
#include "harness/report/reference.h"
#include "harness/report/sections.h"

#include <string.h>

/* Fewer solved rows than this give no growth worth comparing. */
enum { LEAST_ROWS = 4, DRAWN_VARIANTS = 4 };
/* A variant explains the table if its counts are within this factor, as a root mean square. */
static const double explaining_factor = 2;

typedef struct {
  Curve curve;
  size_t variant, rows, last_n;
  Ratios nodes;                    /* over the published */
  Ratios gradients, hessians;      /* a node */
  double growth, published_growth; /* of the nodes, fitted over the same n */
  double distance;
} Likeness;

static void measure(Likeness *likeness, Arena *arena) {
  double squares = 0;
  size_t counts = 0;
  const Curve *curve = &likeness->curve;
  for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++) {
    const Trial *trial = point->trial;
    if (!trial_solved(trial))
      continue;
    PublishedRow published = published_row(trial->n);
    double nodes = cost_measurable(trial, COST_NODES);
    for (Cost cost = COST_NODES; cost <= COST_HESSIAN; cost++, counts++)
      squares += pow(log(cost_measurable(trial, cost) / published.costs[cost]), 2);
    ratios_add(&likeness->nodes, nodes / published.costs[COST_NODES]);
    ratios_add(&likeness->gradients, cost_measurable(trial, COST_GRADIENT) / nodes);
    ratios_add(&likeness->hessians, cost_measurable(trial, COST_HESSIAN) / nodes);
    likeness->rows++;
    likeness->last_n = trial->n;
  }
  likeness->distance = counts ? exp(sqrt(squares / (double)counts)) : NAN;
  Curve published = published_curve(likeness->last_n, arena);
  likeness->growth = curve_growth(curve, COST_NODES, false).rate;
  likeness->published_growth = curve_growth(&published, COST_NODES, false).rate;
}

static Curve curve_of(const Study *study, size_t variant, Arena *arena) {
  CurvePoint *points = arena_array(arena, CurvePoint, TABLE1_LAST);
  Curve curve = {.label = study->design.variants[variant].label, .points = points};
  for (size_t i = 0; points && i < study->trials.count; i++) {
    const Trial *trial = &study->trials.items[i];
    if (trial->variant == variant && trial->n >= TABLE1_FIRST && trial->n <= TABLE1_LAST &&
        trial->outcome != TRIAL_NO_RESULT &&
        strcmp(study->families.items[trial->family], TABLE1_PROBLEM) == 0)
      points[curve.count++] = (CurvePoint){(double)trial->n, trial};
  }
  return curve;
}

static int nearest_first(const void *a, const void *b) {
  const Likeness *first = a, *second = b;
  if (first->distance != second->distance)
    return first->distance < second->distance ? -1 : 1;
  return (first->variant > second->variant) - (first->variant < second->variant);
}

static void add_row(Table *table, const Likeness *likeness) {
  table_cell(table, "%s", likeness->curve.label);
  table_cell(table, "%zu", likeness->last_n);
  table_measure(table, likeness->distance, false);
  table_measure(table, likeness->nodes.range.lo, false);
  table_measure(table, likeness->nodes.range.hi, false);
  table_cell(table, "%.2f", likeness->growth);
  table_cell(table, "%.2f", likeness->published_growth);
  table_cell(table, "%.2f", ratios_mean(&likeness->gradients));
  table_cell(table, "%.2f", ratios_mean(&likeness->hessians));
}

static void add_table(Document *document, const Likeness *published, const Likeness *ranked,
                      size_t count) {
  static const char *const columns[][2] = {
      {"", "last n"},    {"", "distance"},    {"nodes / publ.", "least"}, {"nodes / publ.", "most"},
      {"growth", "own"}, {"growth", "publ."}, {"a node", "∇f"},           {"a node", "∇²f"}};
  Table table = {
      .caption =
          "The variants by their distance from the published counters: the factor by which f, ∇f, "
          "∇²f and nodes differ from them, as a root mean square of logarithms over the rows "
          "solved. Growth is the nodes' factor per variable, and the table's up to the same n."};
  table_text_column(&table, "variant");
  for (size_t i = 0; i < LENGTH(columns); i++)
    table_number_column(&table, columns[i][0], columns[i][1]);
  add_row(&table, published);
  for (size_t i = 0; i < count; i++)
    add_row(&table, &ranked[i]);
  document_table(document, &table, "likeness");
}

static void say_nearest(Document *document, const Likeness *published, const Likeness *nearest,
                        size_t count) {
  const char *finding = phrase(
      &document->arena,
      "Of %zu variants, the nearest to the published counters is %s, at a distance of %.1f. Up to "
      "n = %zu it takes %.2f to %.1f times the published nodes, which grow by %.2f a variable "
      "against the table's %.2f. It evaluates %.1f gradients and %.1f Hessians a node, against "
      "%.1f and %.1f. %s within a factor of %g, so %s.",
      count, nearest->curve.label, nearest->distance, nearest->last_n, nearest->nodes.range.lo,
      nearest->nodes.range.hi, nearest->growth, nearest->published_growth,
      ratios_mean(&nearest->gradients), ratios_mean(&nearest->hessians),
      ratios_mean(&published->gradients), ratios_mean(&published->hessians),
      nearest->distance <= explaining_factor ? "That is" : "No variant is", explaining_factor,
      nearest->distance <= explaining_factor ? "it may explain the table"
                                             : "none of them explains the table");
  document_say(document, "%s", finding);
  document_value(document, "likeness finding", "%s", finding);
  document_value(document, "likeness verdict", "%s",
                 nearest->distance <= explaining_factor ? "one may explain them"
                                                        : "none explains them");
}

static void draw_nearest(Document *document, const Likeness *published, const Likeness *ranked,
                         size_t count) {
  Curve curves[DRAWN_VARIANTS + 1];
  CurveGraph graph = {.name = "likeness",
                      .title = "The variants nearest to Table 1",
                      .x_label = "variables, n",
                      .curves = curves};
  for (size_t i = 0; i < count && i < DRAWN_VARIANTS; i++)
    curves[graph.count++] = ranked[i].curve;
  curves[graph.count++] = published->curve;
  draw_curves(document, &graph, COST_NODES);
}

void section_likeness(Document *document, const Study *study) {
  Arena *arena = &document->arena;
  Likeness *ranked = arena_array(arena, Likeness, study->design.variant_count);
  size_t count = 0;
  for (size_t variant = 0; ranked && variant < study->design.variant_count; variant++) {
    ranked[count] = (Likeness){.curve = curve_of(study, variant, arena), .variant = variant};
    measure(&ranked[count], arena);
    count += ranked[count].rows >= LEAST_ROWS;
  }
  if (count < 2)
    return;
  qsort(ranked, count, sizeof *ranked, nearest_first);
  Likeness published = {.curve = published_curve(TABLE1_LAST, arena)};
  measure(&published, arena);
  document_subsection(document, "Likeness to the published counters");
  say_nearest(document, &published, ranked, count);
  add_table(document, &published, ranked, count);
  draw_nearest(document, &published, ranked, count);
}
