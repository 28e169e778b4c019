#include "support/parsed.h"

#include "base/array.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <math.h>

const cJSON *parse_json(const char *text) {
  static ARRAY(cJSON *) kept;
  cJSON *root = cJSON_ParseWithOpts(text, NULL, true);
  if (!root)
    fail_at(__FILE__, __LINE__, "this is not JSON:", text);
  require(array_push(&kept, root));
  return root;
}

const cJSON *item_at(const cJSON *root, const char *path) {
  for (const char *step = path; root && *step; step += *step == '.') {
    int length = (int)strcspn(step, ".");
    root = cJSON_IsArray(root)
               ? cJSON_GetArrayItem(root, (int)strtol(step, NULL, 10))
               : cJSON_GetObjectItemCaseSensitive(root, scratch_printf("%.*s", length, step));
    step += length;
  }
  if (!root)
    fail_at(__FILE__, __LINE__, "the JSON has nothing at:", path);
  return root;
}

static const cJSON *typed_at(const cJSON *root, const char *path, int types) {
  const cJSON *item = item_at(root, path);
  if (!(item->type & types))
    fail_at(__FILE__, __LINE__, "the JSON has another type at:", path);
  return item;
}

double number_at(const cJSON *root, const char *path) {
  const char *text = cJSON_GetStringValue(item_at(root, path));
  if (text && strcmp(text + (*text == '-'), "inf") == 0)
    return *text == '-' ? -INFINITY : INFINITY;
  return typed_at(root, path, cJSON_Number)->valuedouble;
}

const char *string_at(const cJSON *root, const char *path) {
  return typed_at(root, path, cJSON_String)->valuestring;
}

bool bool_at(const cJSON *root, const char *path) {
  return cJSON_IsTrue(typed_at(root, path, cJSON_True | cJSON_False));
}

int length_at(const cJSON *root, const char *path) {
  return cJSON_GetArraySize(typed_at(root, path, cJSON_Array | cJSON_Object));
}
