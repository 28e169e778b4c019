/* Runs the command that was built with this test, or any other program. What it printed lasts until
 * the test program ends. */
#ifndef SUPPORT_COMMAND_H
#define SUPPORT_COMMAND_H

#include <sys/types.h>

typedef struct {
  int exit_code; /* 128 + N after signal N, as in the shell */
  const char *out, *err;
} Outcome;

typedef struct {
  pid_t pid;
  const char *out_path, *err_path;
} Process;

/* The absolute path of the command. */
const char *certmin_path(void);

/* `argv` ends in NULL. Standard input is empty. */
Process process_start(const char *const *argv);
/* Returns once `text` is in the file, which may be one of the process's own two. */
void wait_for_text(const char *path, const char *text);
/* A process that takes more than two minutes is killed, and fails the test. */
Outcome process_finish(Process process);

/* run_certmin("solve", "lavor-maculan:5", "--json") */
#define start_certmin(...) process_start((const char *const[]){certmin_path(), __VA_ARGS__, NULL})
#define run_certmin(...) process_finish(start_certmin(__VA_ARGS__))
/* A line for sh, for pipes, limits and the environment. In it "$0" is the command, and "$1"... are
 * any further arguments: run_shell("\"$0\" solve - <\"$1\"", path). */
#define run_shell(...) run_shell_words((const char *const[]){__VA_ARGS__, NULL})
Outcome run_shell_words(const char *const *words);

/* On failure, shows what the process wrote on standard error. */
#define assert_exit(outcome, code) check_exit(outcome, code, __FILE__, __LINE__)
void check_exit(Outcome outcome, int code, const char *file, int line);

#endif
