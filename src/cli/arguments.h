/* Reads a command's arguments from a description of them, which also gives its --help. Values
 * point into argv. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "base/array.h"
#include "search/options.h"

#include <stdio.h>

/* Unless it is empty, a NULL follows the last item. The caller frees `items`. */
typedef ARRAY(const char *) Words;

/* Exactly one of `given`, `text`, `number` and `list` says where the flag goes. */
typedef struct {
  const char *name;  /* without the dashes */
  const char *value; /* what the help calls the value, such as FILE */
  const char *help;
  char letter;       /* for a short form, or 0 */
  bool required;     /* for `text` only */
  bool *given;       /* a flag with no value */
  const char **text; /* left alone if the flag is absent, as `number` is */
  unsigned *number;  /* a whole number from 1 up */
  Words *list;       /* a flag that may be repeated */
} Flag;

typedef struct {
  const char *usage;    /* what follows "certmin NAME", such as "--db FILE PART..." */
  const char *summary;  /* lines, each ending in a newline */
  const char *examples; /* likewise; or NULL */
  const Flag *flags;    /* ends with a zeroed Flag; or NULL */
  Options *options;     /* if not NULL, every solver option is a flag too, and is set here */
  Words *operands;      /* the arguments that are not flags; NULL if there may be none */
  size_t least_operands, most_operands;
} Syntax;

/* Takes --name VALUE, --name=VALUE and `--`. False if the command should end now with *exit_code,
 * because the help or a mistake was printed. */
bool arguments_read(const Syntax *syntax, int argc, char **argv, int *exit_code);

/* Wraps `text` into the right-hand column of a help page, after `used` characters of the line. */
void print_help_text(FILE *stream, int used, const char *text);
/* The solver's options as --help shows them, with each preset's value. */
void print_solver_options(FILE *stream);

/* Prints "certmin: " and a line on standard error, and returns `exit_code`. */
__attribute__((format(printf, 2, 3))) int complain(int exit_code, const char *format, ...);
/* Prints the error, and returns EXIT_BAD_INPUT or EXIT_FAILURE as its code asks. */
int complain_of(const Error *error);

#endif
