/* Graphs of single runs that were made with the trace option. */
#include "harness/report/sections.h"
#include "search/result.h"

typedef struct {
  Document *document;
  const Study *study;
  const Trial *trial;
  sqlite3 *database;
  const char *name, *subtitle;
} Traced;

static void begin_for_run(Query *query, const Traced *traced, const char *name) {
  query_begin_named(query, traced->database, report_queries, name);
  query_bind_integer(query, traced->trial->traced_run);
}

static Figure figure_of(const Traced *traced, Layout layout, const char *subject) {
  return (Figure){.layout = layout,
                  .title = phrase(&traced->document->arena, "%s: %s", traced->name, subject),
                  .subtitle = traced->subtitle};
}

static bool draw_bounds(const Traced *traced, Error *error) {
  static const char *const labels[] = {"lower bound", "upper bound"};
  Figure figure = figure_of(traced, LAYOUT_STEPS, "bounds");
  figure.caption =
      "The proved bounds on the optimum as the search went on. A bound shows from when "
      "it is finite.";
  figure.x = (Axis){.label = "wall time (s)"};
  figure.y = (Axis){.label = "f"};
  Query query;
  begin_for_run(&query, traced, "trace_points");
  for (int bound = 0; bound < 2; bound++) {
    figure_series(&figure, bound, labels[bound]);
    while (query_next(&query))
      figure_point(&figure, query_real(&query, 0), query_real(&query, 1 + bound), false);
    query_bind_integer(&query, traced->trial->traced_run);
  }
  figure.x.logarithmic = figure.x.range.lo > 0 && figure.x.range.hi > 100 * figure.x.range.lo;
  /* One moment makes no line. */
  if (iv_is_point(figure.x.range))
    figure.marks = 0;
  document_figure(traced->document, &figure,
                  phrase(&traced->document->arena, "%s %s bounds", traced->name, traced->subtitle));
  return query_end(&query, error);
}

static Interval interval_at(const Query *row, int column) {
  return (Interval){query_real(row, column), query_real(row, column + 1)};
}

/* Infinite sides are cut off at the frame. */
static bool find_frame(const Traced *traced, Figure *figure, Error *error) {
  Query query;
  begin_for_run(&query, traced, "trace_frame");
  while (query_next(&query)) {
    figure->x = (Axis){.label = "first variable", .fixed = true, .range = interval_at(&query, 0)};
    figure->y = (Axis){.label = "second variable", .fixed = true, .range = interval_at(&query, 2)};
  }
  return query_end(&query, error);
}

static bool add_boxes(const Traced *traced, Figure *figure, const char *fate, size_t count,
                      Error *error) {
  const Study *study = traced->study;
  Arena *arena = &traced->document->arena;
  size_t place = study_fate(study, fate);
  int style = place < study->fate_count ? (int)place : STYLE_REFERENCE;
  figure_series(figure, style,
                phrase(arena, "%s%s  (%zu)",
                       style == STYLE_REFERENCE ? "" : "discarded by: ", fate_label(fate), count));
  Query query;
  begin_for_run(&query, traced, "trace_boxes");
  query_bind_text(&query, fate);
  while (query_next(&query)) {
    Interval x = iv_meet(interval_at(&query, 0), figure->x.range);
    Interval y = iv_meet(interval_at(&query, 2), figure->y.range);
    /* Most discarded boxes are far smaller than a pixel, and would only swell the file. */
    bool shows = iv_width(x) > iv_width(figure->x.range) / 2000 ||
                 iv_width(y) > iv_width(figure->y.range) / 2000;
    if (!iv_is_empty(x) && !iv_is_empty(y) && (shows || style == STYLE_REFERENCE))
      figure_box(figure, x, y);
  }
  return query_end(&query, error);
}

static bool draw_boxes(const Traced *traced, Error *error) {
  Arena *arena = &traced->document->arena;
  Figure figure = figure_of(traced, LAYOUT_BOXES, "boxes");
  if (!find_frame(traced, &figure, error))
    return false;
  if (!axis_can_span(figure.x.range) || !axis_can_span(figure.y.range))
    return true;
  Query query;
  begin_for_run(&query, traced, "trace_fates");
  bool read = true;
  size_t total = 0;
  while (read && query_next(&query)) {
    size_t count = (size_t)query_integer(&query, 1);
    read = add_boxes(traced, &figure, query_text(&query, 0), count, error);
    total += count;
  }
  figure.caption = phrase(arena,
                          "Each box in the colour of the test that discarded it. White was cut "
                          "off without a box of its own, or not reached.%s",
                          total < MOST_TRACE_BOXES ? "" : " The trace holds only the first boxes.");
  document_figure(traced->document, &figure,
                  phrase(arena, "%s %s boxes", traced->name, traced->subtitle));
  return query_end(&query, read ? error : NULL) && read;
}

bool section_traces(Document *document, const Study *study, sqlite3 *database, Error *error) {
  Arena *arena = &document->arena;
  document_subsection(document, "Traced runs");
  for (size_t i = 0; i < study->trials.count; i++) {
    const Trial *trial = &study->trials.items[i];
    if (!trial->traced_run)
      continue;
    if (!document->graphs_wanted) {
      document->graphs_left_out += trial->n == 2 ? 2 : 1;
      continue;
    }
    Text subtitle = {0};
    text_add(&subtitle, design_label_without(&study->design, trial->variant, SIZE_MAX, arena));
    if (!trial_solved(trial))
      list_add(&subtitle, phrase(arena, "censored: %s", trial->status));
    Traced traced = {.document = document,
                     .study = study,
                     .trial = trial,
                     .database = database,
                     .name = study_instance_name(study, trial, arena),
                     .subtitle = phrase_take(arena, &subtitle)};
    if (!draw_bounds(&traced, error) || (trial->n == 2 && !draw_boxes(&traced, error)))
      return false;
  }
  return true;
}
