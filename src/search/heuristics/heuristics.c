#include "search/heuristics/heuristics.h"

#include "search/queue.h"

enum {
  FIRST_ROUND_NODES = 24,
  EARLY_DIMENSION = 4,
  SWEEPS = 4,
  SWEEP_COST = 4,
  MOST_SWEEPS = 256,
  SHARE = 6 /* the search does this many evaluations for each one of the heuristics */
};

typedef struct Heuristics {
  gsl_rng random;
  double *point, *scratch;
  uint64_t next_round; /* in nodes */
  uint64_t spent;      /* evaluations */
  double polished;     /* the incumbent after the last local search from it */
  double last_lower, refuted_lower;
} Heuristics;

static bool any_is_on(const Settings *settings) {
  return settings->local_search || settings->stochastic_search || settings->probing;
}

bool heuristics_start_early(const Search *search) {
  return any_is_on(&search->job.settings) && search->model->dimension >= EARLY_DIMENSION;
}

bool heuristics_prepare(Worker *worker) {
  Arena *arena = &worker->arena;
  if (!any_is_on(worker->settings) || !worker->dimension)
    return true;
  Heuristics *h = worker->heuristics = arena_array(arena, Heuristics, 1);
  if (!h)
    return false;
  *h = (Heuristics){.random = {gsl_rng_taus2, arena_allocate(arena, 1, gsl_rng_taus2->size)},
                    .point = arena_array(arena, double, worker->dimension),
                    .scratch = arena_array(arena, double, worker->dimension),
                    .next_round = FIRST_ROUND_NODES,
                    .polished = INFINITY,
                    .last_lower = NAN,
                    .refuted_lower = -INFINITY};
  if (arena->failed)
    return false;
  gsl_rng_set(&h->random, worker->settings->seed + 1 + worker->counters.of[COUNTER_F] +
                              1000003 * worker->number);
  return true;
}

/* In evaluations of f. Running every cone once costs a few. */
static uint64_t evaluations(const Worker *worker) {
  const uint64_t *counts = worker->counters.of;
  return counts[COUNTER_F] + counts[COUNTER_GRADIENT] +
         SWEEP_COST * (counts[COUNTER_STOCHASTIC_SWEEPS] +
                       counts[COUNTER_SLICES] / (LANES * worker->dimension));
}

static bool is_open(Worker *worker, double lower) {
  return !value_is_proved(worker->settings, lower, worker->search->best) &&
         control_continue(worker->search->job.control);
}

static void improve(Worker *worker, unsigned sweeps, uint64_t effort) {
  Heuristics *h = worker->heuristics;
  if (worker->settings->stochastic_search && sweeps)
    stochastic_search(worker, &h->random, h->point, sweeps);
  if (worker->settings->local_search)
    local_search(worker, h->point, h->scratch, effort);
}

static void polish_incumbent(Worker *worker, unsigned sweeps, uint64_t effort) {
  Heuristics *h = worker->heuristics;
  if (worker_incumbent(worker, h->point) == INFINITY)
    return;
  improve(worker, sweeps, effort);
  h->polished = worker->search->best;
}

/* A fresh point, or the incumbent with a few neighbouring coordinates drawn anew. */
static void restart(Worker *worker, uint64_t effort) {
  Heuristics *h = worker->heuristics;
  size_t n = worker->dimension, first = 0, count = n;
  if (worker_incumbent(worker, h->point) < INFINITY && gsl_rng_uniform(&h->random) < 0.5) {
    first = (size_t)(gsl_rng_uniform(&h->random) * (double)n);
    count = 2 + gsl_rng_uniform_int(&h->random, 3);
  }
  for (size_t i = first; i < first + count && i < n; i++)
    h->point[i] = random_coordinate(&h->random, worker->search->root[i]);
  improve(worker, SWEEPS, effort);
}

static void try_probing(Worker *worker, double lower, uint64_t nodes) {
  Heuristics *h = worker->heuristics;
  if (worker->settings->probing && lower > h->refuted_lower && is_open(worker, lower) &&
      !probe(worker, lower, nodes, h->scratch))
    h->refuted_lower = lower;
}

bool heuristics_first(Worker *worker) {
  double lower = worker->search->root_lower;
  if (!heuristics_prepare(worker))
    return false;
  /* Enough for a dive, if the boxes are small enough to afford one. */
  size_t n = worker->dimension;
  try_probing(worker, lower, n < 500 ? 2 * n : 500000 / n + 2);
  if (is_open(worker, lower))
    polish_incumbent(worker, SWEEPS, 200);
  return true;
}

static void do_round(Worker *worker, uint64_t nodes) {
  Heuristics *h = worker->heuristics;
  queue_lock(worker->search);
  double lower = queue_lower(worker->search);
  queue_unlock(worker->search);
  uint64_t before = evaluations(worker), earned = (before - h->spent) / SHARE;
  uint64_t effort = 50 + (earned > h->spent ? earned - h->spent : 0);

  /* A lower bound that stands still is often the minimum itself. */
  if (lower == h->last_lower && worker->number == 0)
    try_probing(worker, lower, nodes / 2);
  h->last_lower = lower;
  /* A third of the effort goes to sweeps from the incumbent, until those have had their chance. */
  uint64_t sweeps = effort / 3 / SWEEP_COST;
  if (is_open(worker, lower) && (sweeps <= MOST_SWEEPS || worker->search->best < h->polished))
    polish_incumbent(worker, sweeps < MOST_SWEEPS ? (unsigned)sweeps : MOST_SWEEPS, effort / 3);
  while (worker->settings->stochastic_search && is_open(worker, lower) &&
         evaluations(worker) - before < effort)
    restart(worker, effort);
  h->spent += evaluations(worker) - before;
}

void heuristics_tick(Worker *worker) {
  Heuristics *h = worker->heuristics;
  uint64_t nodes = worker->counters.of[COUNTER_NODES];
  if (!h || nodes < h->next_round)
    return;
  h->next_round = 2 * nodes;
  do_round(worker, nodes);
}
