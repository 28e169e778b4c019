#include "harness/table1/table1.h"
#include "base/machine.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "harness/provenance.h"
#include "harness/sweep/sweep.h"

/* The printed steps double in cost with each variable. This many fit three minutes with room. */
enum { USUAL_LAST_PAPER = 20 };

static double gibibytes(double bytes) { return bytes / 0x1p30; }

/* Says what the printed steps need, and returns the last row up to `last` that fits in memory. */
static size_t announce(size_t last) {
  /* The search's lists may take three quarters of the memory; the rest is for a wrong estimate. */
  double allowed = 0.7 * (double)usable_memory_bytes();
  Table1Need total = table1_need(TABLE1_FIRST);
  size_t fitting = TABLE1_FIRST;
  for (size_t n = TABLE1_FIRST + 1; n <= last; n++) {
    Table1Need need = table1_need(n);
    if (need.bytes > allowed) {
      fprintf(stderr,
              "Skipping the printed steps at n = %zu: they need %.3g GiB, and this machine can "
              "give them %.3g GiB.\n",
              n, gibibytes(need.bytes), gibibytes(allowed));
      continue;
    }
    fitting = n;
    total = (Table1Need){total.nodes + need.nodes, total.seconds + need.seconds, need.bytes};
  }
  bool minutes = total.seconds > 120;
  fprintf(stderr,
          "The printed steps for n = %d..%zu examine %.0f boxes: about %.0f %s on one core, and "
          "%.3g GiB.\nRows that are stored already are not run again.\n",
          TABLE1_FIRST, fitting, total.nodes, ceil(total.seconds / (minutes ? 60 : 1)),
          minutes ? "minutes" : "s", gibibytes(total.bytes));
  return fitting;
}

static bool run_rows(const char *database, size_t last, size_t last_paper, SweepSummary *summary,
                     Error *error) {
  Text file = {0};
  table1_write_experiments(last, announce(last_paper), &file);
  /* One job, so that no row competes with another for memory or disturbs its time. */
  SweepRequest sweep = {.text = file.bytes,
                        .length = file.length,
                        .name = "table1",
                        .database = database,
                        .retry_crashed = true,
                        .progress = stderr};
  bool ran = (!file.failed || fail_memory(error)) && sweep_run(&sweep, summary, error);
  text_free(&file);
  return ran;
}

static int reproduce(const char *folder, const char *database, size_t last, size_t last_paper) {
  Error error;
  SweepSummary summary;
  if (!make_folder(folder, &error) || !run_rows(database, last, last_paper, &summary, &error))
    return complain_of(&error);
  if (summary.interrupted)
    return complain(EXIT_UNSOLVED, "interrupted; the same command goes on from this row");
  ReportRequest report = {
      .database = database,
      .folder = folder,
      .title = "Table 1 of Lavor, Carvalho and Maculan, measured again",
      .selection = {.experiments = TABLE1_EXPERIMENTS, .build = provenance()->build_id},
      .most_graphs = SIZE_MAX,
      .messages = stderr};
  Table1Request table = {.last = last, .echo = stdout};
  putchar('\n');
  if (!report_write(&report, table1_report, &table, &error))
    return complain_of(&error);
  printf("Wrote table1.db, table1.md, .csv and .tex, the graphs and index.html in %s.\n", folder);
  if (!table.sound || summary.crashed)
    return complain(EXIT_FAILURE, "a run crashed or failed a check, or a row has no verified f*");
  return EXIT_SUCCESS;
}

int command_table1(int argc, char **argv) {
  const char *folder = NULL;
  bool full = false;
  unsigned last = TABLE1_LAST;
  const Flag flags[] = {
      {.name = "out",
       .value = "DIR",
       .help = "the folder for the database, tables and graphs",
       .required = true,
       .text = &folder},
      {.name = "full",
       .help = "the printed steps on every row, not only to n = 20",
       .given = &full},
      {.name = "up-to", .value = "N", .help = "only the rows up to n = N", .number = &last},
      {0}};
  const Syntax syntax = {
      .usage = "--out DIR [--full] [--up-to N]",
      .summary = "Measures and verifies Table 1 of Lavor, Carvalho and Maculan, n = 5..25, and\n"
                 "prints it beside the published figures. Running it again resumes.\n",
      .examples = "  certmin table1 --out table1\n"
                  "  certmin table1 --out table1 --up-to 10\n",
      .flags = flags};
  int exit_code;
  if (!arguments_read(&syntax, argc, argv, &exit_code))
    return exit_code;
  if (last < TABLE1_FIRST || last > TABLE1_LAST)
    return complain(EXIT_BAD_INPUT, "--up-to must be from %d to %d, the rows of the table, not %u",
                    TABLE1_FIRST, TABLE1_LAST, last);
  Text database = {0};
  text_printf(&database, "%s/table1.db", folder);
  exit_code = database.failed
                  ? complain(EXIT_FAILURE, "out of memory")
                  : reproduce(folder, database.bytes, last,
                              full || last < USUAL_LAST_PAPER ? last : USUAL_LAST_PAPER);
  text_free(&database);
  return exit_code;
}
