#include "interval/lanes_scalar.h"

#include <sleef.h>

#define SLEEF(name) Sleef_##name##_u10
#include "interval/interpreter.h"

const Kernel kernel_nofma = {"nofma", run_box, run_lanes};
