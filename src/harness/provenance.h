/* Which program ran, and on what. All strings are static. */
#ifndef HARNESS_PROVENANCE_H
#define HARNESS_PROVENANCE_H

typedef struct {
  const char *version;
  const char *commit;   /* with "-dirty" after uncommitted changes; "unknown" without a record */
  const char *build_id; /* 16 hex digits: a hash of the solver's sources, compiler and flags */
  const char *compiler; /* such as "gcc 12.2.0" */
  const char *flags;    /* CPPFLAGS and CFLAGS */
  const char *cpu;      /* the processor's model name */
} Provenance;

const Provenance *provenance(void);

#endif
