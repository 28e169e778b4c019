/* Writes JSON to a stream as it goes, in constant memory and whatever the locale. Start from
 * (Json){.stream = ...}; the caller tests the stream for errors at the end.
 *
 * Each value takes the `key` that it has in the enclosing object, or NULL anywhere else. */
#ifndef HARNESS_JSON_H
#define HARNESS_JSON_H

#include "interval/decimal.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
  FILE *stream;
  bool after_value; /* the next value needs a comma */
} Json;

void json_begin_object(Json *json, const char *key);
void json_end_object(Json *json);
void json_begin_array(Json *json, const char *key);
void json_end_array(Json *json);

/* A key that is part of a longer string. The next value then takes NULL for its own. */
void json_key(Json *json, const char *key, size_t length);

void json_null(Json *json, const char *key);
void json_bool(Json *json, const char *key, bool value);
void json_count(Json *json, const char *key, uint64_t value);
/* NULL gives null. A byte that is not part of valid UTF-8 becomes U+FFFD. */
void json_string(Json *json, const char *key, const char *value);
/* Rounded down or up, the text is itself a bound; to nearest, it reads back as `value`. Infinities
 * are the strings "inf" and "-inf", and NaN is null. */
void json_number(Json *json, const char *key, double value, Rounding rounding);
/* [lo, hi], rounded outward. */
void json_interval(Json *json, const char *key, Interval value);
/* Text that is JSON already. */
void json_raw(Json *json, const char *key, const char *text);

#endif
