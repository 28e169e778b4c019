/* What makes two runs the same run, in the spelling that the database keeps. */
#ifndef HARNESS_STORE_IDENTITY_H
#define HARNESS_STORE_IDENTITY_H

#include "harness/store/record.h"

typedef struct {
  char problem_sha256[65], key[33]; /* in hexadecimal */
  char *constants, *options;        /* JSON objects, owned */
  const char *solver;
  Provenance provenance; /* with "" for what is unknown */
} Identity;

/* Call identity_clear afterwards, even on failure. */
bool identity_of(const Record *record, Identity *identity, Error *error);
void identity_clear(Identity *identity);

#endif
