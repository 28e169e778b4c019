/* Growable arrays with checked sizes. A zeroed array is empty; its owner frees `items`. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

#define ARRAY(type)                                                                                \
  struct {                                                                                         \
    type *items; /* NOLINT(bugprone-macro-parentheses) */                                          \
    size_t count, capacity;                                                                        \
  }

/* `items` is the address of the array's pointer. On failure the array is unchanged. */
bool array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Both yield false if memory ran out. */
#define array_reserve(array, needed)                                                               \
  ((needed) <= (array)->capacity ||                                                                \
   array_grow(&(array)->items, &(array)->capacity, needed,                                         \
              sizeof *(array)->items)) /* NOLINT(bugprone-sizeof-expression) */
#define array_push(array, ...)                                                                     \
  (array_reserve(array, (array)->count + 1) &&                                                     \
   ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

#endif
