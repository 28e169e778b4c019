/* What each switch is worth: ratios of cost between runs that differ in that switch alone. */
#include "harness/report/ratio.h"
#include "harness/report/sections.h"

typedef enum { OVERALL, BY_SETTING, BY_PROBLEM } Grouping;

typedef struct {
  size_t axis, level, group;
  const Trial *changed, *baseline;
} Pair;

typedef ARRAY(Pair) Pairs;

enum { RATIO_COSTS = 4 };

static bool find_pairs(const Study *study, Pairs *pairs) {
  const Design *design = &study->design;
  for (size_t i = 0; i < study->trials.count; i++) {
    const Trial *changed = &study->trials.items[i];
    for (size_t axis = 0; axis < design->axis_count; axis++) {
      const Factor *factor = &design->factors[axis];
      size_t level = design->variants[changed->variant].levels[axis];
      if (level == factor->baseline)
        continue;
      size_t variant = design_neighbour(design, changed->variant, axis, factor->baseline);
      Pair pair = {.axis = axis,
                   .level = level,
                   .changed = changed,
                   .baseline = study_trial(study, changed->instance, variant)};
      if (pair.baseline && !array_push(pairs, pair))
        return false;
    }
  }
  return true;
}

static int compare_pairs(const void *a, const void *b) {
  const Pair *first = a, *second = b;
  if (first->axis != second->axis)
    return first->axis < second->axis ? -1 : 1;
  if (first->level != second->level)
    return first->level < second->level ? -1 : 1;
  return (first->group > second->group) - (first->group < second->group);
}

/* Returns the mean ratio of nodes. */
static double add_effect_cells(Table *table, const Pair *pairs, size_t count, const Cost *costs) {
  Ratios ratios[RATIO_COSTS] = {0};
  size_t solved[2][2] = {0}; /* by whether the changed run was, and the baseline */
  for (const Pair *pair = pairs; pair < pairs + count; pair++) {
    solved[trial_solved(pair->changed)][trial_solved(pair->baseline)]++;
    for (size_t i = 0; i < RATIO_COSTS; i++)
      ratios_add(&ratios[i], cost_ratio(pair->changed, pair->baseline, costs[i]));
  }
  table_cell(table, "%zu", solved[true][true]);
  for (size_t i = 0; i < RATIO_COSTS; i++)
    table_measure(table, ratios_mean(&ratios[i]), false);
  table_measure(table, ratios[0].count ? ratios[0].range.lo : NAN, false);
  table_measure(table, ratios[0].count ? ratios[0].range.hi : NAN, false);
  table_cell(table, "%zu", solved[false][true]);
  table_cell(table, "%zu", solved[true][false]);
  table_cell(table, "%zu", solved[false][false]);
  return ratios_mean(&ratios[0]);
}

static void add_columns(Table *table, Grouping grouping, const Cost *costs) {
  table_text_column(table, "switch");
  table_text_column(table, "value");
  table_text_column(table, "baseline");
  if (grouping != OVERALL)
    table_text_column(table, grouping == BY_SETTING ? "with" : "problem");
  table_number_column(table, "", "pairs");
  for (size_t i = 0; i < RATIO_COSTS; i++)
    table_number_column(table, "mean ratio", cost_word(costs[i]));
  table_number_column(table, "ratio of nodes", "least");
  table_number_column(table, "ratio of nodes", "most");
  table_number_column(table, "censored", "value");
  table_number_column(table, "censored", "baseline");
  table_number_column(table, "censored", "both");
}

static void add_effects(Document *document, const Study *study, Pairs *pairs, Grouping grouping) {
  static const struct {
    const char *name, *caption;
  } tables[] = {
      [OVERALL] =
          {"effects",
           "The cost with each value over the cost with the baseline: geometric means over "
           "the pairs of solved runs that differ in nothing else. Below 1, the value is "
           "cheaper. Pairs with a censored run are counted on the right and are in no mean, "
           "so a ratio understates a value that is often censored."},
      [BY_SETTING] = {"effects by setting", "The same, for each setting of the other switches."},
      [BY_PROBLEM] = {"effects by problem", "The same, for each problem."}};
  const Cost costs[RATIO_COSTS] = {COST_NODES, COST_EVALUATIONS, study->clock, COST_MEMORY};
  Pair *end = pairs->items + pairs->count;
  for (Pair *pair = pairs->items; pair < end; pair++)
    pair->group = grouping == BY_SETTING   ? pair->changed->variant
                  : grouping == BY_PROBLEM ? pair->changed->family
                                           : 0;
  qsort(pairs->items, pairs->count, sizeof *pairs->items, compare_pairs);
  Table table = {.caption = tables[grouping].caption};
  add_columns(&table, grouping, costs);
  for (const Pair *first = pairs->items, *next = first; first < end; first = next) {
    while (next < end && compare_pairs(first, next) == 0)
      next++;
    const Factor *factor = &study->design.factors[first->axis];
    table_cell(&table, "%s", factor->name);
    table_cell(&table, "%s", factor->levels[first->level]);
    table_cell(&table, "%s", factor->levels[factor->baseline]);
    if (grouping == BY_SETTING)
      table_cell(&table, "%s",
                 design_label_without(&study->design, first->group, first->axis, &table.arena));
    if (grouping == BY_PROBLEM)
      table_cell(&table, "%s", study->families.items[first->group]);
    double nodes = add_effect_cells(&table, first, (size_t)(next - first), costs);
    if (grouping == OVERALL && !isnan(nodes))
      document_value(document,
                     phrase(&table.arena, "%s %s", factor->name, factor->levels[first->level]),
                     "%.*f", nodes < 10 ? 2 : 0, nodes);
  }
  document_table(document, &table, tables[grouping].name);
}

void section_ablation(Document *document, const Study *study) {
  Pairs pairs = {0};
  document->arena.failed |= !find_pairs(study, &pairs);
  if (pairs.count) {
    document_subsection(document, "What each switch is worth");
    add_effects(document, study, &pairs, OVERALL);
    if (study->design.axis_count > 1)
      add_effects(document, study, &pairs, BY_SETTING);
    if (study->families.count > 1)
      add_effects(document, study, &pairs, BY_PROBLEM);
  }
  free(pairs.items);
}
