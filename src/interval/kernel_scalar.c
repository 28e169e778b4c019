#include "interval/lanes_scalar.h"

#include <sleef.h>

/* The finz family gives the same bits at every width, but needs fused multiply-add. */
#ifdef FP_FAST_FMA
#define SLEEF(name) Sleef_finz_##name##d1_u10purecfma
#else
#define SLEEF(name) Sleef_##name##_u10
#endif
#include "interval/interpreter.h"

const Kernel kernel_scalar = {"scalar", run_box, run_lanes};
