#include "harness/store/export.h"
#include "cli/arguments.h"
#include "cli/commands.h"

#include <strings.h>

int command_export(int argc, char **argv) {
  const char *database = NULL, *format = "csv";
  const Flag flags[] = {
      {.name = "db", .value = "FILE", .help = "the database", .required = true, .text = &database},
      {.name = "format", .value = "csv|json", .help = "csv unless given", .text = &format},
      {0}};
  Syntax syntax = {.usage = "--db FILE [--format csv|json]",
                   .summary = "Prints one row a run: its options, and its result under the names\n"
                              "that 'certmin solve --json' uses.\n",
                   .examples = "  certmin export --db runs.db >runs.csv\n",
                   .flags = flags};
  int exit_code;
  if (!arguments_read(&syntax, argc, argv, &exit_code))
    return exit_code;
  bool json = strcasecmp(format, "json") == 0;
  if (!json && strcasecmp(format, "csv") != 0)
    return complain(EXIT_BAD_INPUT, "--format must be csv or json, not '%s'", format);
  Error error;
  Store *store = store_open(database, STORE_READ, &error);
  bool ok = store && store_export(store, json ? EXPORT_JSON : EXPORT_CSV, stdout, &error);
  store_close(store);
  return ok ? EXIT_SUCCESS : complain_of(&error);
}
