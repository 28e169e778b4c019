/* From text as people save it to the one form that the readers know. */
#ifndef FORMATS_ENCODING_H
#define FORMATS_ENCODING_H

#include "base/error.h"
#include "base/text.h"

/* Appends `bytes` to `clean` as UTF-8 with LF line ends and no byte-order mark. Takes UTF-8, and
 * UTF-16 or UTF-32 with or without a mark; a byte that is not UTF-8 is read as Windows-1252, which
 * covers Latin-1. Fails on data that is not text, calling it `name`. On success clean->bytes is
 * not NULL, and the text holds no NUL. */
bool encoding_clean(const char *bytes, size_t length, const char *name, Text *clean, Error *error);

/* Replaces typeset minus signs, spaces and operators in clean text by their ASCII forms, and drops
 * characters of no width. */
void encoding_simplify(Text *clean);

/* The code point that starts `bytes` and its length, or 0 for a length if that is not UTF-8. */
size_t utf8_decode(const char *bytes, size_t available, uint32_t *code_point);

/* Whether this byte of UTF-8 is other than the first of its character. */
static inline bool utf8_continues(char byte) { return ((unsigned char)byte & 0xc0) == 0x80; }

#endif
