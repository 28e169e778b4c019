/* Runs a job that may exit, crash or loop in a child process, and turns its end into a value. */
#ifndef AMPL_ISOLATE_H
#define AMPL_ISOLATE_H

#include "ampl/nl.h"

#include <stdio.h>

typedef struct {
  const char *path; /* of a copy of the model, ending in .nl; the job may overwrite it */
  size_t length;    /* of that copy */
  FILE *output;
  const void *argument;
} Job;

/* Appends to `output` what the job wrote to its own. Any end but a return is bad input. */
bool isolate(NlFile file, void (*run)(const Job *job), const void *argument, Text *output,
             Error *error);

/* For the job: ends it, with this as the whole cause. */
__attribute__((format(printf, 1, 2))) _Noreturn void job_refuse(const char *format, ...);
/* For the job: ends it because the system failed, as errno says. */
_Noreturn void job_abandon(void);

#endif
