/* JSON that the command printed, read back by cJSON. It lasts until the test program ends. A path
 * is keys and indices with dots between them, such as "minimizers.0.box"; one that leads nowhere,
 * or to another type, fails the test. */
#ifndef SUPPORT_PARSED_H
#define SUPPORT_PARSED_H

#include <cjson/cJSON.h>
#include <stdbool.h>

/* The text must be one value and nothing more. */
const cJSON *parse_json(const char *text);

const cJSON *item_at(const cJSON *root, const char *path);
/* Also takes "inf" and "-inf". */
double number_at(const cJSON *root, const char *path);
const char *string_at(const cJSON *root, const char *path);
bool bool_at(const cJSON *root, const char *path);
int length_at(const cJSON *root, const char *path);

#endif
