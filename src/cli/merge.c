#include "cli/arguments.h"
#include "cli/commands.h"
#include "harness/store/store.h"

/* So that a mistyped name changes nothing. */
static bool check_parts(const Words *parts, Error *error) {
  for (size_t i = 0; i < parts->count; i++) {
    Store *part = store_open(parts->items[i], STORE_READ, error);
    if (!part)
      return false;
    store_close(part);
  }
  return true;
}

static bool merge(const char *database, const Words *parts, Error *error) {
  Store *store = store_open(database, STORE_WRITE, error);
  bool ok = store != NULL;
  for (size_t i = 0; ok && i < parts->count; i++) {
    size_t added;
    ok = store_merge(store, parts->items[i], &added, error);
    if (ok)
      fprintf(stderr, "%s: %zu new run%s\n", parts->items[i], added, added == 1 ? "" : "s");
  }
  store_close(store);
  return ok;
}

int command_merge(int argc, char **argv) {
  const char *database = NULL;
  Words parts = {0};
  const Flag flags[] = {{.name = "db",
                         .value = "FILE",
                         .help = "the database to add to; it is created if need be",
                         .required = true,
                         .text = &database},
                        {0}};
  Syntax syntax = {.usage = "--db FILE PART...",
                   .summary = "Adds the runs of each PART that the database lacks. Repeating it is "
                              "harmless.\n",
                   .examples = "  certmin merge --db runs.db runs.shard-*.db\n",
                   .flags = flags,
                   .operands = &parts,
                   .least_operands = 1,
                   .most_operands = SIZE_MAX};
  int exit_code;
  Error error;
  if (arguments_read(&syntax, argc, argv, &exit_code))
    exit_code = check_parts(&parts, &error) && merge(database, &parts, &error)
                    ? EXIT_SUCCESS
                    : complain_of(&error);
  free(parts.items);
  return exit_code;
}
