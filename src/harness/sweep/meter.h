/* Shows how a sweep is going: a bar with the time left on a terminal, a line a run elsewhere. */
#ifndef HARNESS_SWEEP_METER_H
#define HARNESS_SWEEP_METER_H

#include "harness/store/store.h"

#include <stdio.h>

typedef struct {
  FILE *stream; /* NULL to show nothing */
  bool terminal;
  size_t total, done;
  size_t done_before; /* in earlier sweeps */
  double started, drawn;
} Meter;

Meter meter_start(FILE *stream, size_t total, size_t done);
/* Tells of a run that was just stored. A terminal gets a line only if something went wrong. */
void meter_report(Meter *meter, const char *description, const Record *record);
/* Redraws the bar, unless that was done a moment ago. */
void meter_tick(Meter *meter);
/* Takes the bar away. */
void meter_erase(Meter *meter);

#endif
