#include "search/list.h"

#include "base/machine.h"

/* Four children halve the depth of a binary heap, and so its cache misses. */
enum { ARITY = 4 };

void list_init(BoxList *list, size_t dimension, bool packed, Arena *arena) {
  *list = (BoxList){.highest = -INFINITY};
  storage_init(&list->storage, dimension, packed, arena);
}

void list_free(BoxList *list) {
  free(list->heap.items);
  free(list->stack.items);
  storage_free(&list->storage);
}

static bool precedes(const BoxList *list, const Entry *a, const Entry *b) {
  if (__builtin_expect(a->lower != b->lower, 1))
    return a->lower < b->lower;
  bool deeper =
      a->code.high != b->code.high ? a->code.high > b->code.high : a->code.low > b->code.low;
  return deeper != list->oldest_first;
}

static void sift_up(BoxList *list, size_t place, Entry entry) {
  Entry *heap = list->heap.items;
  for (; place && precedes(list, &entry, &heap[(place - 1) / ARITY]); place = (place - 1) / ARITY)
    heap[place] = heap[(place - 1) / ARITY];
  heap[place] = entry;
}

static size_t first_of(const BoxList *list, size_t a, size_t b) {
  return a + (b - a) * precedes(list, &list->heap.items[b], &list->heap.items[a]);
}

static void sift_down(BoxList *list, size_t place, Entry entry) {
  Entry *heap = list->heap.items;
  size_t count = list->heap.count;
  for (size_t child; (child = ARITY * place + 1) < count; place = child) {
    if (ARITY * (child + ARITY) < count) {
      const char *grandchildren = (const char *)&heap[ARITY * child + 1];
      for (size_t offset = 0; offset <= sizeof(Entry[ARITY * ARITY]); offset += 64)
        __builtin_prefetch(grandchildren + offset);
    }
    if (child + ARITY <= count) {
      child =
          first_of(list, first_of(list, child, child + 1), first_of(list, child + 2, child + 3));
    } else {
      for (size_t other = child + 1; other < count; other++)
        child = first_of(list, child, other);
    }
    if (!precedes(list, &heap[child], &entry))
      break;
    heap[place] = heap[child];
  }
  heap[place] = entry;
}

static void restore_order(BoxList *list) {
  for (size_t place = (list->heap.count + ARITY - 1) / ARITY; place-- > 0;)
    sift_down(list, place, list->heap.items[place]);
}

void list_stop_diving(BoxList *list) {
  list->oldest_first = true;
  restore_order(list);
}

static bool make_room(BoxList *list, bool on_stack) {
  if (on_stack)
    return array_reserve(&list->stack, list->stack.count + 1);
  if (list->heap.count < list->heap.capacity)
    return true;
  if (!array_reserve(&list->heap, list->heap.count + 1))
    return false;
  prefer_huge_pages(list->heap.items);
  return true;
}

bool list_push(BoxList *list, const Interval *box, double lower, bool on_stack) {
  Entry entry = {.lower = lower};
  if (!make_room(list, on_stack) || !storage_put(&list->storage, box, list->pushes, &entry.code))
    return false;
  list->pushes++;
  list->highest = greater(list->highest, lower);
  if (on_stack)
    list->stack.items[list->stack.count++] = entry;
  else
    sift_up(list, list->heap.count++, entry);
  return true;
}

double list_pop(BoxList *list, Interval *box) {
  Entry entry;
  if (list->stack.count) {
    entry = list->stack.items[--list->stack.count];
  } else {
    Entry *heap = list->heap.items;
    entry = heap[0];
    list->heap.count--;
    sift_down(list, 0, heap[list->heap.count]);
  }
  storage_read(&list->storage, entry.code, box);
  storage_release(&list->storage, entry.code);
  return entry.lower;
}

double list_lower(const BoxList *list) {
  double lower = list->heap.count ? list->heap.items[0].lower : INFINITY;
  for (size_t i = 0; i < list->stack.count; i++)
    lower = lesser(lower, list->stack.items[i].lower);
  return lower;
}

double list_read(BoxList *list, size_t index, Interval *box) {
  size_t count = list->heap.count;
  const Entry *entry = index < count ? &list->heap.items[index] : &list->stack.items[index - count];
  storage_read(&list->storage, entry->code, box);
  return entry->lower;
}

static size_t keep_up_to(BoxList *list, Entry *entries, size_t count, double cutoff) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (entries[i].lower > cutoff)
      storage_release(&list->storage, entries[i].code);
    else
      entries[kept++] = entries[i];
  }
  return kept;
}

size_t list_drop_above(BoxList *list, double cutoff) {
  size_t before = list_count(list);
  list->heap.count = keep_up_to(list, list->heap.items, list->heap.count, cutoff);
  list->stack.count = keep_up_to(list, list->stack.items, list->stack.count, cutoff);
  list->highest = lesser(list->highest, cutoff);
  restore_order(list);
  return before - list_count(list);
}
