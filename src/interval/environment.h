/* The arithmetic needs round-to-nearest, gradual underflow and no traps. Every entry to the library
 * sets that, and puts the caller's environment back on the way out. */
#ifndef INTERVAL_ENVIRONMENT_H
#define INTERVAL_ENVIRONMENT_H

#include <fenv.h>

static inline fenv_t environment_enter(void) {
  fenv_t callers;
  fegetenv(&callers);
  fesetenv(FE_DFL_ENV);
  return callers;
}

static inline void environment_leave(const fenv_t *callers) { fesetenv(callers); }

#endif
