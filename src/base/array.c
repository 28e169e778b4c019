#include "base/array.h"

#include <string.h>

bool array_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
  size_t wanted = *capacity + *capacity / 2 + 16;
  size_t bytes;
  if (wanted < needed)
    wanted = needed;
  if (__builtin_mul_overflow(wanted, item_size, &bytes))
    return false;
  void *memory;
  memcpy(&memory, items, sizeof memory);
  memory = realloc(memory, bytes);
  if (!memory)
    return false;
  memcpy(items, &memory, sizeof memory);
  *capacity = wanted;
  return true;
}
