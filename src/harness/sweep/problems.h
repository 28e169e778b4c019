/* Finds the problems that an experiment names: built-ins, files and patterns. */
#ifndef HARNESS_SWEEP_PROBLEMS_H
#define HARNESS_SWEEP_PROBLEMS_H

#include "harness/load.h"
#include "harness/sweep/ini.h"

typedef struct {
  Source source;
  size_t line; /* that named it */
} Found;

typedef ARRAY(Found) Sources;

/* Appends the sources that `item` stands for, but no file twice. A relative path is tried from
 * `folder`, which may be NULL, and then from the working directory; either way the source is named
 * as the item spells it, so that its name does not depend on where the sweep was started. */
bool problems_find(Sources *sources, const IniItem *item, const char *folder, Error *error);
void sources_free(Sources *sources);

#endif
