/* Any bytes are either refused with a message, or give experiments whose every value is valid. */
#include "harness/sweep/experiment.h"

#include <string.h>

static void insist(bool condition) {
  if (!condition)
    abort();
}

static void check_axis(const Experiment *experiment, const Axis *axis) {
  insist(axis->values.count > 0);
  size_t combinations = experiment_combinations(experiment, axis->kind);
  if (combinations != SIZE_MAX)
    insist(experiment_value(experiment, axis, combinations - 1) ==
           &axis->values.items[axis->values.count - 1]);
  Options options = {0};
  for (size_t i = 0; axis->kind == AXIS_OPTION && i < axis->values.count; i++) {
    const char *value = axis->values.items[i].text;
    insist(options_set(&options, axis->name, value, NULL));
    insist(strcmp(options_get(&options, option_find(axis->name)), value) == 0);
  }
  options_clear(&options);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Experiments experiments;
  Error error = {0};
  bool ok = experiments_read(&experiments, (const char *)data, size, "fuzz.ini", &error);
  insist(ok ? experiments.count > 0 : strstr(error.message, "fuzz.ini") != NULL);
  for (size_t i = 0; ok && i < experiments.count; i++) {
    const Experiment *experiment = &experiments.items[i];
    insist(experiment->repeats > 0 && experiment_axis(experiment, AXIS_PROBLEM));
    for (size_t j = 0; j < experiment->axes.count; j++)
      check_axis(experiment, &experiment->axes.items[j]);
  }
  experiments_free(&experiments);
  return 0;
}
