#include "harness/store/identity.h"

#include <cjson/cJSON.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <string.h>

/* Frees the object, and returns its text if it is `complete`. */
static char *finish_object(cJSON *object, bool complete) {
  char *text = complete ? cJSON_PrintUnformatted(object) : NULL;
  cJSON_Delete(object);
  return text;
}

static char *spell_options(const Options *options) {
  cJSON *object = cJSON_CreateObject();
  bool ok = object != NULL;
  for (Option option = 0; ok && option < OPTION_COUNT; option++)
    ok = cJSON_AddStringToObject(object, option_table[option].name, options_get(options, option));
  return finish_object(object, ok);
}

static int by_text(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool add_constant(cJSON *object, const char *setting) {
  size_t length = strcspn(setting, "=");
  char *name = strndup(setting, length);
  bool added = name && cJSON_AddStringToObject(object, name, setting + length + !!setting[length]);
  free(name);
  return added;
}

/* Sorted, since the order in which they were given means nothing. */
static char *spell_constants(const char *const *constants) {
  ARRAY(const char *) sorted = {0};
  cJSON *object = cJSON_CreateObject();
  bool ok = object != NULL;
  for (; ok && constants && *constants; constants++)
    ok = array_push(&sorted, *constants);
  if (sorted.count)
    qsort(sorted.items, sorted.count, sizeof *sorted.items, by_text);
  for (size_t i = 0; ok && i < sorted.count; i++)
    ok = add_constant(object, sorted.items[i]);
  free(sorted.items);
  return finish_object(object, ok);
}

/* Fills `hex`, of `size` bytes, with as much of the hash as fits. */
static void finish_hash(struct sha256_ctx *hash, char *hex, size_t size) {
  uint8_t digest[SHA256_DIGEST_SIZE];
  sha256_digest(hash, sizeof digest, digest);
  base16_encode_update(hex, size / 2, digest);
  hex[size - 1] = '\0';
}

static const char *or_empty(const char *text) { return text ? text : ""; }

bool identity_of(const Record *record, Identity *identity, Error *error) {
  const Provenance *origin = record->provenance ? record->provenance : provenance();
  *identity = (Identity){.constants = spell_constants(record->constants),
                         .options = spell_options(record->options),
                         .solver = record->solver ? record->solver : "certmin",
                         .provenance = {.version = or_empty(origin->version),
                                        .commit = or_empty(origin->commit),
                                        .build_id = or_empty(origin->build_id),
                                        .compiler = or_empty(origin->compiler),
                                        .flags = or_empty(origin->flags),
                                        .cpu = or_empty(origin->cpu)}};
  if (!identity->constants || !identity->options)
    return fail_memory(error);

  struct sha256_ctx hash;
  sha256_init(&hash);
  sha256_update(&hash, record->text_length, (const uint8_t *)record->text);
  finish_hash(&hash, identity->problem_sha256, sizeof identity->problem_sha256);

  /* The processor is left out, so that shards from different machines make one experiment. */
  const char *parts[] = {
      identity->problem_sha256, identity->constants,          identity->options,
      identity->solver,         identity->provenance.version, identity->provenance.build_id};
  sha256_init(&hash);
  for (size_t i = 0; i < LENGTH(parts); i++)
    sha256_update(&hash, strlen(parts[i]) + 1, (const uint8_t *)parts[i]);
  finish_hash(&hash, identity->key, sizeof identity->key);
  return true;
}

void identity_clear(Identity *identity) {
  cJSON_free(identity->constants);
  cJSON_free(identity->options);
  *identity = (Identity){0};
}
