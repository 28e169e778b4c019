#include "interval/kernel.h"

#include <stdlib.h>
#include <string.h>

extern const Kernel kernel_nofma;

#if defined(__x86_64__)
extern const Kernel kernel_scalar, kernel_avx2, kernel_avx512;
static const Kernel *const kernels[] = {&kernel_avx512, &kernel_avx2, &kernel_scalar, &kernel_nofma,
                                        NULL};

static bool can_run(const Kernel *kernel) {
  if (kernel == &kernel_avx512)
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  /* SLEEF builds its scalar fused kernels for AVX2 as well. */
  return kernel == &kernel_nofma ||
         (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
}
#else
extern const Kernel kernel_scalar;
static const Kernel *const kernels[] = {&kernel_scalar, &kernel_nofma, NULL};

static bool can_run(const Kernel *kernel) { return kernel != NULL; }
#endif

static const Kernel *fastest(void) {
  for (size_t i = 0; kernels[i]; i++)
    if (can_run(kernels[i]))
      return kernels[i];
  return &kernel_nofma;
}

const Kernel *kernel_named(const char *name) {
  for (size_t i = 0; kernels[i]; i++)
    if (strcmp(kernels[i]->name, name) == 0 && can_run(kernels[i]))
      return kernels[i];
  return NULL;
}

const Kernel *kernel_choose(Error *error) {
  const char *forced = getenv("CERTMIN_SIMD");
  if (!forced || !*forced)
    return fastest();
  const Kernel *kernel = kernel_named(forced);
  if (!kernel && strcmp(forced, "scalar") == 0)
    return &kernel_nofma;
  if (!kernel)
    error_set(error, CERTMIN_BAD_INPUT,
              "CERTMIN_SIMD=%s is not an instruction set that this processor runs; the choices "
              "are scalar, avx2 and avx512, and the best here is %s",
              forced, fastest()->name);
  return kernel;
}

Interval interval_apply(Op op, Interval a, Interval b, unsigned *flaws) {
  bool binary = op_arity(op) == 2;
  if (iv_is_empty(a) || (binary && iv_is_empty(b))) {
    *flaws |= FLAW_EMPTY;
    return IV_EMPTY;
  }
  const Kernel *kernel = can_run(&kernel_scalar) ? &kernel_scalar : &kernel_nofma;
  Instruction instruction = {(uint8_t)op, 1, 2, 0, op == OP_POWI ? (uint32_t)b.lo : binary};
  Interval values[3] = {a, b};
  Flaw flaw = {0};
  kernel->run_box(&instruction, 1, values, &flaw);
  *flaws |= flaw.flaws;
  return flaw.flaws & FLAW_EMPTY ? IV_EMPTY : values[2];
}
