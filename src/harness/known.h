/* The known optima of the built-in problems, as data for verify/. The search never sees them. */
#ifndef HARNESS_KNOWN_H
#define HARNESS_KNOWN_H

#include "harness/load.h"
#include "verify/verify.h"

/* What is known of the problem that `source` loads as, which has `dimension` variables. That is
 * nothing unless it is a built-in with no setting but its size. False only if memory ran out.
 * Either way the caller calls known_free. */
bool known_find(const Source *source, size_t dimension, Truth *truth, Error *error);
void known_free(Truth *truth);

#endif
