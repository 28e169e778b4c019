/* A map from strings to numbers. A zeroed Dictionary is empty; it owns copies of its keys. */
#ifndef FORMATS_MINIBEX_DICTIONARY_H
#define FORMATS_MINIBEX_DICTIONARY_H

#include "base/array.h"
#include "base/text.h"

#include <stdint.h>

#define NONE UINT32_MAX

typedef struct {
  size_t key; /* where it starts in `keys` */
  uint32_t hash;
  uint32_t value;
} Entry;

typedef struct {
  ARRAY(Entry) entries;
  Text keys;       /* each ends in a NUL */
  uint32_t *table; /* open addressing; an entry's index or NONE */
  size_t table_size;
} Dictionary;

/* The index of the entry for this key, which starts with the value NONE; NONE if memory ran out. */
uint32_t dictionary_enter(Dictionary *dictionary, const char *key, size_t length);
void dictionary_free(Dictionary *dictionary);

/* Valid until the next key is entered. */
static inline const char *dictionary_key(const Dictionary *dictionary, uint32_t entry) {
  return dictionary->keys.bytes + dictionary->entries.items[entry].key;
}

#endif
