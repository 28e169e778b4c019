/* "Did you mean": the offered name nearest to a misspelt one. Borrows the strings it is given. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

typedef struct {
  const char *typed;
  size_t length;
  const char *nearest; /* NULL until something near enough is offered */
  size_t distance;
} Suggestion;

Suggestion suggest_start(const char *typed, size_t length);
void suggest_offer(Suggestion *suggestion, const char *name);

#endif
