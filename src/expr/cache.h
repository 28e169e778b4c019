/* Remembers the one-variable subexpressions of a model by the side that they were evaluated on.
 * Boxes that only splits have shaped share few distinct sides, so an evaluation becomes a look-up
 * for each variable and a run of what joins them. The values have the same bits either way. */
#ifndef EXPR_CACHE_H
#define EXPR_CACHE_H

#include "expr/model.h"

typedef struct Cache Cache;

/* For the results of the tapes up to `order`, which is at most ORDER_DIAGONAL. It lives in the
 * arena, where failure shows. NULL if the model is too large to gain from one. */
Cache *cache_new(const Model *model, Order order, Arena *arena);
/* Computes those results from the variables in `values`, unless a side is new or an operation is
 * flawed. Other nodes are left stale. `flaws` is scratch for the kernel. */
bool cache_evaluate(const Cache *cache, const Kernel *kernel, Interval *values, Flaw *flaws);
/* Takes note of a full evaluation that had no flaw. */
void cache_store(Cache *cache, const Interval *values);

#endif
