/* The tokens of Minibex, and its reserved words. */
#ifndef FORMATS_MINIBEX_LEXER_H
#define FORMATS_MINIBEX_LEXER_H

#include "formats/minibex/input.h"

/* The kind of any other ASCII character is that character. `**` has the kind '^'. */
enum {
  TOKEN_END,
  TOKEN_NAME = 128,
  TOKEN_NUMBER,
  TOKEN_BITS,             /* a double by its bits, as IBEX writes it: #3ff0000000000000 */
  TOKEN_UNCLOSED_COMMENT, /* reaches to the end of the text */
  TOKEN_FOREIGN           /* a character beyond ASCII that means nothing here */
};

typedef struct {
  int kind;
  Position position;
  uint32_t length;
} Token;

/* The first token from `position` on, past spaces and comments. `text` is clean UTF-8. */
Token token_at(const char *text, Position position);

static inline Position token_end(Token token) { return token.position + token.length; }

/* Whether the token is `word`, which is in lower case, in any letter case. */
bool token_is(const char *text, Token token, const char *word);

/* The words that structure a file. Nothing may be named like one. */
typedef enum {
  KEYWORD_CONSTANTS,
  KEYWORD_VARIABLES,
  KEYWORD_FUNCTION,
  KEYWORD_MINIMIZE,
  KEYWORD_MAXIMIZE,
  KEYWORD_CONSTRAINTS,
  KEYWORD_END,
  KEYWORD_RETURN,
  KEYWORD_IN,
  KEYWORD_NONE
} Keyword;

extern const char *const keywords[KEYWORD_NONE];
Keyword token_keyword(const char *text, Token token);

#endif
