/* Runs a syntax tree: writes out its loops, calls and matrix products as nodes of the graph. */
#ifndef FORMATS_MINIBEX_EVALUATE_H
#define FORMATS_MINIBEX_EVALUATE_H

#include "formats/minibex/program.h"

/* Estimates the steps that `tree` takes, and fails if they pass the limit, so that a short text of
 * huge expansion is refused at once. It samples each loop and builds nothing but constants. Any
 * other error is left for the evaluation to report. */
void tree_rehearse(Program *program, Builder *builder, TreeId tree);

/* Leaves builder->position at the tree, for errors about the value. */
Value tree_evaluate(Program *program, Builder *builder, TreeId tree);

/* Fails unless `a` is a whole constant; `role` names what it is for. */
int32_t value_whole(Builder *builder, Value a, const char *role);

#endif
