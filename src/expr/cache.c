#include "expr/cache.h"

#include "base/hash.h"

enum { PLACE_BITS = 9, PLACES = 1 << PLACE_BITS, MOST_INTERVALS = 1 << 22 };

/* Each variable has PLACES records: a side, then the values of its frontier on that side. A side
 * may be in either of two neighbouring places. */
typedef struct {
  NodeId *frontier; /* its one-variable nodes that are results, or operands of joining nodes */
  size_t count;
  Interval *records;
} Shelf;

struct Cache {
  size_t dimension;
  Shelf *shelves;
  Tape joins;
};

static bool *find_frontier(const Model *model, Order order, Cache *cache, Arena *arena) {
  const Graph *graph = &model->graph;
  bool *marks = arena_array(arena, bool, graph->nodes.count);
  NodeId *roots = arena_array(arena, NodeId, 2 * model->dimension + 1);
  if (arena->failed)
    return NULL;
  size_t count = 0;
  roots[count++] = model->objective;
  for (size_t i = 0; order >= ORDER_GRADIENT && i < model->dimension; i++) {
    roots[count++] = model->gradient[i];
    roots[count++] = order >= ORDER_DIAGONAL ? model->diagonal[i] : NODE_ZERO;
  }
  for (NodeId id = 0; id < graph->nodes.count; id++)
    marks[id] = node_is_univariate(graph_node(graph, id));
  cache->joins = tape_compile(graph, roots, count, marks, arena);

  memset(marks, 0, graph->nodes.count * sizeof *marks);
  for (size_t i = 0; i < count; i++)
    marks[roots[i]] = true;
  for (size_t i = 0; i < cache->joins.count; i++) {
    const Node *node = graph_node(graph, cache->joins.steps[i].out);
    for (unsigned k = 0; k < node_arity(node); k++)
      marks[node_operand(node, k)] = true;
  }
  for (NodeId id = 0; id < graph->nodes.count; id++)
    marks[id] &= node_is_univariate(graph_node(graph, id)) && graph_node(graph, id)->op != OP_VAR;
  return marks;
}

Cache *cache_new(const Model *model, Order order, Arena *arena) {
  const Graph *graph = &model->graph;
  Cache *cache = arena_array(arena, Cache, 1);
  Shelf *shelves = arena_array(arena, Shelf, model->dimension);
  const bool *on_frontier = arena->failed ? NULL : find_frontier(model, order, cache, arena);
  if (!on_frontier)
    return NULL;
  size_t total = model->dimension;
  for (NodeId id = 0; id < graph->nodes.count; id++) {
    if (on_frontier[id]) {
      shelves[graph_node(graph, id)->first].count++;
      total++;
    }
  }
  if (total > MOST_INTERVALS / PLACES)
    return NULL;
  for (Shelf *shelf = shelves; shelf < shelves + model->dimension; shelf++) {
    shelf->frontier = arena_array(arena, NodeId, shelf->count);
    shelf->records = arena_array(arena, Interval, PLACES * (shelf->count + 1));
    if (arena->failed)
      return NULL;
    for (size_t place = 0; place < PLACES; place++)
      shelf->records[place * (shelf->count + 1)] = IV_EMPTY;
    shelf->count = 0;
  }
  for (NodeId id = 0; id < graph->nodes.count; id++) {
    if (on_frontier[id]) {
      Shelf *shelf = &shelves[graph_node(graph, id)->first];
      shelf->frontier[shelf->count++] = id;
    }
  }
  cache->dimension = model->dimension;
  cache->shelves = shelves;
  return cache;
}

/* The irrational weight spreads round ends, which differ in few bits, over the whole word. */
static Interval *first_place(const Shelf *shelf, Interval side) {
  uint64_t mixed = double_bits(side.lo + M_E * side.hi) * 0x9e3779b97f4a7c15U;
  size_t place = mixed >> (64 - PLACE_BITS);
  return shelf->records + (place & ~(size_t)1) * (shelf->count + 1);
}

static inline const Interval *look_up(const Shelf *shelf, Interval side) {
  const Interval *record = first_place(shelf, side);
  record += iv_same_bits(*record, side) ? 0 : shelf->count + 1;
  return iv_same_bits(*record, side) ? record : NULL;
}

bool cache_evaluate(const Cache *cache, const Kernel *kernel, Interval *values, Flaw *flaws) {
  for (size_t i = 0; i < cache->dimension; i++) {
    const Shelf *shelf = &cache->shelves[i];
    const Interval *record = look_up(shelf, values[FIRST_VARIABLE + i]);
    if (!record)
      return false;
    for (size_t k = 0; k < shelf->count; k++)
      values[shelf->frontier[k]] = record[k + 1];
  }
  return !kernel->run_box(cache->joins.steps, cache->joins.count, values, flaws);
}

void cache_store(Cache *cache, const Interval *values) {
  for (size_t i = 0; i < cache->dimension; i++) {
    const Shelf *shelf = &cache->shelves[i];
    Interval side = values[FIRST_VARIABLE + i], *record = first_place(shelf, side);
    if (look_up(shelf, side))
      continue;
    memcpy(record + shelf->count + 1, record, (shelf->count + 1) * sizeof *record);
    record[0] = side;
    for (size_t k = 0; k < shelf->count; k++)
      record[k + 1] = values[shelf->frontier[k]];
  }
}
