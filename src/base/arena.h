/* Many allocations with one lifetime. A zeroed Arena is empty. Failure is sticky, so a set-up
 * function can allocate everything and then test `failed` once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  struct ArenaChunk *chunks;
  char *next, *end;
  bool failed;
} Arena;

/* Zeroed memory aligned for any vector, or NULL. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
#define arena_array(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

void arena_free(Arena *arena);

#endif
