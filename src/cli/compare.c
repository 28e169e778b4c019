#include "harness/store/compare.h"
#include "cli/arguments.h"
#include "cli/commands.h"

static int compare(const char *old_path, const char *new_path, bool common) {
  Comparison found;
  Error error;
  /* As with diff, 1 means only that they differ. */
  if (!compare_files(old_path, new_path, !common, stdout, &found, &error))
    return complain(EXIT_BAD_INPUT, "%s", error.message);
  printf("%zu the same, %zu changed", found.same, found.changed);
  if (found.unrepeatable)
    printf(", %zu stopped by the clock in both", found.unrepeatable);
  if (found.only_old)
    printf(", %zu only in %s", found.only_old, old_path);
  if (found.only_new)
    printf(", %zu only in %s", found.only_new, new_path);
  putchar('\n');
  bool matched = common ? found.same + found.unrepeatable > 0 : !found.only_old && !found.only_new;
  return matched && !found.changed ? EXIT_SUCCESS : EXIT_FAILURE;
}

int command_compare(int argc, char **argv) {
  bool common = false;
  Words files = {0};
  const Flag flags[] = {{.name = "common",
                         .help = "ignore runs that only one of the two has, as long as some match",
                         .given = &common},
                        {0}};
  Syntax syntax = {.usage = "OLD NEW [--common]",
                   .summary =
                       "Says which statuses, bounds and counters differ between two databases or\n"
                       "exports. Exits with 0 if none does, 1 if some do, and 2 on trouble.\n",
                   .examples = "  certmin compare before.db after.db\n"
                               "  certmin compare reference.csv runs.db --common\n",
                   .flags = flags,
                   .operands = &files,
                   .least_operands = 2,
                   .most_operands = 2};
  int exit_code;
  if (arguments_read(&syntax, argc, argv, &exit_code))
    exit_code = compare(files.items[0], files.items[1], common);
  free(files.items);
  return exit_code;
}
