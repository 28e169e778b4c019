#include "harness/sweep/ini.h"

#include "formats/encoding.h"

#include <string.h>

typedef struct {
  Ini *ini;
  Error *error;
  size_t line;
  size_t key_indent; /* of the latest key */
  bool expects_item; /* its list so far is empty, or ends in a comma */
} Reader;

#define fail_here(reader, ...)                                                                     \
  fail_at_line((reader)->ini->name, (reader)->line, (reader)->error, __VA_ARGS__)

bool ini_locate(const char *file, size_t line, Error *error) {
  if (error) {
    Error cause = *error;
    error_set(error, cause.code, "%s:%zu: %s", file, line, cause.message);
  }
  return false;
}

/* The length of the space, tab or no-break space at `text`; or 0. */
static size_t blank_length(const char *text) {
  return *text == ' ' || *text == '\t' ? 1 : strncmp(text, "\u00a0", 2) == 0 ? 2 : 0;
}

static const char *skip_blanks(const char *text) {
  while (blank_length(text))
    text += blank_length(text);
  return text;
}

static char *copy_trimmed(const char *start, const char *end) {
  start = skip_blanks(start);
  const char *last = start;
  for (const char *at = start; at < end; at = skip_blanks(at))
    last = ++at;
  return strndup(start, (size_t)(last - start));
}

static bool at_end(const char *text) { return !*text || *text == '#' || *text == ';'; }

static IniSection *last_section(const Reader *reader) {
  return &reader->ini->sections.items[reader->ini->sections.count - 1];
}

/* An item ends at a comma, or at a comment that follows a blank. Brackets protect both, for the
 * sake of vector and interval constants. */
static const char *bare_item_end(const char *text) {
  size_t depth = 0;
  for (; *text; text++) {
    size_t blank = blank_length(text);
    if (!depth && (*text == ',' || (blank && at_end(text + blank))))
      break;
    if (*text == '(' || *text == '[')
      depth++;
    else if (depth && (*text == ')' || *text == ']'))
      depth--;
  }
  return text;
}

static bool read_item(Reader *reader, const char **cursor, IniItem *item) {
  const char *start = *cursor;
  if (*start == '"' || *start == '\'') {
    const char *end = strchr(start + 1, *start);
    if (!end)
      return fail_here(reader, "the quotation mark %c is not closed", *start);
    item->text = strndup(start + 1, (size_t)(end - start - 1));
    *cursor = end + 1;
  } else {
    if (*start == ',')
      return fail_here(reader, "a value is missing before a comma");
    *cursor = bare_item_end(start);
    item->text = copy_trimmed(start, *cursor);
  }
  return item->text || fail_memory(reader->error);
}

static bool read_items(Reader *reader, IniEntry *entry, const char *text) {
  bool glued = false;
  for (text = skip_blanks(text); !at_end(text); text = skip_blanks(text)) {
    if (!array_push(&entry->items, (IniItem){.line = reader->line, .glued = glued}))
      return fail_memory(reader->error);
    if (!read_item(reader, &text, &entry->items.items[entry->items.count - 1]))
      return false;
    glued = text[0] == ',' && !blank_length(text + 1);
    text = skip_blanks(text);
    reader->expects_item = *text == ',';
    if (reader->expects_item)
      text++;
    else if (!at_end(text))
      return fail_here(reader, "a comma is missing before '%.60s'", text);
  }
  return true;
}

static bool read_heading(Reader *reader, const char *text) {
  const char *end = strchr(text, ']');
  while (end && !at_end(skip_blanks(end + 1)))
    end = strchr(end + 1, ']');
  if (!end || skip_blanks(text + 1) == end)
    return fail_here(reader, "a section starts with its name in brackets, on a line of its own");
  if (!array_push(&reader->ini->sections, (IniSection){.line = reader->line}))
    return fail_memory(reader->error);
  last_section(reader)->name = copy_trimmed(text + 1, end);
  char *name = last_section(reader)->name;
  if (!name || strcmp(name, "DEFAULT") != 0)
    return name || fail_memory(reader->error);
  /* Python's name for the keys before any heading. */
  free(name);
  return --reader->ini->sections.count == 1 ||
         fail_here(reader, "[DEFAULT] must come before the other sections");
}

static bool read_entry(Reader *reader, const char *text) {
  const char *separator = text + strcspn(text, "=:#;");
  if (separator == text || at_end(separator))
    return fail_here(reader, "expected 'key = value' or '[section]', not '%.60s'", text);
  IniSection *section = last_section(reader);
  if (!array_push(&section->entries, (IniEntry){.line = reader->line}))
    return fail_memory(reader->error);
  IniEntry *entry = &section->entries.items[section->entries.count - 1];
  entry->key = copy_trimmed(text, separator);
  reader->expects_item = true;
  return entry->key ? read_items(reader, entry, separator + 1) : fail_memory(reader->error);
}

static bool read_line(Reader *reader, const char *line) {
  const char *text = skip_blanks(line);
  size_t indent = (size_t)(text - line);
  if (at_end(text))
    return true;
  if (*text == '[')
    return read_heading(reader, text);
  /* A key may be indented too, so a line goes on with a list only if it cannot be "key = ...". */
  bool has_key = text[strcspn(text, "=#;\"'")] == '=';
  IniSection *section = last_section(reader);
  if (section->entries.count && !has_key && (reader->expects_item || indent > reader->key_indent))
    return read_items(reader, &section->entries.items[section->entries.count - 1], text);
  reader->key_indent = indent;
  return read_entry(reader, text);
}

bool ini_read(Ini *ini, const char *bytes, size_t length, const char *name, Error *error) {
  *ini = (Ini){.name = name};
  Reader reader = {.ini = ini, .error = error};
  Text clean = {0};
  bool ok = encoding_clean(bytes, length, name, &clean, error) &&
            (array_push(&ini->sections, (IniSection){.line = 1}) || fail_memory(error));
  for (char *rest = clean.bytes; ok && rest;) {
    reader.line++;
    ok = read_line(&reader, strsep(&rest, "\n"));
  }
  text_free(&clean);
  return ok;
}

bool ini_split(const char *file, const IniItem *item, IniEntry *list, Error *error) {
  *list = (IniEntry){.line = item->line};
  return read_items(&(Reader){.ini = &(Ini){.name = file}, .error = error, .line = item->line},
                    list, item->text);
}

void ini_entry_free(IniEntry *entry) {
  for (size_t i = 0; i < entry->items.count; i++)
    free(entry->items.items[i].text);
  free(entry->items.items);
  free(entry->key);
}

void ini_free(Ini *ini) {
  for (size_t i = 0; i < ini->sections.count; i++) {
    IniSection *section = &ini->sections.items[i];
    for (size_t j = 0; j < section->entries.count; j++)
      ini_entry_free(&section->entries.items[j]);
    free(section->entries.items);
    free(section->name);
  }
  free(ini->sections.items);
  *ini = (Ini){0};
}
