#include "harness/report/design.h"

#include "base/array.h"
#include "harness/report/phrase.h"
#include "interval/decimal.h"
#include "search/options.h"

#include <cjson/cJSON.h>
#include <string.h>

/* An option as it is read, with its value in each setting. */
typedef struct {
  const char *name;
  const char **values; /* NULL where it is absent */
  size_t rank;
} Reading;

typedef ARRAY(Reading) Readings;

/* The order in which options become axes: those first that others are likely to follow. */
static size_t rank_of(const char *name) {
  return strcmp(name, "solver") == 0 ? 0 : strcmp(name, "build") == 0 ? 1 : 2 + option_find(name);
}

/* Settings list their options in one order, so the search starts where the last one ended. */
static Reading *reading_of(Readings *readings, size_t *next, const char *name, size_t count,
                           Arena *arena) {
  for (size_t tried = 0; tried < readings->count; tried++) {
    Reading *reading = &readings->items[(*next)++ % readings->count];
    if (strcmp(reading->name, name) == 0)
      return reading;
  }
  Reading reading = {.name = phrase(arena, "%s", name),
                     .values = arena_array(arena, const char *, count),
                     .rank = rank_of(name)};
  arena->failed |= !array_push(readings, reading);
  return arena->failed ? NULL : &readings->items[readings->count - 1];
}

static bool read_settings(Readings *readings, const char *const *settings, size_t count,
                          Arena *arena) {
  for (size_t setting = 0, next = 0; setting < count; setting++) {
    cJSON *object = cJSON_Parse(settings[setting]);
    if (!object)
      return false;
    for (const cJSON *item = object->child; item && item->string; item = item->next) {
      Reading *reading = reading_of(readings, &next, item->string, count, arena);
      if (!reading || !cJSON_IsString(item))
        continue;
      const char *previous = setting ? reading->values[setting - 1] : NULL;
      bool same = previous && strcmp(previous, item->valuestring) == 0;
      reading->values[setting] = same ? previous : phrase(arena, "%s", item->valuestring);
    }
    cJSON_Delete(object);
  }
  return !arena->failed;
}

static int compare_readings(const void *a, const void *b) {
  const Reading *first = a, *second = b;
  if (first->rank != second->rank)
    return first->rank < second->rank ? -1 : 1;
  return strcmp(first->name, second->name);
}

static bool as_number(const char *text, double *number) {
  return decimal_nearest(text, strlen(text), number);
}

/* Numbers by value; then the usual word, the other words, and absence. */
static int compare_levels(const void *a, const void *b, void *usual) {
  const char *texts[] = {*(const char *const *)a, *(const char *const *)b};
  if (strcmp(texts[0], texts[1]) == 0)
    return 0;
  double numbers[2];
  int classes[2];
  for (int i = 0; i < 2; i++)
    classes[i] = as_number(texts[i], &numbers[i]) ? 0
                 : !*texts[i]                     ? 3
                 : strcmp(texts[i], usual) == 0   ? 1
                                                  : 2;
  if (classes[0] != classes[1])
    return classes[0] - classes[1];
  if (classes[0] == 0 && numbers[0] != numbers[1])
    return numbers[0] < numbers[1] ? -1 : 1;
  return strverscmp(texts[0], texts[1]);
}

typedef struct {
  const char *value; /* first, for compare_levels */
  size_t setting;
} Occurrence;

static Factor factor_from(const Reading *reading, size_t count, const char *usual, Arena *arena) {
  Factor factor = {.name = reading->name,
                   .levels = arena_array(arena, const char *, count),
                   .level_of = arena_array(arena, size_t, count)};
  Occurrence *sorted = arena_array(arena, Occurrence, count);
  if (arena->failed)
    return factor;
  for (size_t i = 0; i < count; i++)
    sorted[i] = (Occurrence){.value = reading->values[i] ? reading->values[i] : "", .setting = i};
  qsort_r(sorted, count, sizeof *sorted, compare_levels, (void *)usual);
  for (size_t i = 0; i < count; i++) {
    if (i == 0 || strcmp(sorted[i].value, sorted[i - 1].value) != 0)
      factor.levels[factor.level_count++] = sorted[i].value;
    if (strcmp(sorted[i].value, usual) == 0)
      factor.baseline = factor.level_count - 1;
    factor.level_of[sorted[i].setting] = factor.level_count - 1;
  }
  return factor;
}

static bool is_always(const Reading *reading, size_t count, const char *value) {
  for (size_t setting = 0; setting < count; setting++)
    if (reading->values[setting] && strcmp(reading->values[setting], value) != 0)
      return false;
  return true;
}

static bool varies(const Reading *reading, size_t count) {
  for (size_t setting = 0; setting < count; setting++)
    if (!reading->values[setting])
      return true;
  return !is_always(reading, count, reading->values[0]);
}

static const char *usual_value(const char *name, unsigned preset) {
  Option option = option_find(name);
  return option == OPTION_COUNT ? "certmin" : option_table[option].presets[preset];
}

/* Whether an option that never varies has the value that each preset in use gives it. */
static bool goes_without_saying(const Reading *reading, const bool *presets_used) {
  bool usual = strcmp(reading->name, "preset") != 0;
  for (unsigned preset = PRESET_PAPER; preset <= PRESET_FAST; preset++)
    if (presets_used[preset])
      usual &= strcmp(reading->values[0], usual_value(reading->name, preset)) == 0;
  return usual;
}

/* The preset comes before the options that it sets. */
static void add_factors(Design *design, const Readings *readings, size_t count, Arena *arena) {
  Text common = {0};
  bool presets_used[] = {[PRESET_PAPER] = true, [PRESET_FAST] = true};
  design->factors = arena_array(arena, Factor, readings->count);
  for (size_t i = 0; i < readings->count && !arena->failed; i++) {
    const Reading *reading = &readings->items[i];
    if (strcmp(reading->name, "preset") == 0) {
      presets_used[PRESET_PAPER] = !is_always(reading, count, "fast");
      presets_used[PRESET_FAST] = !is_always(reading, count, "paper");
    }
    design->has_threads |= strcmp(reading->name, "threads") == 0 && !is_always(reading, count, "1");
    unsigned preset = presets_used[PRESET_PAPER] ? PRESET_PAPER : PRESET_FAST;
    if (varies(reading, count))
      design->factors[design->factor_count++] =
          factor_from(reading, count, usual_value(reading->name, preset), arena);
    else if (!goes_without_saying(reading, presets_used))
      list_add(&common, phrase(arena, "%s=%s", reading->name, reading->values[0]));
  }
  design->common = phrase_take(arena, &common);
}

/* Whether each level of `leader` goes with one level of `factor`. `seen` is scratch. */
static bool follows(const Factor *factor, const Factor *leader, size_t count, size_t *seen) {
  memset(seen, 0, leader->level_count * sizeof *seen);
  for (size_t setting = 0; setting < count; setting++) {
    size_t *partner = &seen[leader->level_of[setting]], level = factor->level_of[setting] + 1;
    if (*partner && *partner != level)
      return false;
    *partner = level;
  }
  return true;
}

/* Moves the axes to the front, keeping the order of both kinds. */
static void choose_axes(Design *design, size_t count, size_t *scratch) {
  Factor *factors = design->factors;
  for (size_t i = 0; i < design->factor_count; i++) {
    Factor factor = factors[i];
    size_t axis = 0;
    while (axis < design->axis_count && !follows(&factor, &factors[axis], count, scratch))
      axis++;
    if (axis < design->axis_count)
      continue;
    memmove(&factors[axis + 1], &factors[axis], (i - axis) * sizeof *factors);
    factors[design->axis_count++] = factor;
  }
}

static int compare_variants(const void *a, const void *b) {
  const Variant *first = a, *second = b;
  for (size_t axis = 0; axis < first->axis_count; axis++)
    if (first->levels[axis] != second->levels[axis])
      return first->levels[axis] < second->levels[axis] ? -1 : 1;
  return 0;
}

static void add_variants(Design *design, size_t count, Arena *arena) {
  size_t axes = design->axis_count, *levels = arena_array(arena, size_t, count * axes + 1);
  if (!levels)
    return;
  for (size_t setting = 0; setting < count; setting++, levels += axes) {
    design->variants[setting] = (Variant){.setting = setting, .levels = levels, .axis_count = axes};
    for (size_t axis = 0; axis < axes; axis++)
      levels[axis] = design->factors[axis].level_of[setting];
  }
  qsort(design->variants, count, sizeof *design->variants, compare_variants);
  design->variant_count = count;
  for (size_t variant = 0; variant < count; variant++) {
    design->variant_of[design->variants[variant].setting] = variant;
    const char *label = design_label_without(design, variant, SIZE_MAX, arena);
    design->variants[variant].label = *label ? label : axes ? "baseline" : "measured";
  }
}

bool design_find(Design *design, const char *const *settings, size_t count, Arena *arena,
                 Error *error) {
  *design = (Design){.variants = arena_array(arena, Variant, count),
                     .variant_of = arena_array(arena, size_t, count)};
  size_t *scratch = arena_array(arena, size_t, count);
  Readings readings = {0};
  bool readable = read_settings(&readings, settings, count, arena) && readings.count;
  if (readable) {
    qsort(readings.items, readings.count, sizeof *readings.items, compare_readings);
    add_factors(design, &readings, count, arena);
  }
  free(readings.items);
  if (readable && !arena->failed) {
    choose_axes(design, count, scratch);
    add_variants(design, count, arena);
  }
  if (arena->failed)
    return fail_memory(error);
  return readable || fail_with(error, CERTMIN_BAD_INPUT, "a stored configuration is not JSON");
}

const Factor *design_factor(const Design *design, const char *name) {
  for (size_t i = 0; i < design->factor_count; i++)
    if (strcmp(design->factors[i].name, name) == 0)
      return &design->factors[i];
  return NULL;
}

const char *design_value(const Design *design, const Factor *factor, size_t variant) {
  return factor->levels[factor->level_of[design->variants[variant].setting]];
}

size_t design_neighbour(const Design *design, size_t variant, size_t axis, size_t level) {
  size_t levels[design->axis_count];
  memcpy(levels, design->variants[variant].levels, sizeof levels);
  levels[axis] = level;
  Variant wanted = {.levels = levels, .axis_count = design->axis_count};
  const Variant *found =
      bsearch(&wanted, design->variants, design->variant_count, sizeof wanted, compare_variants);
  return found ? (size_t)(found - design->variants) : SIZE_MAX;
}

static void add_to_label(Text *label, const Design *design, size_t variant, size_t axis) {
  const Factor *factor = &design->factors[axis];
  const char *value = design_value(design, factor, variant);
  bool unchanged = design->variants[variant].levels[axis] == factor->baseline;
  if (!*value || (unchanged && design->axis_count > MOST_AXES_SPELT_OUT))
    return;
  list_add(label, factor->name);
  text_printf(label, "=%s", value);
}

const char *design_label_without(const Design *design, size_t variant, size_t axis, Arena *arena) {
  Text label = {0};
  for (size_t other = 0; other < design->axis_count; other++)
    if (other != axis)
      add_to_label(&label, design, variant, other);
  return phrase_take(arena, &label);
}

const char *design_label_within(const Design *design, size_t variant, const size_t *group,
                                size_t count, bool shared, Arena *arena) {
  Text label = {0};
  for (size_t axis = 0; axis < design->axis_count; axis++) {
    bool same = true;
    for (size_t i = 0; i < count; i++)
      same &= design->variants[group[i]].levels[axis] == design->variants[variant].levels[axis];
    if (same == shared)
      add_to_label(&label, design, variant, axis);
  }
  return phrase_take(arena, &label);
}
