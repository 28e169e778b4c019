/* SLEEF's cosine over an array and nothing else: the least that a kernel could cost. */
#ifndef BENCH_BARE_SLEEF_H
#define BENCH_BARE_SLEEF_H

#include <stddef.h>

/* `count` is a multiple of eight. */
typedef void (*BareCosine)(const double *angles, double *cosines, size_t count);

/* The one that calls the same function as the kernel of this name, or NULL. */
BareCosine bare_cosine(const char *kernel);

#endif
