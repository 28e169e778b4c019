#include "harness/store/compare.h"

#include "base/text.h"
#include "harness/store/row.h"
#include "interval/decimal.h"

#include <string.h>

/* What is compared: these, and then each counter. */
enum { STATUS, STOPPED_BY, F_LOWER, F_UPPER, FIRST_COUNTER };
enum { VALUE_COUNT = FIRST_COUNTER + COUNTER_COUNT };

typedef struct {
  char *identity; /* as a reader is shown it */
  char *recorded_at;
  char *values[VALUE_COUNT]; /* "" where there is none */
} Summary;

typedef struct {
  const char *path;
  ARRAY(Summary) runs;
} Side;

static const char *value_name(size_t value) {
  static const char *const names[] = {"status", "stopped_by", "f_lower", "f_upper"};
  return value < FIRST_COUNTER ? names[value] : counter_table[value - FIRST_COUNTER].name;
}

static const char *cell_or(const Row *row, const char *name, const char *otherwise) {
  for (const Cell *cell = row->items; cell < row->items + row->count; cell++)
    if (strcmp(cell->name, name) == 0)
      return cell->text && *cell->text ? cell->text : otherwise;
  return otherwise;
}

/* Names only the options that differ from the preset, so one that an older version lacks, or that a
 * spreadsheet has spelt anew, still matches. */
static void add_options(const Row *row, Text *identity) {
  Options options = {0};
  const char *preset = cell_or(row, "preset", "fast");
  options_set(&options, "preset", preset, NULL);
  text_printf(identity, " preset=%s", preset);
  for (Option option = 0; option < OPTION_COUNT; option++) {
    const char *name = option_table[option].name, *usual = options_get(&options, option);
    const char *value = cell_or(row, name, usual);
    if (option == OPTION_preset || strcmp(value, usual) == 0)
      continue;
    if (options_set(&options, name, value, NULL))
      value = options_get(&options, option);
    if (strcmp(value, usual) != 0)
      text_printf(identity, " %s=%s", name, value);
  }
  options_clear(&options);
}

static void spell_identity(const Row *row, Text *identity) {
  const char *experiment = cell_or(row, "experiment", NULL), *problem = cell_or(row, "problem", "");
  /* Outside an experiment, a name such as "stdin" says little. */
  if (experiment)
    text_printf(identity, "[%s] %s", experiment, problem);
  else
    text_printf(identity, "%s (text %.12s)", problem, cell_or(row, "problem_sha256", ""));
  for (const Cell *cell = row->items; cell < row->items + row->count; cell++)
    if (strncmp(cell->name, "set.", 4) == 0 && cell->text && *cell->text)
      text_printf(identity, " %s=%s", cell->name + 4, cell->text);
  add_options(row, identity);
  const char *solver = cell_or(row, "solver", "certmin"), *repeat = cell_or(row, "repeat", "1");
  if (strcmp(solver, "certmin") != 0)
    text_printf(identity, " solver=%s", solver);
  if (strcmp(repeat, "1") != 0)
    text_printf(identity, " repeat=%s", repeat);
}

static const char *value_of(const Row *row, size_t value) {
  const char *name = value_name(value);
  char qualified[80]; /* as a counter is exported if an option has its name */
  snprintf(qualified, sizeof qualified, "counters.%s", name);
  return cell_or(row, qualified, option_find(name) == OPTION_COUNT ? cell_or(row, name, "") : "");
}

static bool add_run(const Row *row, void *user, Error *error) {
  Side *side = user;
  if (!cell_or(row, "problem", NULL) || !cell_or(row, "status", NULL))
    return fail_with(error, CERTMIN_BAD_INPUT,
                     "%s is not a database or an export: a row has no problem or no status",
                     side->path);
  if (!array_push(&side->runs, (Summary){0}))
    return fail_memory(error);
  Summary *run = &side->runs.items[side->runs.count - 1];
  Text identity = {0};
  spell_identity(row, &identity);
  run->identity = identity.bytes;
  run->recorded_at = strdup(cell_or(row, "recorded_at", ""));
  bool ok = !identity.failed && run->recorded_at;
  for (size_t value = 0; ok && value < VALUE_COUNT; value++) {
    run->values[value] = strdup(value_of(row, value));
    ok = run->values[value] != NULL;
  }
  return ok || fail_memory(error);
}

static int by_identity(const Summary *a, const Summary *b) {
  return strverscmp(a->identity, b->identity);
}

static int latest_first(const void *a, const void *b) {
  const Summary *first = a, *second = b;
  int order = by_identity(first, second);
  return order ? order : strcmp(second->recorded_at, first->recorded_at);
}

static bool read_side(Side *side, Error *error) {
  if (!rows_of_file(side->path, add_run, side, error))
    return false;
  if (!side->runs.count)
    return fail_with(error, CERTMIN_BAD_INPUT, "%s holds no runs", side->path);
  qsort(side->runs.items, side->runs.count, sizeof(Summary), latest_first);
  return true;
}

static void side_free(Side *side) {
  for (size_t i = 0; i < side->runs.count; i++) {
    Summary *run = &side->runs.items[i];
    free(run->identity);
    free(run->recorded_at);
    for (size_t value = 0; value < VALUE_COUNT; value++)
      free(run->values[value]);
  }
  free(side->runs.items);
}

/* NaN unless the text is a finite number. */
static double number_in(const char *text) {
  double number;
  return decimal_nearest(text, strlen(text), &number) ? number : NAN;
}

/* A counter that one version lacks has not changed. */
static bool differs(const Summary *old, const Summary *new, size_t value) {
  const char *before = old->values[value], *after = new->values[value];
  if (value >= FIRST_COUNTER && (!*before || !*after))
    return false;
  return strcmp(before, after) != 0 && number_in(before) != number_in(after);
}

static bool are_disjoint(const Summary *a, const Summary *b) {
  return number_in(a->values[F_LOWER]) > number_in(b->values[F_UPPER]) ||
         number_in(b->values[F_LOWER]) > number_in(a->values[F_UPPER]);
}

static bool stopped_by_clock(const Summary *run) {
  return strcmp(run->values[STOPPED_BY], stop_name(STOP_TIME)) == 0;
}

static const char *shown(const char *value) { return *value ? value : "none"; }

static void compare_runs(const Summary *old, const Summary *new, FILE *stream,
                         Comparison *comparison) {
  if (stopped_by_clock(old) && stopped_by_clock(new) && !are_disjoint(old, new)) {
    comparison->unrepeatable++;
    return;
  }
  bool changed = false;
  for (size_t value = 0; value < VALUE_COUNT; value++) {
    if (!differs(old, new, value))
      continue;
    if (!changed)
      fprintf(stream, "%s\n", old->identity);
    changed = true;
    fprintf(stream, "  %s: %s -> %s\n", value_name(value), shown(old->values[value]),
            shown(new->values[value]));
  }
  if (changed && are_disjoint(old, new))
    fputs("  the enclosures do not overlap: the problem changed, or one of them is wrong\n",
          stream);
  ++*(changed ? &comparison->changed : &comparison->same);
}

/* The next run that is not an earlier version of this one; or NULL. */
static const Summary *after(const Side *side, const Summary *run) {
  for (const Summary *next = run + 1; next < side->runs.items + side->runs.count; next++)
    if (by_identity(next, run) != 0)
      return next;
  return NULL;
}

bool compare_files(const char *old_path, const char *new_path, bool list_unmatched, FILE *stream,
                   Comparison *comparison, Error *error) {
  *comparison = (Comparison){0};
  Side olds = {.path = old_path}, news = {.path = new_path};
  bool ok = read_side(&olds, error) && read_side(&news, error);
  for (const Summary *old = olds.runs.items, *new = news.runs.items; ok && (old || new);) {
    int order = !old ? 1 : !new ? -1 : by_identity(old, new);
    if (order == 0)
      compare_runs(old, new, stream, comparison);
    else
      ++*(order < 0 ? &comparison->only_old : &comparison->only_new);
    if (order != 0 && list_unmatched)
      fprintf(stream, "%s\n  only in %s\n", (order < 0 ? old : new)->identity,
              order < 0 ? old_path : new_path);
    old = order <= 0 ? after(&olds, old) : old;
    new = order >= 0 ? after(&news, new) : new;
  }
  side_free(&olds);
  side_free(&news);
  return ok;
}
