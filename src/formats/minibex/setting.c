#include "formats/minibex/reader.h"

#include "base/suggest.h"
#include "formats/encoding.h"

#include <string.h>

static void add_setting(Reader *reader, const char *setting) {
  Input *input = &reader->input;
  Text clean = {0};
  Position start = (Position)input->text.length + 1;
  input->failed = !encoding_clean(setting, strlen(setting), "a setting", &clean, input->error);
  encoding_simplify(&clean);
  text_append(&input->text, "", 1);
  text_append(&input->text, clean.bytes, clean.length);
  text_free(&clean);
  if (input->text.failed || input->text.length > INT32_MAX) {
    input_fail_memory(input);
    return;
  }
  Token name = token_at(input->text.bytes, start);
  Token sign = token_at(input->text.bytes, token_end(name));
  if (name.kind != TOKEN_NAME || sign.kind != '=')
    input_fail(input, start, "expected NAME=VALUE");
  else if (!array_push(&reader->settings, (Setting){.name = name, .value = token_end(sign)}))
    input_fail_memory(input);
}

void settings_add(Reader *reader, const char *const *settings) {
  for (; settings && *settings && !reader->input.failed; settings++)
    add_setting(reader, *settings);
}

const Setting *settings_take(Reader *reader, Token constant) {
  const char *text = reader->input.text.bytes;
  const Setting *last = NULL;
  for (size_t k = 0; k < reader->settings.count; k++) {
    Setting *setting = &reader->settings.items[k];
    if (setting->name.length == constant.length &&
        !memcmp(text + setting->name.position, text + constant.position, constant.length)) {
      setting->used = true;
      last = setting;
    }
  }
  return last;
}

static void fail_unused(Reader *reader, Token name) {
  const Program *program = &reader->program;
  Suggestion suggestion = suggest_start(reader->input.text.bytes + name.position, name.length);
  for (SymbolId id = 0; id < program->symbols.count; id++)
    if (program->symbols.items[id].kind == SYMBOL_CONSTANT)
      suggest_offer(&suggestion, symbol_name(program, id));
  if (suggestion.nearest)
    input_fail(&reader->input, name.position, "there is no constant '%.*s'; did you mean '%s'?",
               SPELLING(&reader->parser, name), suggestion.nearest);
  else
    input_fail(&reader->input, name.position, "there is no constant '%.*s'",
               SPELLING(&reader->parser, name));
}

void settings_check_used(Reader *reader) {
  for (size_t k = 0; k < reader->settings.count && !reader->input.failed; k++)
    if (!reader->settings.items[k].used)
      fail_unused(reader, reader->settings.items[k].name);
}
