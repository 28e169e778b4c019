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

static bool precedes(const Entry *a, const Entry *b) {
  if (__builtin_expect(a->lower != b->lower, 1))
    return a->lower < b->lower;
  return a->code.high != b->code.high ? a->code.high > b->code.high : a->code.low > b->code.low;
}

static void sift_up(Entry *heap, size_t place, Entry entry) {
  for (; place && precedes(&entry, &heap[(place - 1) / ARITY]); place = (place - 1) / ARITY)
    heap[place] = heap[(place - 1) / ARITY];
  heap[place] = entry;
}

static size_t first_of(const Entry *heap, size_t a, size_t b) {
  return a + (b - a) * precedes(&heap[b], &heap[a]);
}

static void sift_down(Entry *heap, size_t count, size_t place, Entry entry) {
  for (size_t child; (child = ARITY * place + 1) < count; place = child) {
    if (ARITY * (child + ARITY) < count) {
      const char *grandchildren = (const char *)&heap[ARITY * child + 1];
      for (size_t offset = 0; offset <= sizeof(Entry[ARITY * ARITY]); offset += 64)
        __builtin_prefetch(grandchildren + offset);
    }
    if (child + ARITY <= count) {
      child =
          first_of(heap, first_of(heap, child, child + 1), first_of(heap, child + 2, child + 3));
    } else {
      for (size_t other = child + 1; other < count; other++)
        child = first_of(heap, child, other);
    }
    if (!precedes(&heap[child], &entry))
      break;
    heap[place] = heap[child];
  }
  heap[place] = entry;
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
  uint64_t rank = list->oldest_first ? INT64_MAX / 2 - list->pushes : INT64_MAX / 2 + list->pushes;
  if (!make_room(list, on_stack) || !storage_put(&list->storage, box, rank, &entry.code))
    return false;
  list->pushes++;
  list->highest = greater(list->highest, lower);
  if (on_stack)
    list->stack.items[list->stack.count++] = entry;
  else
    sift_up(list->heap.items, list->heap.count++, entry);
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
    sift_down(heap, list->heap.count, 0, heap[list->heap.count]);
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
  Entry *heap = list->heap.items;
  list->heap.count = keep_up_to(list, heap, list->heap.count, cutoff);
  list->stack.count = keep_up_to(list, list->stack.items, list->stack.count, cutoff);
  list->highest = lesser(list->highest, cutoff);
  for (size_t place = (list->heap.count + ARITY - 1) / ARITY; place-- > 0;)
    sift_down(heap, list->heap.count, place, heap[place]);
  return before - list_count(list);
}
