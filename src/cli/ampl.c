/* The protocol by which AMPL and Pyomo call a solver: `certmin STUB -AMPL [NAME=VALUE...]` reads
 * STUB.nl and writes STUB.sol. */
#include "ampl/nl.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/watch.h"
#include "harness/escape.h"
#include "harness/run.h"
#include "interval/decimal.h"

#include <string.h>

enum { FIRST_OPTION = 3 }; /* after the command, the stub and -AMPL */

/* Moves past the next word and puts it in `word`, without any quotes. False if none is left. */
static bool next_word(const char **rest, Text *word) {
  static const char separators[] = " \t\r\n=";
  const char *start = *rest + strspn(*rest, separators);
  bool quoted = *start == '"' || *start == '\'';
  const char *end = quoted ? strchrnul(start + 1, *start) : start + strcspn(start, separators);
  text_clear(word);
  text_append(word, start + quoted, (size_t)(end - start) - quoted);
  *rest = end + (quoted && *end);
  return *start;
}

/* AMPL's form: NAME=VALUE or NAME VALUE, with blanks between options. */
static bool read_options(const char *text, Options *options, Error *error) {
  Text name = {0}, value = {0};
  bool read = true;
  while (read && next_word(&text, &name)) {
    next_word(&text, &value);
    if (name.failed || value.failed)
      read = fail_memory(error);
    else if (strcmp(name.bytes, "wantsol") != 0) /* some callers ask for what -AMPL implies */
      read = options_set(options, name.bytes, value.bytes, error);
  }
  text_free(&name);
  text_free(&value);
  return read;
}

/* The command line comes last, and so wins. */
static bool gather_options(int argc, char **argv, Options *options, Error *error) {
  const char *environment = getenv("certmin_options");
  Text all = {0};
  text_add(&all, environment ? environment : "");
  for (int k = FIRST_OPTION; k < argc; k++)
    text_printf(&all, " %s", argv[k]);
  bool read = all.failed ? fail_memory(error) : read_options(all.bytes, options, error);
  text_free(&all);
  return read;
}

/* AMPL's ranges: 0 solved, 200 infeasible, 300 unbounded, 400 a limit. */
static int result_code(const Result *result) {
  static const int codes[] = {[CERTMIN_SOLVED] = 0,
                              [CERTMIN_INFEASIBLE] = 200,
                              [CERTMIN_UNBOUNDED] = 300,
                              [CERTMIN_LIMIT] = 400,
                              [CERTMIN_PRECISION] = 401};
  return codes[result->status];
}

static void write_message(const Run *run, Text *message) {
  const Result *result = run->result;
  text_printf(message, "certmin %s: %s", certmin_version(), certmin_status_name(result->status));
  if (result->stopped_by != STOP_NONE)
    text_printf(message, " (%s)", stop_name(result->stopped_by));
  if (result->status != CERTMIN_INFEASIBLE)
    text_printf(message, "; the %s is in [%s, %s]", run->problem->maximize ? "maximum" : "minimum",
                decimal_format(result->f_lower, 17, ROUND_DOWN).text,
                decimal_format(result->f_upper, 17, ROUND_UP).text);
  if (*result->message)
    text_printf(message, "\n%s", result->message);
}

static bool write_solution(const Run *run, NlFile model, const char *path, Error *error) {
  Text message = {0}, solution = {0};
  write_message(run, &message);
  NlAnswer answer = {.message = message.bytes,
                     .code = result_code(run->result),
                     .point = run->result->best_point,
                     .f_lower = run->result->f_lower,
                     .f_upper = run->result->f_upper};
  bool written = (!message.failed || fail_memory(error)) &&
                 nl_answer(model, &answer, &solution, error) &&
                 write_file_atomically(path, solution.bytes, solution.length, error);
  text_free(&message);
  text_free(&solution);
  return written;
}

static bool answer_model(const char *model_path, const char *solution_path, const Options *options,
                         Error *error) {
  Text bytes = {0};
  Source source = {0};
  Watch watch = watch_start();
  Run run = {.source = &source, .options = options, .callback = watch_progress, .user = &watch};
  bool answered = load_bytes(model_path, &bytes, error) &&
                  source_from_bytes(&source, model_path, &bytes, error) && run_solve(&run, error);
  watch_finish(&watch);
  /* A binary model gets a binary answer. */
  const Text *model = nl_form(bytes.bytes, bytes.length) == NL_BINARY ? &bytes : &source.text;
  NlFile file = {.name = model_path, .bytes = model->bytes, .length = model->length};
  answered = answered && write_solution(&run, file, solution_path, error);
  run_clear(&run);
  source_free(&source);
  text_free(&bytes);
  return answered;
}

/* Callers take any exit code but 0 for a solver that broke, so the status is only in the .sol. */
int command_ampl(int argc, char **argv) {
  const char *stub = argv[1], *dot = strrchr(stub, '.');
  int length = (int)(dot && !strcmp(dot, ".nl") ? (size_t)(dot - stub) : strlen(stub));
  Text model = {0}, solution = {0};
  text_printf(&model, "%.*s.nl", length, stub);
  text_printf(&solution, "%.*s.sol", length, stub);
  Error error;
  Options options = {0};
  bool answered = (!(model.failed || solution.failed) || fail_memory(&error)) &&
                  gather_options(argc, argv, &options, &error) &&
                  answer_model(model.bytes, solution.bytes, &options, &error);
  options_clear(&options);
  text_free(&model);
  text_free(&solution);
  return answered ? EXIT_SUCCESS : complain_of(&error);
}
