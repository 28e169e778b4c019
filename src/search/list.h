/* The boxes still to examine: the paper's L1. The least lower bound comes first, except that boxes
 * put on the stack come before all others, newest first. */
#ifndef SEARCH_LIST_H
#define SEARCH_LIST_H

#include "search/storage.h"

typedef struct {
  double lower;
  BoxCode code;
} Entry;

typedef struct {
  ARRAY(Entry) heap, stack;
  Storage storage;
  uint64_t pushes;
  double highest; /* no listed lower bound is above this */
  bool oldest_first;
} BoxList;

void list_init(BoxList *list, size_t dimension, bool packed, Arena *arena);
void list_free(BoxList *list);
/* False if memory ran out. */
bool list_push(BoxList *list, const Interval *box, double lower, bool on_stack);
/* From a list that is not empty. Returns the box's lower bound. */
double list_pop(BoxList *list, Interval *box);
/* From now on, of boxes with equal bounds the oldest comes first instead of the newest. */
void list_stop_diving(BoxList *list);
/* Infinite for an empty list. */
double list_lower(const BoxList *list);
/* Reads any box, for 0 <= index < list_count, in no order. Returns its lower bound. */
double list_read(BoxList *list, size_t index, Interval *box);
/* Returns how many boxes it dropped. */
size_t list_drop_above(BoxList *list, double cutoff);

static inline size_t list_count(const BoxList *list) {
  return list->heap.count + list->stack.count;
}

static inline size_t list_bytes(const BoxList *list) {
  return list_count(list) * sizeof(Entry) + storage_bytes(&list->storage);
}

#endif
