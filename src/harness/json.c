#include "harness/json.h"

#include "formats/encoding.h"

#include <inttypes.h>
#include <string.h>

static void put(Json *json, const char *text) { fputs_unlocked(text, json->stream); }

static void put_string(Json *json, const char *text, size_t size) {
  putc_unlocked('"', json->stream);
  for (const char *end = text + size; text < end;) {
    uint32_t code = 0;
    size_t length = utf8_decode(text, (size_t)(end - text), &code);
    if (!length)
      put(json, "\\ufffd");
    else if (code == '"' || code == '\\')
      fprintf(json->stream, "\\%c", *text);
    else if (code < ' ')
      fprintf(json->stream, "\\u%04" PRIx32, code);
    else
      fwrite_unlocked(text, 1, length, json->stream);
    text += length ? length : 1;
  }
  putc_unlocked('"', json->stream);
}

void json_key(Json *json, const char *key, size_t length) {
  if (json->after_value)
    put(json, ", ");
  put_string(json, key, length);
  put(json, ": ");
  json->after_value = false;
}

static void begin_value(Json *json, const char *key) {
  if (key)
    json_key(json, key, strlen(key));
  else if (json->after_value)
    put(json, ", ");
  json->after_value = true;
}

void json_raw(Json *json, const char *key, const char *text) {
  begin_value(json, key);
  put(json, text);
}

static void open_bracket(Json *json, const char *key, const char *bracket) {
  json_raw(json, key, bracket);
  json->after_value = false;
}

static void close_bracket(Json *json, const char *bracket) {
  put(json, bracket);
  json->after_value = true;
}

void json_begin_object(Json *json, const char *key) { open_bracket(json, key, "{"); }
void json_end_object(Json *json) { close_bracket(json, "}"); }
void json_begin_array(Json *json, const char *key) { open_bracket(json, key, "["); }
void json_end_array(Json *json) { close_bracket(json, "]"); }

void json_null(Json *json, const char *key) { json_raw(json, key, "null"); }

void json_bool(Json *json, const char *key, bool value) {
  json_raw(json, key, value ? "true" : "false");
}

void json_count(Json *json, const char *key, uint64_t value) {
  begin_value(json, key);
  fprintf(json->stream, "%" PRIu64, value);
}

void json_string(Json *json, const char *key, const char *value) {
  begin_value(json, key);
  if (value)
    put_string(json, value, strlen(value));
  else
    put(json, "null");
}

void json_number(Json *json, const char *key, double value, Rounding rounding) {
  if (isnan(value))
    json_null(json, key);
  else if (isinf(value))
    json_string(json, key, value > 0 ? "inf" : "-inf");
  else if (rounding == ROUND_NEAREST)
    json_raw(json, key, decimal_shortest(value).text);
  else
    json_raw(json, key, decimal_format(value, DBL_DECIMAL_DIG, rounding).text);
}

void json_interval(Json *json, const char *key, Interval value) {
  json_begin_array(json, key);
  json_number(json, NULL, value.lo, ROUND_DOWN);
  json_number(json, NULL, value.hi, ROUND_UP);
  json_end_array(json);
}
