#include "search/counters.h"

#define X(id, name, kind, help) {name, help, COUNTER_IS_##kind},
const CounterInfo counter_table[COUNTER_COUNT] = {COUNTERS(X)};
#undef X

void counters_merge(Counters *total, const Counters *part) {
  for (int i = 0; i < COUNTER_COUNT; i++) {
    if (counter_table[i].kind == COUNTER_IS_SUM)
      total->of[i] += part->of[i];
    else if (part->of[i] > total->of[i])
      total->of[i] = part->of[i];
  }
}
