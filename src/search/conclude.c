#include "search/conclude.h"

#include "search/finish.h"
#include "search/queue.h"
#include "search/steps/unique.h"

/* Past this many sides in the list, reading them would delay an interrupt by seconds. */
enum { MOST_SIDES_READ = 50000000, BATCH = 100000 };

/* Moves the boxes that were never examined into the cover. False if they could not be. */
static bool add_pending(Worker *worker, Clusters *cover) {
  BoxList *list = &worker->search->list;
  if (list_count(list) * worker->dimension > MOST_SIDES_READ)
    return false;
  size_t most = list_count(list) > BATCH ? 16 : MOST_CLUSTERS;
  for (size_t i = 0; i < list_count(list); i++) {
    double lower = list_read(list, i, worker->box);
    if (!clusters_add(cover, worker->box, lower))
      return false;
    if (i % BATCH == BATCH - 1)
      clusters_merge(cover, most);
  }
  return true;
}

static void drop_all(Clusters *cover) { cover->lowers.count = cover->sides.count = 0; }

static bool cover_everything(Search *search, double lower) {
  drop_all(&search->finished);
  search->finished.coarse = true;
  return clusters_add(&search->finished, search->root, lower);
}

/* Narrows each box that is proved to hold one local minimizer, and bounds f on it anew. */
static void prove_each(Worker *worker, Uniqueness *prover, Clusters *cover, bool *unique) {
  for (size_t k = 0; k < clusters_count(cover); k++) {
    Interval *box = clusters_box(cover, k);
    unique[k] = control_continue(worker->search->job.control) && prove_unique(prover, box);
    if (unique[k])
      cover->lowers.items[k] = greater(cover->lowers.items[k], evaluate(&worker->spare, box).lo);
  }
}

/* A proof may show that two boxes hold the same minimizer, or that one is above the incumbent. */
static void prove_uniqueness(Worker *worker, Clusters *cover, bool *unique) {
  Uniqueness *prover = uniqueness_new(worker);
  for (size_t count = 0; prover && count != clusters_count(cover);) {
    count = clusters_count(cover);
    prove_each(worker, prover, cover, unique);
    if (count > 1) {
      clusters_drop_above(cover, worker_cutoff(worker));
      clusters_merge(cover, MOST_CLUSTERS);
    }
  }
}

static bool write_cover(const Worker *worker, const Problem *problem, Cover *written) {
  const Clusters *cover = &worker->search->finished;
  size_t dimension = problem_dimension(problem);
  written->count = clusters_count(cover);
  written->coarse = cover->coarse;
  written->sides = calloc(written->count * dimension + 1, sizeof(Interval));
  for (size_t k = 0; written->sides && k < written->count; k++) {
    Interval *box = written->sides + k * dimension;
    for (size_t i = 0, used = 0; i < dimension; i++) {
      bool searched = used < worker->dimension && worker->model->variables[used] == i;
      box[i] = searched ? clusters_box(cover, k)[used++] : problem->bounds.items[i].outer;
      if (!searched && !iv_is_point(box[i]))
        written->unique[k] = false; /* f does not depend on it, so every value is as good */
    }
  }
  return written->sides;
}

static bool write_best_point(const Worker *worker, const Problem *problem, Result *result) {
  if (worker->search->best == INFINITY)
    return true;
  result->best_point = calloc(result->dimension + 1, sizeof *result->best_point);
  if (!result->best_point)
    return false;
  for (size_t i = 0; i < result->dimension; i++)
    result->best_point[i] = iv_centre(bounds_centre(problem->bounds.items[i]));
  for (size_t i = 0; i < worker->dimension; i++)
    result->best_point[worker->model->variables[i]] = worker->search->best_point[i];
  return true;
}

/* A search that ran to its end left no box. Returns whether f may be defined anywhere. */
static bool explain_nothing_left(const Worker *worker, Result *result) {
  const Search *search = worker->search;
  bool acted = search->best < INFINITY;
  for (Counter c = 0; c < COUNTER_COUNT; c++)
    acted |= result->counters.of[c] && c != COUNTER_DISCARDED_UNDEFINED &&
             (!strncmp(counter_table[c].name, "discarded_", 10) ||
              !strncmp(counter_table[c].name, "narrowed_", 9));
  bool bounded = acted && search->ceiling < search->best;
  bool interior = acted && result->assumes_interior;
  if (!bounded && !interior && search->best == INFINITY) {
    result_say_undefined(result);
    return false;
  }
  result->status = CERTMIN_INFEASIBLE;
  if (bounded && interior)
    result_say(result,
               "no candidate is left: the given bound is beyond the optimum, or no optimizer is "
               "interior");
  else if (interior)
    result_say(result,
               "no candidate is left under the assumption that optimizers are interior; use "
               "--boundary safe");
  else
    result_say(result, bounded
                           ? "no candidate is left: the given bound is beyond the true optimum"
                           : "no candidate is left, which is a fault in certmin; please report it");
  result->assumes_interior = false;
  result->f_lower = bounded && !interior ? search->ceiling : search->root_lower;
  return true;
}

/* Leaves the cover in search->finished, and sets f_lower. Both lists have been purged. */
static bool gather_cover(Worker *worker, Result *result) {
  Search *search = worker->search;
  Clusters *cover = &search->finished;
  result->f_lower = lesser(queue_lower(search), search_cutoff(search));
  /* Until a point confirms the user's bound, the boxes dropped for it may hold the minimizers. */
  if (search->ceiling < search->best || search->lost_lower < INFINITY ||
      !add_pending(worker, cover))
    return cover_everything(search, result->f_lower);
  bool all_small = true;
  for (size_t k = 0; k < clusters_count(cover); k++)
    all_small &= box_is_small(worker->model, worker->settings, clusters_box(cover, k));
  clusters_merge(cover, MOST_CLUSTERS);
  if (worker->settings->uniqueness && result->stopped_by == STOP_NONE)
    prove_uniqueness(worker, cover, result->minimizers.unique);

  double lower = search->best;
  for (size_t k = 0; k < clusters_count(cover); k++) {
    lower = lesser(lower, cover->lowers.items[k]);
    cover->coarse |= !all_small && !result->minimizers.unique[k] &&
                     !box_is_small(worker->model, worker->settings, clusters_box(cover, k));
  }
  result->f_lower = greater(result->f_lower, lower);
  return true;
}

bool conclude(Worker *worker, const Problem *problem, Result *result) {
  Search *search = worker->search;
  queue_purge(worker);
  clusters_drop_above(&search->finished, search_cutoff(search));
  size_t left = list_count(&search->list) + clusters_count(&search->finished);
  bool lost = search->lost_lower < INFINITY;
  result->dimension = problem_dimension(problem);
  result->assumes_interior = worker->settings->boundary == BOUNDARY_ASSUME_INTERIOR;
  result->stopped_by = list_count(&search->list) || lost ? search->job.control->stop : STOP_NONE;
  if (search->out_of_budget && list_count(&search->list) && result->stopped_by == STOP_NONE)
    result->stopped_by = STOP_NODES;
  result->minimizers.unique = calloc(left + 1 < MOST_CLUSTERS ? left + 1 : MOST_CLUSTERS, 1);
  bool exhausted = !left && !lost;
  bool ok = result->minimizers.unique && (exhausted || gather_cover(worker, result));
  counters_merge(&result->counters, &worker->counters);
  if (exhausted && explain_nothing_left(worker, result))
    ok = ok && cover_everything(search, result->f_lower);
  result->f_upper = search->best;
  ok = ok && write_best_point(worker, problem, result) &&
       write_cover(worker, problem, &result->minimizers);
  if (!exhausted)
    decide_status(&search->job, result);
  if (result->status == CERTMIN_PRECISION && result->best_point &&
      !value_is_proved(worker->settings, lesser(list_lower(&search->list), search->best),
                       search->best))
    result_say(result, "doubles cannot tighten the proved bound, and further boxes gave no point "
                       "nearer to it; try --start or narrower bounds");
  return ok;
}
