#include "harness/report/markup.h"

#include "formats/encoding.h"

#include <string.h>

typedef struct {
  uint32_t character;
  const char *spelling;
} Escape;

static const Escape no_escapes[] = {{0}};
static const Escape gnuplot_escapes[] = {{'\'', "''"}, {0}};
static const Escape html_escapes[] = {{'&', "&amp;"},  {'<', "&lt;"},   {'>', "&gt;"},
                                      {'"', "&quot;"}, {'\'', "&#39;"}, {0}};
static const Escape markdown_escapes[] = {
    {'&', "&amp;"}, {'<', "&lt;"}, {'\\', "\\\\"}, {'`', "\\`"}, {'*', "\\*"}, {'_', "\\_"},
    {'[', "\\["},   {'|', "\\|"},  {'~', "\\~"},   {'$', "\\$"}, {'#', "\\#"}, {0}};
/* A row that starts with [ or * would be read as an argument of the \\ before it. */
// clang-format off
static const Escape latex_escapes[] = {
    {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"},
    {'<', "\\textless{}"}, {'>', "\\textgreater{}"}, {'|', "\\textbar{}"},
    {'`', "\\textasciigrave{}"}, {'{', "\\{"}, {'}', "\\}"}, {'$', "\\$"}, {'&', "\\&"},
    {'#', "\\#"}, {'%', "\\%"}, {'_', "\\_"}, {'[', "{[}"}, {'*', "{*}"},
    {U'≥', "$\\geq$"}, {U'×', "$\\times$"}, {U'∇', "$\\nabla$"}, {U'²', "$^2$"}, {U'–', "--"}, {0}};
// clang-format on

static const Escape *const escapes[] = {[MARKUP_PLAIN] = no_escapes,
                                        [MARKUP_MARKDOWN] = markdown_escapes,
                                        [MARKUP_LATEX] = latex_escapes,
                                        [MARKUP_HTML] = html_escapes,
                                        [MARKUP_GNUPLOT] = gnuplot_escapes};

static const char *spelling_of(uint32_t character, Markup markup) {
  if (character < ' ' || (character >= 0x7f && character < 0xa0))
    return " ";
  const Escape *escape = escapes[markup];
  while (escape->character && escape->character != character)
    escape++;
  return escape->spelling;
}

void markup_add(Text *out, Markup markup, const char *text) {
  for (const char *end = text + strlen(text); text < end;) {
    uint32_t character;
    size_t length = utf8_decode(text, (size_t)(end - text), &character);
    const char *spelling = length ? spelling_of(character, markup) : "?";
    if (spelling)
      text_add(out, spelling);
    else
      text_append(out, text, length);
    text += length ? length : 1;
  }
}

static bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

size_t character_count(const char *text) {
  size_t count = 0;
  for (; *text; text++)
    count += !continues_character(*text);
  return count;
}

static const char *skip_characters(const char *text, size_t count) {
  for (; *text && (count || continues_character(*text)); text++)
    count -= !continues_character(*text);
  return text;
}

void add_shortened(Text *out, const char *text, size_t most) {
  size_t count = character_count(text), head = most / 3;
  if (count > most) {
    text_append(out, text, (size_t)(skip_characters(text, head) - text));
    text_add(out, "…");
    text = skip_characters(text, count - (most - head - 1));
  }
  text_add(out, text);
}
