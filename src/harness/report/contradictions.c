/* Enclosures of one minimum that do not overlap. MPFI evaluates f at both runs' best points, which
 * usually shows which of the two is wrong. */
#include "harness/load.h"
#include "harness/report/sections.h"
#include "verify/precise.h"

enum { VALUE_DIGITS = 15 };

/* A run, and what MPFI makes of its best point. Values are those of the function minimized. */
typedef struct {
  const Trial *trial;
  const char *name;
  Interval bounds;
  bool has_point;
  Enclosure f;
} Party;

static void begin_for_run(Query *query, sqlite3 *database, const char *name, const Trial *trial) {
  query_begin_named(query, database, report_queries, name);
  query_bind_integer(query, trial->run);
}

/* *problem stays NULL if certmin cannot read it. */
static bool load_problem(sqlite3 *database, const Trial *trial, Problem **problem, Error *error) {
  Text text = {0};
  Source source = {0};
  Query query;
  begin_for_run(&query, database, "problem_text", trial);
  while (query_next(&query))
    text_add(&text, query_text(&query, 0));
  bool read = query_end(&query, error);
  bool usable = !text.failed && source_from_bytes(&source, "stored", &text, NULL);
  begin_for_run(&query, database, "problem_constants", trial);
  while (query_next(&query))
    usable = usable && source_set(&source, query_text(&query, 0), NULL);
  read = query_end(&query, error) && read;
  *problem = read && usable ? source_load(&source, NULL) : NULL;
  source_free(&source);
  text_free(&text);
  return read;
}

static bool evaluate(Party *party, Precise *precise, sqlite3 *database, Error *error) {
  const Problem *problem = precise->formula->problem;
  ARRAY(double) point = {0};
  bool whole = true;
  Query query;
  begin_for_run(&query, database, "best_point", party->trial);
  while (query_next(&query))
    whole &= array_push(&point, query_real(&query, 0));
  party->has_point = whole && point.count && point.count == problem_dimension(problem);
  if (party->has_point)
    party->f = precise_at_point(precise, point.items);
  if (problem->maximize)
    party->bounds = (Interval){-party->bounds.hi, -party->bounds.lo};
  free(point.items);
  return query_end(&query, error) && (whole || fail_memory(error));
}

static bool evaluate_both(Party parties[2], const Problem *problem, sqlite3 *database,
                          Error *error) {
  Arena arena = {0};
  Formula formula;
  Precise precise = {0};
  bool ready = formula_init(&formula, problem, &arena) && precise_init(&precise, &formula, &arena);
  bool done = (ready || fail_memory(error)) && evaluate(&parties[0], &precise, database, error) &&
              evaluate(&parties[1], &precise, database, error);
  precise_free(&precise);
  arena_free(&arena);
  return done;
}

static bool has_value(const Party *party) {
  return party->has_point && party->f.defined == DEFINED_EVERYWHERE;
}

typedef struct {
  const Party *at_fault; /* NULL if MPFI cannot tell */
  const char *reason;
} Ruling;

/* A value below a proved bound refutes it. That a point misses its own run's bound is weaker
 * evidence, as the point may have been rounded in print, so it comes second. */
static Ruling judge(const Party parties[2]) {
  for (const Party *accused = parties; accused < parties + 2; accused++)
    for (const Party *witness = parties; witness < parties + 2; witness++)
      if (has_value(witness) && enclosure_below(witness->f, accused->bounds.lo))
        return (Ruling){accused, witness == accused
                                     ? "its own point is beyond its proved bound"
                                     : "the other's point is beyond its proved bound"};
  const Party *lower = &parties[parties[1].bounds.hi < parties[0].bounds.lo];
  if (lower->has_point && lower->f.defined == DEFINED_NOWHERE)
    return (Ruling){lower, "f is undefined at its point"};
  if (has_value(lower) && enclosure_above(lower->f, lower->bounds.hi))
    return (Ruling){lower, "its point, as printed, does not reach its bound"};
  return (Ruling){NULL, "unsettled"};
}

/* Of pairs of runs. */
typedef struct {
  Table table;
  size_t against_us, against_peer;
} Disputes;

static void add_party_cells(Table *table, const Party *party, bool maximize) {
  table_cell(table, "%s", party->name);
  bounds_cells(table, party->trial->bounds);
  if (has_value(party))
    table_cell(table, "%.*g", VALUE_DIGITS, (maximize ? -1 : 1) * iv_centre(party->f.outer));
  else
    table_blanks(table, 1);
}

static bool add_row(Disputes *disputes, const Study *study, const Trial *const trials[2],
                    sqlite3 *database, Error *error) {
  Table *table = &disputes->table;
  Party parties[2];
  for (size_t side = 0; side < 2; side++)
    parties[side] = (Party){.trial = trials[side],
                            .name = contender_name(study, trials[side]->variant, &table->arena),
                            .bounds = trials[side]->bounds};
  Problem *problem;
  bool done = load_problem(database, trials[0], &problem, error) &&
              (!problem || evaluate_both(parties, problem, database, error));
  table_cell(table, "%s", study->families.items[trials[0]->family]);
  for (size_t side = 0; side < 2; side++)
    add_party_cells(table, &parties[side], problem && problem->maximize);
  Ruling ruling = judge(parties);
  table_cell(table, "%s", ruling.at_fault ? ruling.at_fault->name : "");
  table_cell(table, "%s", ruling.reason);
  if (ruling.at_fault)
    ++*(contender_is_ours(study, ruling.at_fault->trial->variant) ? &disputes->against_us
                                                                  : &disputes->against_peer);
  problem_free(problem);
  return done;
}

static bool contradict(const Trial *first, const Trial *second) {
  bool both_bounded = !iv_is_empty(first->bounds) && !iv_is_empty(second->bounds);
  return both_bounded && !iv_touches(first->bounds, second->bounds);
}

static void add_columns(Table *table) {
  static const char *const headings[] = {"solver", "f_lower", "f_upper", "f at its point"};
  table_text_column(table, "problem");
  for (size_t side = 0; side < 2; side++)
    for (size_t i = 0; i < LENGTH(headings); i++)
      table_number_column(table, side ? "other" : "one", headings[i]);
  table_text_column(table, "at fault");
  table_text_column(table, "because");
}

static void say_disputes(Document *document, const Disputes *disputes) {
  size_t pairs = table_rows(&disputes->table);
  size_t unsettled = pairs - disputes->against_us - disputes->against_peer;
  document_value(document, "contradictions", "%zu", pairs);
  document_value(document, "against certmin", "%zu", disputes->against_us);
  document_value(document, "against peer", "%zu", disputes->against_peer);
  if (pairs)
    document_warn(document,
                  "Pairs of enclosures that do not overlap: %zu. MPFI finds certmin at fault in "
                  "%zu and the other solver in %zu, and leaves %zu unsettled.",
                  pairs, disputes->against_us, disputes->against_peer, unsettled);
  else
    document_say(document, "On every problem, all the enclosures overlap.");
}

/* Bounds hold whatever the status, so censored runs are compared too. */
bool section_contradictions(Document *document, const Study *study, sqlite3 *database,
                            Error *error) {
  Disputes disputes = {
      .table = {.caption = "Enclosures that do not overlap, with f by MPFI at each best point."}};
  add_columns(&disputes.table);
  bool done = true;
  const Trial *end = study->trials.items + study->trials.count;
  for (const Trial *one = study->trials.items; one < end; one++)
    for (const Trial *other = one + 1; other < end && other->instance == one->instance; other++)
      if (done && contradict(one, other))
        done = add_row(&disputes, study, (const Trial *[]){one, other}, database, error);
  if (study->design.variant_count > 1)
    say_disputes(document, &disputes);
  document_table(document, &disputes.table, "contradictions");
  return done;
}
