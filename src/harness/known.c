#include "harness/known.h"

#include "interval/scalar.h"

#include <string.h>

enum { LONGEST_PERIOD = 10, MOST_MINIMIZERS = 3 };

/* Figures without an `error` are exact, or were computed with mpmath to 40 digits by Newton's
 * method on the gradient. They are off by less than this, relatively. */
static const double LAST_DIGIT = 1e-15;

typedef struct {
  const char *name;
  size_t least, most; /* dimensions that the row is for; 0 leaves that side open */
  /* The optimum is `value`, plus one of `terms` for each variable. Terms and the coordinates of the
   * minimizers repeat after `period` variables. */
  double value, error;
  size_t period;
  double terms[LONGEST_PERIOD];
  size_t minimizer_count;
  double minimizers[MOST_MINIMIZERS][LONGEST_PERIOD];
  bool two_wells; /* there are two interior local minima in each variable */
} Optimum;

#define ZERO_AT(problem, x)                                                                        \
  .name = (problem), .period = 1, .minimizer_count = 1, .minimizers = {{x}}
#define VALUE(problem, n, optimum) .name = (problem), .least = (n), .most = (n), .value = (optimum)

static const Optimum optima[] = {
    {.name = "lavor-maculan",
     .period = 2,
     .terms = {-0.34267871169080637187, 0.26044210486984775008},
     .minimizer_count = 1,
     .minimizers = {{1.0391953026002078, M_PI}},
     .two_wells = true},
    {.name = "styblinski-tang",
     .period = 1,
     .terms = {-39.166165703771415464},
     .minimizer_count = 1,
     .minimizers = {{-2.9035340277711771}},
     .two_wells = true},
    {ZERO_AT("ackley", 0)},
    {ZERO_AT("griewank", 0)},
    {ZERO_AT("rastrigin", 0)},
    {ZERO_AT("levy", 1)},
    {ZERO_AT("rosenbrock", 1), .least = 2},
    {.name = "branin",
     .value = 0.39788735772973833942, /* 5 / (4 pi) */
     .period = 2,
     .minimizer_count = 3,
     .minimizers = {{-M_PI, 12.275}, {M_PI, 2.275}, {9.4247779607693797, 2.475}}},
    {.name = "goldstein-price",
     .value = 3,
     .period = 2,
     .minimizer_count = 1,
     .minimizers = {{0, -1}}},
    {.name = "six-hump-camel",
     .value = -1.0316284534898773504,
     .period = 2,
     .minimizer_count = 2,
     .minimizers = {{0.089842013100318062, -0.71265640302073963},
                    {-0.089842013100318062, 0.71265640302073963}}},
    {.name = "shekel",
     .value = -10.536409816692043114,
     .period = 4,
     .minimizer_count = 1,
     .minimizers = {{4.0007465315920467, 4.000592934138532, 3.9996633980403223,
                     3.9995098005868076}}},
    {.name = "hartmann3",
     .value = -3.8627821478207552554,
     .period = 3,
     .minimizer_count = 1,
     .minimizers = {{0.11461433858967198, 0.55564884997185693, 0.85254695352086578}}},
    {.name = "hartmann6",
     .value = -3.3223680114155148001,
     .period = 6,
     .minimizer_count = 1,
     .minimizers = {{0.20168951100670542, 0.15001069182345797, 0.47687397422189699,
                     0.27533243049405607, 0.31165161660011324, 0.65730053406562031}}},
    {.name = "michalewicz",
     .most = 10,
     .period = 10,
     .terms = {-0.80130341009855253271, -1, -0.9590912698960059482, -0.93846241847208341012,
               -0.9888010806215043611, -1, -0.99322713535588160453, -0.9828720362722105987,
               -0.99639436492510295811, -1},
     .minimizer_count = 1,
     .minimizers = {{2.2029055201726093, M_PI_2, 1.2849915705529244, 1.9230584698663628,
                     1.7204697725658413, M_PI_2, 1.454413971362379, 1.7560865209450264,
                     1.6557174168210291, M_PI_2}}},
    {VALUE("michalewicz", 20, -19.637013599349421321)},
    {VALUE("michalewicz", 30, -29.630883850324395885)},
    {VALUE("michalewicz", 50, -49.624832318283136827)},
    {VALUE("michalewicz", 75, -74.621811187565965275)},
    {VALUE("michalewicz", 100, -99.620194016592877807)},
    /* Certified by Vanaret, Gotteland, Durand and Alliot, arXiv:2003.09867. */
    {VALUE("egg-holder", 2, -959.6406627), .error = 1e-7},
    {VALUE("egg-holder", 5, -3719.7248363), .error = 1e-7},
    {VALUE("egg-holder", 10, -8291.2400675), .error = 1e-7},
    {VALUE("rana", 5, -2046.8320657), .error = 1e-7},
    {VALUE("rana", 7, -3070.2475210), .error = 1e-7},
    /* By dynamic programming in doubles, on grids refined round the best point. That is no proof,
     * so only values that certmin has also enclosed are here. */
    {VALUE("egg-holder", 3, -1888.3213909), .error = 1e-7},
    {VALUE("egg-holder", 4, -2808.1847922), .error = 1e-7},
    {VALUE("egg-holder", 6, -4625.1447737), .error = 1e-7},
    {VALUE("egg-holder", 7, -5548.9775483), .error = 1e-7},
    {VALUE("egg-holder", 8, -6467.0193267), .error = 1e-7},
    {VALUE("egg-holder", 9, -7376.2797668), .error = 1e-7},
    {VALUE("rana", 2, -511.7328819), .error = 1e-7},
    {VALUE("rana", 3, -1023.4166105), .error = 1e-7},
};

static bool is_unmodified_builtin(const Source *source) {
  return source->builtin &&
         (!source->settings.count || (source->builtin->scalable && source->settings.count == 1 &&
                                      !strncmp(source->settings.items[0], "n=", 2)));
}

static const Optimum *find_optimum(const char *name, size_t dimension) {
  for (const Optimum *row = optima; row < optima + LENGTH(optima); row++)
    if (!strcmp(row->name, name) && dimension >= row->least &&
        (!row->most || dimension <= row->most))
      return row;
  return NULL;
}

static Interval around(double figure, double error) {
  double radius = error + fabs(figure) * LAST_DIGIT;
  return iv_add(iv_point(figure), (Interval){-radius, radius});
}

static Interval optimum_value(const Optimum *row, size_t dimension) {
  Interval sum = around(row->value, row->error);
  for (size_t k = 0; k < row->period; k++) {
    size_t repeats = (dimension + row->period - 1 - k) / row->period;
    sum = iv_add(sum, iv_scale((double)repeats, around(row->terms[k], 0)));
  }
  return sum;
}

bool known_find(const Source *source, size_t dimension, Truth *truth, Error *error) {
  const Optimum *row =
      is_unmodified_builtin(source) ? find_optimum(source->builtin->name, dimension) : NULL;
  *truth = (Truth){0};
  if (!row)
    return true;
  Interval *sides = calloc(row->minimizer_count * dimension + 1, sizeof *sides);
  if (!sides)
    return fail_memory(error);
  for (size_t m = 0; m < row->minimizer_count; m++)
    for (size_t k = 0; k < dimension; k++)
      sides[m * dimension + k] = around(row->minimizers[m][k % row->period], 0);
  *truth = (Truth){.has_optimum = true,
                   .optimum = optimum_value(row, dimension),
                   .minimizer_count = row->minimizer_count,
                   .minimizers = sides,
                   .local_minima = row->two_wells && dimension < 64 ? UINT64_C(1) << dimension : 0};
  return true;
}

void known_free(Truth *truth) {
  free((void *)truth->minimizers);
  *truth = (Truth){0};
}
