#include "harness/sweep/worker.h"

#include "base/machine.h"
#include "harness/run.h"

#include <inttypes.h>
#include <string.h>

/* A result crosses the pipe as its bytes in memory, since both ends are one program; that also
 * keeps its pointers to static strings good. The same functions send and receive. */
typedef struct {
  FILE *stream;
  bool receiving, failed;
} Wire;

static void transfer(Wire *wire, void *bytes, size_t size) {
  if (size && !wire->failed)
    wire->failed = (wire->receiving ? fread(bytes, size, 1, wire->stream)
                                    : fwrite(bytes, size, 1, wire->stream)) != 1;
}

/* The receiver has the sender's pointer, which tells only whether an array follows. It gets its own
 * array, zeroed where the transfer failed, or NULL. */
static void *transfer_array(Wire *wire, void *items, size_t count, size_t size) {
  if (items && wire->receiving) {
    items = calloc(count + 1, size);
    wire->failed |= !items;
  }
  if (items)
    transfer(wire, items, count * size);
  if (items && wire->receiving && wire->failed)
    memset(items, 0, count * size);
  return items;
}

#define TRANSFER_ARRAY(wire, items, count)                                                         \
  ((items) = transfer_array(wire, items, count, sizeof *(items)))

static void transfer_cover(Wire *wire, Cover *cover, size_t dimension) {
  TRANSFER_ARRAY(wire, cover->sides, cover->count * dimension);
  TRANSFER_ARRAY(wire, cover->unique, cover->count);
}

static void transfer_run(Wire *wire, Result *result, Verdict verdicts[CHECK_COUNT]) {
  transfer(wire, verdicts, CHECK_COUNT * sizeof *verdicts);
  transfer(wire, result, sizeof *result);
  if (wire->receiving && wire->failed)
    *result = (Result){0};
  TRANSFER_ARRAY(wire, result->best_point, result->dimension);
  transfer_cover(wire, &result->minimizers, result->dimension);
  TRANSFER_ARRAY(wire, result->trace_points.items, result->trace_points.count);
  TRANSFER_ARRAY(wire, result->trace_boxes.items, result->trace_boxes.count);
  if (!TRANSFER_ARRAY(wire, result->blocks.items, result->blocks.count))
    result->blocks.count = 0;
  for (size_t i = 0; i < result->blocks.count; i++) {
    Block *block = &result->blocks.items[i];
    TRANSFER_ARRAY(wire, block->variables, block->dimension);
    transfer_cover(wire, &block->minimizers, block->dimension);
  }
}

typedef struct {
  const Instance *instance;
  const Options *options;
  uint64_t memory_limit;
} Order;

/* In the child, whose end frees everything. */
static int work(void *argument, int output) {
  const Order *order = argument;
  char limit[24];
  snprintf(limit, sizeof limit, "%" PRIu64, order->memory_limit);
  Options options;
  Run run = {.source = &order->instance->source, .options = &options};
  Error error;
  if (!options_copy(&options, order->options, &error) ||
      !options_set(&options, option_table[OPTION_memory_limit].name, limit, &error) ||
      !run_solve(&run, &error) ||
      (order->instance->experiment->verify && !run_verify(&run, &error))) {
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
  }
  Wire wire = {.stream = fdopen(output, "w")};
  if (!wire.stream)
    return EXIT_FAILURE;
  transfer_run(&wire, run.result, run.verdicts);
  return fclose(wire.stream) == 0 && !wire.failed ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* The search keeps to its limits itself, and then has valid bounds to give. The parent kills only a
 * run that is far past them, after allowing for reading the problem and for the checks. */
bool worker_start(Child *child, const Instance *instance, const Options *options, unsigned jobs,
                  Error *error) {
  Settings settings = options_resolve(options);
  Order order = {.instance = instance, .options = options, .memory_limit = settings.memory_limit};
  if (!order.memory_limit)
    order.memory_limit = usable_memory_bytes() / 4 * 3 / jobs;
  double grace = (instance->experiment->verify ? 600 : 10) + 1e-5 * (double)instance->graph_nodes;
  uint64_t headroom = (UINT64_C(1) << 30) + 1024 * (uint64_t)instance->graph_nodes;
  Task task = {.function = work,
               .argument = &order,
               .time_limit = 2 * settings.time_limit + grace,
               .memory_limit = 2 * order.memory_limit + headroom};
  return child_start(child, &task, error);
}

bool worker_collect(const Child *child, bool verified, Harvest *harvest, Record *record,
                    Error *error) {
  *harvest = (Harvest){0};
  record->process = &child->usage;
  if (child->exit_code != EXIT_SUCCESS || (!child->output.length && !child->output.failed)) {
    child_describe_end(child, &harvest->cause);
    record->message = text_string(&harvest->cause);
    return true;
  }
  Wire wire = {.stream = fmemopen(child->output.bytes, child->output.length, "r"),
               .receiving = true,
               .failed = child->output.failed};
  if (!wire.stream)
    return fail_memory(error);
  transfer_run(&wire, &harvest->result, harvest->verdicts);
  fclose(wire.stream);
  record->result = &harvest->result;
  record->verdicts = verified ? harvest->verdicts : NULL;
  return !wire.failed || fail_memory(error);
}

void harvest_clear(Harvest *harvest) {
  result_clear(&harvest->result);
  text_free(&harvest->cause);
}
