/* What a study is made of, and the table of all its trials. */
#include "harness/report/sections.h"

#include "interval/decimal.h"

enum { BOUND_DIGITS = 12 };

void bounds_cells(Table *table, Interval bounds) {
  if (isnan(bounds.lo) || isnan(bounds.hi)) {
    table_blanks(table, 2);
    return;
  }
  table_cell(table, "%s", decimal_format(bounds.lo, BOUND_DIGITS, ROUND_DOWN).text);
  table_cell(table, "%s", decimal_format(bounds.hi, BOUND_DIGITS, ROUND_UP).text);
}

void cost_cell(Table *table, const Trial *trial, Cost cost) {
  table_measure(table, trial ? trial->costs[cost] : NAN, !trial_solved(trial));
}

void checks_cell(Table *table, const Trial *trial) {
  if (trial->outcome == TRIAL_FAILED_CHECK)
    table_cell(table, "FAILED");
  else if (trial->checks_passed)
    table_cell(table, "%u passed", trial->checks_passed);
  else
    table_blanks(table, 1);
}

typedef struct {
  size_t trials, by_outcome[TRIAL_FAILED_CHECK + 1];
} Tally;

static void add_variant_table(Document *document, const Study *study) {
  const Design *design = &study->design;
  Tally *tallies = arena_array(&document->arena, Tally, design->variant_count);
  if (!tallies)
    return;
  for (size_t i = 0; i < study->trials.count; i++) {
    const Trial *trial = &study->trials.items[i];
    tallies[trial->variant].trials++;
    tallies[trial->variant].by_outcome[trial->outcome]++;
  }
  Table table = {.caption = "How each variant ended. All but the solved are censored."};
  table_text_column(&table, "variant");
  static const char *const headings[] = {"problems", "solved", "stopped unsolved",
                                         "skipped or crashed", "failed a check"};
  for (size_t i = 0; i < LENGTH(headings); i++)
    table_number_column(&table, "", headings[i]);
  for (size_t variant = 0; variant < design->variant_count; variant++) {
    table_cell(&table, "%s", design->variants[variant].label);
    table_cell(&table, "%zu", tallies[variant].trials);
    for (size_t outcome = 0; outcome < LENGTH(tallies->by_outcome); outcome++)
      table_cell(&table, "%zu", tallies[variant].by_outcome[outcome]);
  }
  document_table(document, &table, "variants");
}

/* Labels leave these options out, so this table is where they are told. */
static void add_follower_table(Document *document, const Design *design) {
  if (design->axis_count == design->factor_count)
    return;
  Table table = {.caption = "Options that change along with those in the variants' names."};
  table_text_column(&table, "variant");
  table_text_column(&table, "options");
  for (size_t variant = 0; variant < design->variant_count; variant++) {
    Text options = {0};
    for (size_t i = design->axis_count; i < design->factor_count; i++) {
      const char *value = design_value(design, &design->factors[i], variant);
      if (*value)
        list_add(&options, phrase(&table.arena, "%s=%s", design->factors[i].name, value));
    }
    table_cell(&table, "%s", design->variants[variant].label);
    table_cell(&table, "%s", phrase_take(&table.arena, &options));
  }
  document_table(document, &table, "options");
}

void section_overview(Document *document, const Study *study) {
  Arena *arena = &document->arena;
  document_say(document, "%s of %s on %s%s%s.", phrase_count(arena, study->runs, "run"),
               phrase_count(arena, study->design.variant_count, "variant"),
               phrase_count(arena, study->instance_count, "problem"),
               *study->design.common ? ", all with " : "", study->design.common);
  if (study->stale_runs)
    document_warn(document,
                  "Left out%s%s: %s made by earlier builds of the solver. --all-builds shows each "
                  "build as a variant.",
                  *study->name ? " of " : "", study->name,
                  phrase_count(arena, study->stale_runs, "run"));
  if (study->processors > 1)
    document_warn(document, "The runs come from %zu models of processor, so times do not compare.",
                  study->processors);
  add_variant_table(document, study);
  add_follower_table(document, &study->design);
}

void section_runs(Document *document, const Study *study) {
  const Cost costs[] = {COST_NODES, COST_F, COST_GRADIENT, COST_HESSIAN, study->clock, COST_MEMORY};
  Table table = {.caption = "Costs are medians over the repeats; ≥ marks those of a censored run. "
                            "Bounds are rounded outward."};
  table_text_column(&table, "problem");
  table_number_column(&table, "", "n");
  table_text_column(&table, "variant");
  table_text_column(&table, "status");
  for (size_t i = 0; i < LENGTH(costs); i++)
    table_number_column(&table, "", cost_name(costs[i]));
  table_number_column(&table, "", "f_lower");
  table_number_column(&table, "", "f_upper");
  table_number_column(&table, "", "repeats");
  table_number_column(&table, "", "checks");
  table_text_column(&table, "note");
  for (size_t i = 0; i < study->trials.count; i++) {
    const Trial *trial = &study->trials.items[i];
    table_cell(&table, "%s", study->families.items[trial->family]);
    table_cell(&table, "%zu", trial->n);
    table_cell(&table, "%s", study->design.variants[trial->variant].label);
    table_cell(&table, "%s", trial->status);
    for (size_t k = 0; k < LENGTH(costs); k++)
      cost_cell(&table, trial, costs[k]);
    bounds_cells(&table, trial->bounds);
    table_cell(&table, "%zu", trial->repeats);
    checks_cell(&table, trial);
    table_cell(&table, "%s", trial->assumes_interior ? "assumes interior" : trial->message);
  }
  document_subsection(document, "Runs");
  document_table(document, &table, "runs");
}
