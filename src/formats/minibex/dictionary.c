#include "formats/minibex/dictionary.h"

#include "base/hash.h"

static uint32_t hash_key(const char *key, size_t length) {
  uint64_t hash = length;
  for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, key + at, length - at < sizeof word ? length - at : sizeof word);
    hash = hash_pair(hash, word);
  }
  return (uint32_t)hash;
}

static bool grow(Dictionary *dictionary) {
  size_t size = dictionary->table_size ? 4 * dictionary->table_size : 64;
  uint32_t *table = malloc(size * sizeof *table);
  if (!table)
    return false;
  memset(table, 0xff, size * sizeof *table);
  for (uint32_t entry = 0; entry < dictionary->entries.count; entry++) {
    size_t place = dictionary->entries.items[entry].hash & (size - 1);
    while (table[place] != NONE)
      place = (place + 1) & (size - 1);
    table[place] = entry;
  }
  free(dictionary->table);
  dictionary->table = table;
  dictionary->table_size = size;
  return true;
}

static bool has_key(const Dictionary *dictionary, uint32_t entry, const char *key, size_t length) {
  const char *stored = dictionary_key(dictionary, entry);
  return !strncmp(stored, key, length) && !stored[length];
}

uint32_t dictionary_enter(Dictionary *dictionary, const char *key, size_t length) {
  if (2 * dictionary->entries.count >= dictionary->table_size && !grow(dictionary))
    return NONE;
  uint32_t hash = hash_key(key, length);
  size_t mask = dictionary->table_size - 1, place = hash & mask;
  for (uint32_t entry; (entry = dictionary->table[place]) != NONE; place = (place + 1) & mask)
    if (dictionary->entries.items[entry].hash == hash && has_key(dictionary, entry, key, length))
      return entry;

  Entry entry = {.key = dictionary->keys.length, .hash = hash, .value = NONE};
  text_append(&dictionary->keys, key, length);
  text_append(&dictionary->keys, "", 1);
  if (dictionary->keys.failed || !array_push(&dictionary->entries, entry))
    return NONE;
  return dictionary->table[place] = (uint32_t)dictionary->entries.count - 1;
}

void dictionary_free(Dictionary *dictionary) {
  free(dictionary->entries.items);
  free(dictionary->table);
  text_free(&dictionary->keys);
  *dictionary = (Dictionary){0};
}
