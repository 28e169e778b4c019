#include "formats/encoding.h"

#include "base/array.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

typedef struct {
  unsigned width; /* bytes in a code unit */
  bool big_endian;
} Encoding;

static bool is_surrogate(uint32_t c) { return c >= 0xd800 && c <= 0xdfff; }
static bool is_character(uint32_t c) { return c <= 0x10ffff && !is_surrogate(c); }

size_t utf8_decode(const char *bytes, size_t available, uint32_t *code_point) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  uint32_t c = *code_point = (unsigned char)*bytes;
  if (c < 0x80)
    return 1;
  size_t length = c >= 0xf8 ? 0 : c >= 0xf0 ? 4 : c >= 0xe0 ? 3 : c >= 0xc0 ? 2 : 0;
  if (!length || length > available)
    return 0;
  c &= 0x7fU >> length;
  for (size_t i = 1; i < length; i++) {
    if (!utf8_continues(bytes[i]))
      return 0;
    c = c << 6 | ((unsigned char)bytes[i] & 0x3f);
  }
  if (c < least[length] || !is_character(c))
    return 0;
  *code_point = c;
  return length;
}

static void append_utf8(Text *text, uint32_t c) {
  static const uint32_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
  size_t length = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
  char bytes[4];
  for (size_t i = length - 1; i > 0; i--, c >>= 6)
    bytes[i] = (char)(0x80 | (c & 0x3f));
  bytes[0] = (char)(lead[length] | c);
  text_append(text, bytes, length);
}

static uint32_t from_windows_1252(uint32_t byte) {
  static const uint16_t beyond_latin1[32] = {
      0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
  return byte >= 0x80 && byte < 0xa0 ? beyond_latin1[byte - 0x80] : byte;
}

static uint32_t code_unit(const char *bytes, Encoding encoding) {
  uint32_t unit = 0;
  for (unsigned i = 0; i < encoding.width; i++)
    unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}

/* Our files start with a mark or with an ASCII character, and either shows the width and order. */
static Encoding detect(const char *bytes, size_t length) {
  static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
  for (size_t k = 0; k < LENGTH(wide); k++) {
    uint32_t first = length >= wide[k].width ? code_unit(bytes, wide[k]) : 0;
    if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
      return wide[k];
  }
  return (Encoding){.width = 1};
}

/* Returns the bytes taken, or 0 if the text ends inside a code unit. */
static size_t decode(const char *bytes, size_t available, Encoding encoding, uint32_t *c) {
  if (encoding.width == 1) {
    size_t length = utf8_decode(bytes, available, c);
    if (!length)
      *c = from_windows_1252(*c);
    return length ? length : 1;
  }
  if (available < encoding.width)
    return 0;
  *c = code_unit(bytes, encoding);
  if (encoding.width == 2 && available >= 4 && (*c & 0xfc00) == 0xd800) {
    uint32_t low = code_unit(bytes + 2, encoding);
    if ((low & 0xfc00) == 0xdc00) {
      *c = 0x10000 + ((*c & 0x3ff) << 10 | (low & 0x3ff));
      return 4;
    }
  }
  if (!is_character(*c))
    *c = REPLACEMENT;
  return encoding.width;
}

/* How many bytes at the start need no change. */
static size_t plain_run(const char *bytes, size_t available) {
  size_t run = 0;
  while (run < available && ((signed char)bytes[run] >= ' ' || bytes[run] == '\n'))
    run++;
  return run;
}

static bool ends_line(uint32_t c) { return c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029; }

bool encoding_clean(const char *bytes, size_t length, const char *name, Text *clean, Error *error) {
  Encoding encoding = detect(bytes, length);
  bool after_return = false;
  text_add(clean, "");
  for (size_t at = 0; at < length;) {
    size_t taken = encoding.width == 1 && !after_return ? plain_run(bytes + at, length - at) : 0;
    if (taken) {
      text_append(clean, bytes + at, taken);
      at += taken;
      continue;
    }
    uint32_t c;
    taken = decode(bytes + at, length - at, encoding, &c);
    if (!taken)
      return fail_with(error, CERTMIN_BAD_INPUT, "%s: this UTF-%u text ends inside a character",
                       name, 8 * encoding.width);
    if (!c)
      return fail_with(error, CERTMIN_BAD_INPUT, "%s: not a text file: byte %zu is a NUL", name,
                       at + 1);
    at += taken;
    bool dropped = c == BYTE_ORDER_MARK || (c == '\n' && after_return) ||
                   (c == DOS_END_OF_FILE && at == length);
    if (!dropped)
      append_utf8(clean, ends_line(c) ? '\n' : c);
    after_return = c == '\r';
  }
  return !clean->failed || fail_memory(error);
}

/* What stands for c: an ASCII character, 0 for nothing, or -1 if c stays. */
static int plain_form(uint32_t c) {
  static const struct {
    uint32_t first, last;
    char plain;
  } forms[] = {{0x00a0, 0x00a0, ' '}, {0x2000, 0x200a, ' '},  {0x202f, 0x202f, ' '},
               {0x205f, 0x205f, ' '}, {0x3000, 0x3000, ' '},  {0x200b, 0x200f, 0},
               {0x2060, 0x2061, 0},   {0x2010, 0x2015, '-'},  {0x2212, 0x2212, '-'},
               {0xfe63, 0xfe63, '-'}, {0x00b7, 0x00b7, '*'},  {0x00d7, 0x00d7, '*'},
               {0x2217, 0x2217, '*'}, {0x2219, 0x2219, '*'},  {0x22c5, 0x22c5, '*'},
               {0x00f7, 0x00f7, '/'}, {0x2044, 0x2044, '/'},  {0x2215, 0x2215, '/'},
               {0x02c6, 0x02c6, '^'}, {0x2019, 0x2019, '\''}, {0x2032, 0x2032, '\''}};
  enum { FULL_WIDTH_FIRST = 0xff01, FULL_WIDTH_LAST = 0xff5e };
  if (c >= FULL_WIDTH_FIRST && c <= FULL_WIDTH_LAST)
    return (int)(c - FULL_WIDTH_FIRST) + '!';
  for (size_t k = 0; k < LENGTH(forms); k++)
    if (c >= forms[k].first && c <= forms[k].last)
      return forms[k].plain;
  return -1;
}

void encoding_simplify(Text *clean) {
  size_t kept = 0;
  for (size_t at = 0; at < clean->length;) {
    uint32_t c;
    size_t length = utf8_decode(clean->bytes + at, clean->length - at, &c);
    int plain = length > 1 ? plain_form(c) : -1;
    if (plain < 0) {
      clean->bytes[kept++] = clean->bytes[at++];
      continue;
    }
    if (plain)
      clean->bytes[kept++] = (char)plain;
    at += length;
  }
  if (clean->bytes)
    clean->bytes[clean->length = kept] = '\0';
}
