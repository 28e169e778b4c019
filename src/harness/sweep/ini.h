/* The syntax of an experiment file: sections of keys, each with a list of items. An Ini owns all
 * that it points to; a zeroed one is empty.
 *
 * inih is not used: it cuts section names at 49 bytes, reports neither line numbers nor empty
 * sections to its handler, and lifts its 200-byte limit on lines only in Debian's own patch. */
#ifndef HARNESS_SWEEP_INI_H
#define HARNESS_SWEEP_INI_H

#include "base/array.h"
#include "base/error.h"

typedef struct {
  char *text;
  size_t line;
  bool glued; /* only a comma stands between it and the item before, as in 0,5 */
} IniItem;

typedef struct {
  char *key;
  size_t line;
  ARRAY(IniItem) items;
} IniEntry;

typedef struct {
  char *name; /* NULL for the first, which holds the keys before any heading */
  size_t line;
  ARRAY(IniEntry) entries;
} IniSection;

typedef struct {
  const char *name; /* of the file; borrowed */
  ARRAY(IniSection) sections;
} Ini;

/* Call ini_free afterwards, even on failure. */
bool ini_read(Ini *ini, const char *bytes, size_t length, const char *name, Error *error);
void ini_free(Ini *ini);

/* Reads a quoted item as a list, which has no key. Free it afterwards, even on failure. */
bool ini_split(const char *file, const IniItem *item, IniEntry *list, Error *error);
void ini_entry_free(IniEntry *entry);

/* Puts "FILE:LINE: " before the message in `error`, and returns false. */
bool ini_locate(const char *file, size_t line, Error *error);
#define fail_at_line(file, line, error, ...)                                                       \
  (error_set(error, CERTMIN_BAD_INPUT, __VA_ARGS__), ini_locate(file, line, error), false)

#endif
