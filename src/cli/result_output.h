/* The two forms in which `certmin solve` prints a run that has a result. docs/options.md describes
 * both. The caller tests the stream for errors. */
#ifndef CLI_RESULT_OUTPUT_H
#define CLI_RESULT_OUTPUT_H

#include "harness/run.h"

#include <stdio.h>

/* For a person: long lists are cut short, and numbers have only the digits that mean something. */
void print_result_text(FILE *stream, const Run *run);
/* For a program: one object on one line, with everything. */
void print_result_json(FILE *stream, const Run *run);

#endif
