/* Copies a page of the manual from standard input to standard output, and writes the tables of
 * options and counters afresh at their marks. It runs on the machine that builds. */
#include "search/counters.h"
#include "search/option_table.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_escaped(const char *text, const char *special) {
  for (; *text; text++) {
    if (strchr(special, *text))
      putchar('\\');
    putchar(*text);
  }
}

static void markdown_option(const char *name, const char *values, const char *paper,
                            const char *fast, const char *help) {
  printf("| `--%s` | `", name);
  print_escaped(values, "|");
  printf("` | %s | %s | ", fast, paper);
  print_escaped(help, "|*<");
  puts(" |");
}

static void markdown_counter(const char *name, const char *help) {
  printf("| `%s` | ", name);
  print_escaped(help, "|*<");
  puts(" |");
}

static void roff_option(const char *name, const char *values, const char *paper, const char *fast,
                        const char *help) {
  fputs(".TP\n\\fB\\-\\-", stdout);
  print_escaped(name, "-");
  fputs("\\fR \\fI", stdout);
  print_escaped(values, "-");
  printf("\\fR\n\\&%s [", help);
  print_escaped(fast, "-");
  if (strcmp(name, "preset") != 0 && strcmp(paper, fast) != 0) {
    fputs("; paper: ", stdout);
    print_escaped(paper, "-");
  }
  puts("]");
}

static void markdown_options(void) {
  puts("| Option | Values | `fast` | `paper` | Meaning |\n| --- | --- | --- | --- | --- |");
#define X(field, name, kind, ...) markdown_option(name, __VA_ARGS__);
  OPTIONS(X)
#undef X
}

static void markdown_counters(void) {
  puts("| Counter | What it counts |\n| --- | --- |");
#define X(id, name, kind, help) markdown_counter(name, help);
  COUNTERS(X)
#undef X
}

static void roff_options(void) {
#define X(field, name, kind, ...) roff_option(name, __VA_ARGS__);
  OPTIONS(X)
#undef X
}

int main(void) {
  char *line = NULL;
  size_t capacity = 0;
  bool in_old_table = false;
  while (getline(&line, &capacity, stdin) >= 0) {
    if (in_old_table && line[0] == '|')
      continue;
    fputs(line, stdout);
    in_old_table = true;
    if (strcmp(line, "<!-- make docs: options -->\n") == 0)
      markdown_options();
    else if (strcmp(line, "<!-- make docs: counters -->\n") == 0)
      markdown_counters();
    else if (strcmp(line, ".\\\" options\n") == 0)
      roff_options();
    else
      in_old_table = false;
  }
  free(line);
  return ferror(stdin) || fflush(stdout) != 0 || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
