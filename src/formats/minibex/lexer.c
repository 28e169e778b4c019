#include "formats/minibex/lexer.h"

#include "base/array.h"
#include "formats/encoding.h"
#include "interval/decimal.h"

#include <string.h>

const char *const keywords[KEYWORD_NONE] = {[KEYWORD_CONSTANTS] = "constants",
                                            [KEYWORD_VARIABLES] = "variables",
                                            [KEYWORD_FUNCTION] = "function",
                                            [KEYWORD_MINIMIZE] = "minimize",
                                            [KEYWORD_MAXIMIZE] = "maximize",
                                            [KEYWORD_CONSTRAINTS] = "constraints",
                                            [KEYWORD_END] = "end",
                                            [KEYWORD_RETURN] = "return",
                                            [KEYWORD_IN] = "in"};

/* Signs of typeset mathematics that are read as words. */
static const struct {
  const char *sign, *word;
} signs[] = {{"π", "pi"}, {"𝜋", "pi"}, {"𝛑", "pi"}, {"∞", "oo"}, {"∈", "in"}};

/* <ctype.h> and strncasecmp depend on the locale. */
static int lower_case(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return (lower_case(c) >= 'a' && lower_case(c) <= 'z') || c == '_'; }
static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static const char *word_of_sign(const char *at) {
  for (size_t k = 0; k < LENGTH(signs); k++)
    if (!strncmp(at, signs[k].sign, strlen(signs[k].sign)))
      return signs[k].word;
  return NULL;
}

/* The end of the comment that opens at `at`, or NULL if it has none. */
static const char *past_comment(const char *at) {
  for (at += 2; *at; at++)
    if (at[0] == '*' && at[1] == '/')
      return at + 2;
  return NULL;
}

static const char *past_blanks(const char *at) {
  for (;;) {
    const char *end;
    if (is_space(*at))
      at++;
    else if (at[0] == '/' && at[1] == '/')
      at = strchrnul(at, '\n');
    else if (at[0] == '/' && at[1] == '*' && (end = past_comment(at)))
      at = end;
    else
      return at;
  }
}

static size_t scan(const char *at, int *kind) {
  size_t length = 0;
  if (is_letter(*at)) {
    while (is_letter(at[length]) || is_digit(at[length]))
      length++;
    *kind = TOKEN_NAME;
  } else if (is_digit(at[0]) || (at[0] == '.' && is_digit(at[1]))) {
    length = decimal_length(at, SIZE_MAX);
    *kind = TOKEN_NUMBER;
  } else if (*at == '#' && (length = strspn(at + 1, "0123456789abcdefABCDEF"))) {
    length++;
    *kind = TOKEN_BITS;
  } else if (at[0] == '/' && at[1] == '*') {
    length = strlen(at);
    *kind = TOKEN_UNCLOSED_COMMENT;
  } else if (at[0] == '*' && at[1] == '*') {
    length = 2;
    *kind = '^';
  } else if ((signed char)*at < 0) {
    while (utf8_continues(at[++length]))
      ;
    *kind = word_of_sign(at) ? TOKEN_NAME : TOKEN_FOREIGN;
  } else {
    length = *at != '\0';
    *kind = (unsigned char)*at;
  }
  return length;
}

Token token_at(const char *text, Position position) {
  const char *at = past_blanks(text + position);
  Token token = {.position = (Position)(at - text)};
  token.length = (uint32_t)scan(at, &token.kind);
  return token;
}

bool token_is(const char *text, Token token, const char *word) {
  const char *at = text + token.position;
  if (token.kind != TOKEN_NAME)
    return false;
  if (!is_letter(*at))
    return !strcmp(word_of_sign(at), word);
  for (uint32_t i = 0; i < token.length; i++)
    if (lower_case(at[i]) != word[i])
      return false;
  return !word[token.length];
}

Keyword token_keyword(const char *text, Token token) {
  Keyword keyword = 0;
  while (keyword < KEYWORD_NONE && !token_is(text, token, keywords[keyword]))
    keyword++;
  return keyword;
}
