#include "support/random_problem.h"

#include "interval/decimal.h"
#include "support/random_formula.h"

#include <string.h>

static const char *const names[MOST_RANDOM_VARIABLES] = {"a", "b", "c", "d", "g", "h",
                                                         "p", "q", "r", "s", "t", "u"};
/* In rising order. Bounds and planted points are drawn from these. */
static const char *const places[] = {"-oo",  "-1000", "-7.3", "-4", "-3",  "-2",  "-1",  "-1",
                                     "-0.5", "-0.1",  "0",    "0",  "0.1", "0.3", "0.5", "1",
                                     "1",    "2",     "3",    "4",  "5.1", "1e6", "+oo"};
enum {
  LAST_PLACE = LENGTH(places) - 1,
  OUTLYING_PLACES = 2,
  MOST_TERMS = 2 * MOST_RANDOM_VARIABLES
};

typedef struct {
  unsigned variables[3], count;
} Term;

typedef struct {
  Random *random;
  RandomProblem problem;
  int lower[MOST_RANDOM_VARIABLES], upper[MOST_RANDOM_VARIABLES]; /* in `places` */
  const char *points[MOST_PLANTED][MOST_RANDOM_VARIABLES];
  Term terms[MOST_TERMS];
  unsigned term_count;
  bool smooth; /* the wells are squares */
  Text objective;
} Draft;

/* One side in `outlying` may be huge or infinite. */
static Draft draft_box(Random *random, int dimension, unsigned outlying) {
  Draft draft = {.random = random, .problem.dimension = (size_t)dimension};
  text_add(&draft.problem.text, "variables\n");
  for (int i = 0; i < dimension; i++) {
    int margin = random_one_in(random, outlying) ? 0 : OUTLYING_PLACES;
    int lower = random_whole(random, margin, LAST_PLACE - OUTLYING_PLACES);
    int upper = random_whole(random, OUTLYING_PLACES, LAST_PLACE - margin);
    if (!margin && random_one_in(random, 2))
      lower = 0;
    if (!margin && random_one_in(random, 2))
      upper = LAST_PLACE;
    draft.lower[i] = lower < upper ? lower : upper;
    draft.upper[i] = lower < upper ? upper : lower;
    text_printf(&draft.problem.text, "  %s in [%s, %s];\n", names[i], places[draft.lower[i]],
                places[draft.upper[i]]);
  }
  return draft;
}

/* Each ending is monotone, so it keeps a planted minimizer as an optimizer. */
static RandomProblem finish(Draft *draft) {
  static const char *const endings[] = {
      "minimize #;",           "minimize #;",           "minimize #;",
      "minimize #;",           "minimize #;",           "maximize -#;",
      "minimize 0.1*# - 7;",   "maximize 2 + #/(-3);",  "minimize exp(#/9);",
      "minimize atan(#);",     "minimize #^3;",         "maximize exp(-#/20);",
      "minimize sqrt(# + 1);", "minimize 2*ln(3 + #);", "minimize max(#, 1);"};
  write_pattern(&draft->problem.text, random_pick(draft->random, endings),
                text_string(&draft->objective));
  text_free(&draft->objective);
  return draft->problem;
}

static Operands operands_of(Term term, const char *const *spellings) {
  Operands operands = {.count = term.count};
  for (unsigned k = 0; k < term.count; k++)
    operands.items[k] = spellings[term.variables[k]];
  return operands;
}

static Draft draft_dense(Random *random) {
  Draft draft = draft_box(random, random_whole(random, 1, 3), 6);
  draft.terms[draft.term_count++] =
      (Term){.variables = {0, 1, 2}, .count = (unsigned)draft.problem.dimension};
  return draft;
}

typedef enum { SHAPE_CHAIN, SHAPE_CYCLE, SHAPE_TREE, SHAPE_BAND, SHAPE_BLOCKS, SHAPES } Shape;

/* The term that ties variable i to earlier ones. */
static Term link_of(Random *random, Shape shape, unsigned i, unsigned dimension) {
  if (i == 0)
    return (Term){.variables = {0, dimension - 1}, .count = shape == SHAPE_CYCLE ? 2 : 1};
  if (shape == SHAPE_BAND && i > 1)
    return (Term){.variables = {i, i - 1, i - 2}, .count = 3};
  return (Term){.variables = {i, shape == SHAPE_TREE ? random_below(random, i) : i - 1},
                .count = shape == SHAPE_BLOCKS && random_one_in(random, 2) ? 1 : 2};
}

static void shuffle(Random *random, unsigned *order, unsigned count) {
  for (unsigned k = 0; k < count; k++) {
    unsigned other = random_below(random, k + 1);
    order[k] = other < k ? order[other] : k;
    order[other] = k;
  }
}

static Draft draft_sparse(Random *random) {
  Draft draft = draft_box(random, random_whole(random, 2, MOST_RANDOM_VARIABLES), 40);
  unsigned n = (unsigned)draft.problem.dimension;
  unsigned variables[MOST_RANDOM_VARIABLES] = {0}, links[MOST_RANDOM_VARIABLES] = {0};
  shuffle(random, variables, n);
  shuffle(random, links, n);
  Shape shape = random_below(random, SHAPES);
  for (unsigned i = 0; i < n; i++) {
    Term term = link_of(random, shape, links[i], n);
    for (unsigned k = 0; k < term.count; k++)
      term.variables[k] = variables[term.variables[k]];
    draft.terms[draft.term_count++] = term;
    if (random_one_in(random, 3))
      draft.terms[draft.term_count++] = (Term){.variables = {i}, .count = 1};
  }
  return draft;
}

RandomProblem random_expression(Random *random) {
  Draft draft = draft_dense(random);
  Operands operands = operands_of(draft.terms[0], names);
  int depth = random_whole(random, 2, 5);
  write_random_formula(&draft.objective, random, &operands, depth, random_one_in(random, 3));
  return finish(&draft);
}

/* A random formula often leaves out a variable, so this ties the term's variables together. */
static void write_coupling(Text *text, Random *random, const Operands *operands) {
  static const char *const patterns[] = {"sin(#) + ", "(#)^2/4 + ", "#*cos(#) + ", "abs(#) + "};
  Text inside = {0};
  for (unsigned k = 0; k < operands->count; k++)
    text_printf(&inside, "%s%s",
                !k                         ? ""
                : random_one_in(random, 2) ? "*"
                                           : "-",
                operands->items[k]);
  write_pattern(text, random_pick(random, patterns), text_string(&inside));
  text_free(&inside);
}

RandomProblem random_sparse_sum(Random *random) {
  static const char *const joints[] = {" + ", " + ", " - ", " + 0.3*", " - 2*"};
  Draft draft = draft_sparse(random);
  text_add(&draft.objective, "0");
  for (unsigned k = 0; k < draft.term_count; k++) {
    Operands operands = operands_of(draft.terms[k], names);
    text_printf(&draft.objective, "\n %s(", random_pick(random, joints));
    write_coupling(&draft.objective, random, &operands);
    write_random_formula(&draft.objective, random, &operands, random_whole(random, 0, 3), true);
    text_add(&draft.objective, ")");
  }
  return finish(&draft);
}

/* Two points, which may agree in any coordinates. */
static void plant(Draft *draft) {
  RandomProblem *problem = &draft->problem;
  problem->planted_count = 1;
  bool twin = random_one_in(draft->random, 2);
  for (size_t i = 0; i < problem->dimension; i++) {
    int first = draft->lower[i] + !draft->lower[i];
    int last = draft->upper[i] - (draft->upper[i] == LAST_PLACE);
    for (unsigned k = 0; k < MOST_PLANTED; k++) {
      const char *place =
          k && !twin ? draft->points[0][i] : places[random_whole(draft->random, first, last)];
      draft->points[k][i] = place;
      decimal_enclose(place, strlen(place), &problem->planted[k][i]);
    }
    if (strcmp(draft->points[0][i], draft->points[1][i]) != 0)
      problem->planted_count = 2;
  }
}

/* A function of the term's variables that is never negative, and zero at one planted point. */
static void write_well(Draft *draft, Term term, unsigned point, int depth, bool tame) {
  static const char *const wells[] = {"#^2",
                                      "#^2",
                                      "#^2",
                                      "abs(#)",
                                      "sqrt(abs(#))",
                                      "#^4",
                                      "1 - cos(#)",
                                      "#^1.5",
                                      "max(#, -2*#)",
                                      "#^2*(2 + sin(5*#))",
                                      "1 - exp(-9*#^2)",
                                      "sqrt(#)"};
  Text difference = {0}, numbers[3] = {0};
  Operands variables = operands_of(term, names), planted = operands_of(term, draft->points[point]);
  for (unsigned k = 0; k < term.count; k++) {
    write_pattern(&numbers[k], "#", planted.items[k]);
    planted.items[k] = text_string(&numbers[k]);
  }
  Random replay = *draft->random;
  write_random_formula(&difference, draft->random, &variables, depth, tame);
  text_add(&difference, " - ");
  write_random_formula(&difference, &replay, &planted, depth, tame);
  text_add(&draft->objective, "(");
  write_pattern(&draft->objective, draft->smooth ? "#^2" : random_pick(draft->random, wells),
                text_string(&difference));
  text_add(&draft->objective, ")");
  text_free(&difference);
  for (unsigned k = 0; k < term.count; k++)
    text_free(&numbers[k]);
}

static void write_planted_term(Draft *draft, Term term, int depth, bool tame) {
  bool twin = draft->problem.planted_count == 2, least = twin && random_one_in(draft->random, 3);
  text_add(&draft->objective, least ? "\n + min(" : "\n + (");
  write_well(draft, term, 0, depth, tame);
  if (twin) {
    text_add(&draft->objective, least ? ", " : "*");
    write_well(draft, term, 1, depth, tame);
  }
  text_add(&draft->objective, ")");
}

static RandomProblem planted_problem(Draft draft, bool tame) {
  plant(&draft);
  draft.smooth = random_one_in(draft.random, 2);
  text_add(&draft.objective, "0");
  for (unsigned k = 0; k < draft.term_count; k++)
    write_planted_term(&draft, draft.terms[k], tame ? 2 : 3, tame);
  for (unsigned i = 0; i < draft.problem.dimension; i++)
    if (!random_one_in(draft.random, 16))
      write_planted_term(&draft, (Term){.variables = {i}, .count = 1}, BARE_OPERAND, true);
  return finish(&draft);
}

RandomProblem random_planted_expression(Random *random) {
  return planted_problem(draft_dense(random), false);
}

RandomProblem random_planted_sum(Random *random) {
  return planted_problem(draft_sparse(random), true);
}
