#include "harness/report/curves.h"

#include "harness/report/reference.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>

enum { LEAST_SIZES = 3, LEAST_HALF = 4, SHOWN_COSTS = 4 };

static Cost shown_cost(size_t index, Cost clock) {
  const Cost costs[SHOWN_COSTS] = {COST_NODES, COST_EVALUATIONS, clock, COST_MEMORY};
  return costs[index];
}

static Growth fit_line(const double *x, const double *y, size_t count, bool power_law) {
  double intercept, slope, cov00, cov01, cov11, residual;
  gsl_fit_linear(x, 1, y, 1, count, &intercept, &slope, &cov00, &cov01, &cov11, &residual);
  double total = gsl_stats_tss(y, 1, count);
  return (Growth){.rate = power_law ? slope : exp(slope),
                  .standard_error = sqrt(cov11) * (power_law ? 1 : exp(slope)),
                  .r_squared = total > 0 ? 1 - residual / total : 1,
                  .sizes = count};
}

static bool enters_fit(const CurvePoint *point, Cost cost) {
  return trial_solved(point->trial) && point->trial->costs[cost] > 0;
}

Growth curve_growth(const Curve *curve, Cost cost, bool power_law) {
  size_t solved = 0;
  for (size_t i = 0; i < curve->count; i++)
    solved += enters_fit(&curve->points[i], cost);
  size_t half = (solved + 1) / 2;
  size_t count = half >= LEAST_HALF ? half : solved < LEAST_HALF ? solved : LEAST_HALF;
  double *x = count < LEAST_SIZES ? NULL : calloc(2 * count, sizeof *x);
  if (!x)
    return (Growth){.rate = NAN, .standard_error = NAN, .r_squared = NAN};
  double *y = x + count;
  size_t first_n = 0, last_n = 0;
  for (size_t i = curve->count, taken = 0; taken < count;) {
    const CurvePoint *point = &curve->points[--i];
    if (!enters_fit(point, cost))
      continue;
    first_n = point->trial->n;
    last_n = taken ? last_n : first_n;
    x[taken] = power_law ? log(point->x) : point->x;
    y[taken++] = log(point->trial->costs[cost]);
  }
  Growth growth = fit_line(x, y, count, power_law);
  growth.first_n = first_n;
  growth.last_n = last_n;
  free(x);
  return growth;
}

Curve published_curve(size_t last, Arena *arena) {
  CurvePoint *points = arena_array(arena, CurvePoint, TABLE1_LAST);
  Trial *trials = arena_array(arena, Trial, TABLE1_LAST);
  Curve curve = {.label = "published Table 1", .points = points, .published = true};
  for (size_t n = TABLE1_FIRST; n <= last && n <= TABLE1_LAST && !arena->failed; n++) {
    Trial *trial = &trials[curve.count];
    PublishedRow row = published_row(n);
    trial->n = n;
    for (Cost cost = 0; cost < COST_COUNT; cost++)
      trial->costs[cost] = row.costs[cost];
    points[curve.count++] = (CurvePoint){.x = (double)n, .trial = trial};
  }
  return curve;
}

static const char *legend(Arena *arena, const CurveGraph *graph, const Curve *curve, Cost cost) {
  bool power_law = graph->against == AGAINST_LOG_SIZE;
  const char *machine = curve->published && cost == COST_CPU ? ", on the authors' machine" : "";
  double rate =
      graph->against == AGAINST_TOLERANCE ? NAN : curve_growth(curve, cost, power_law).rate;
  const char *growth = isnan(rate) ? ""
                       : power_law ? phrase(arena, "  (grows as n^%.2f)", rate)
                                   : phrase(arena, "  (×%.2f per variable)", rate);
  return phrase(arena, "%s%s%s", curve->label, machine, growth);
}

static bool can_draw(const Curve *curve, Cost cost) {
  for (size_t i = 0; i < curve->count; i++)
    if (curve->points[i].trial->costs[cost] > 0)
      return true;
  return false;
}

static const char *caption(Arena *arena, const Figure *figure, size_t left_out) {
  Text text = {0};
  text_printf(&text, "%s.", figure->title);
  if (figure->censored)
    text_printf(&text, " %s censored, and in no fit.",
                phrase_count(arena, figure->censored, "point"));
  if (left_out)
    text_printf(&text, " %s missing: skipped, crashed, failed a check, or cost nothing.",
                phrase_count(arena, left_out, "point"));
  return phrase_take(arena, &text);
}

void draw_curves(Document *document, const CurveGraph *graph, Cost cost) {
  Arena *arena = &document->arena;
  const char *y_label = cost == COST_EVALUATIONS ? "evaluations of f, ∇f and ∇²f" : cost_name(cost);
  Figure figure = {.layout = LAYOUT_CURVES,
                   .title = phrase(arena, "%s: %s", graph->title, cost_name(cost)),
                   .subtitle = graph->subtitle,
                   .x = {.label = graph->x_label, .logarithmic = graph->against != AGAINST_SIZE},
                   .y = {.label = y_label, .logarithmic = true}};
  size_t measured = 0;
  for (size_t i = 0; i < graph->count; i++) {
    const Curve *curve = &graph->curves[i];
    bool drawn = can_draw(curve, cost);
    measured += drawn || !curve->published ? curve->count : 0;
    if (!drawn)
      continue;
    figure_series(&figure, curve->published ? STYLE_REFERENCE : (int)i,
                  legend(arena, graph, curve, cost));
    for (const CurvePoint *point = curve->points; point < curve->points + curve->count; point++)
      if (point->trial->outcome <= TRIAL_UNSOLVED)
        figure_point(&figure, point->x, point->trial->costs[cost], !trial_solved(point->trial));
  }
  figure.caption = caption(arena, &figure, measured - figure.marks);
  document_figure(document, &figure, phrase(arena, "%s %s", graph->name, cost_word(cost)));
}

void draw_each_cost(Document *document, const CurveGraph *graph, Cost clock) {
  for (size_t i = 0; i < SHOWN_COSTS; i++)
    draw_curves(document, graph, shown_cost(i, clock));
}

void growth_table_begin(Table *table, Cost clock) {
  *table = (Table){.caption = "Growth with n, fitted by least squares to the logarithm of the cost "
                              "over the larger half of the solved sizes. The rate is a factor per "
                              "variable, or the exponent of n. Censored runs are in no fit."};
  table_text_column(table, "problem");
  table_text_column(table, "variant");
  table_text_column(table, "rate is");
  table_number_column(table, "", "fitted n");
  table_number_column(table, "", "censored");
  for (size_t i = 0; i < SHOWN_COSTS; i++) {
    const char *group = cost_word(shown_cost(i, clock));
    table_number_column(table, group, "rate");
    table_number_column(table, group, "std. error");
    table_number_column(table, group, "R²");
  }
}

void growth_table_add(Table *table, const char *problem, const Curve *curve, bool power_law,
                      Cost clock) {
  Growth sizes = curve_growth(curve, COST_NODES, power_law);
  size_t censored = 0;
  for (size_t i = 0; i < curve->count; i++)
    censored += !trial_solved(curve->points[i].trial);
  table_cell(table, "%s", problem);
  table_cell(table, "%s", curve->label);
  table_cell(table, "%s", power_law ? "exponent" : "factor");
  if (sizes.sizes)
    table_cell(table, "%zu..%zu", sizes.first_n, sizes.last_n);
  else
    table_blanks(table, 1);
  table_cell(table, "%zu", censored);
  for (size_t i = 0; i < SHOWN_COSTS; i++) {
    Growth growth = curve_growth(curve, shown_cost(i, clock), power_law);
    if (!growth.sizes) {
      table_blanks(table, 3);
      continue;
    }
    table_cell(table, "%.3f", growth.rate);
    table_cell(table, "%.3f", growth.standard_error);
    table_cell(table, "%.3f", growth.r_squared);
  }
}
