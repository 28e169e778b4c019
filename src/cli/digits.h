/* Numbers for people: only the digits that mean something, and a bound still a bound. */
#ifndef CLI_DIGITS_H
#define CLI_DIGITS_H

#include "interval/decimal.h"

#include <stdint.h>

typedef struct {
  char text[2 * sizeof(Decimal) + 4];
} Shown;

/* "[lo, hi]", rounded outward at the second digit of its width. */
Shown show_side(Interval side);
/* The same for bounds on f, whose ends are each of interest however far apart they are. */
Shown show_bounds(double lower, double upper);
/* The distance between them, rounded up to two digits. */
Decimal show_gap(double lower, double upper);
/* x to about this absolute resolution. */
Decimal show_near(double x, double resolution);
/* With commas between thousands. */
Shown show_count(uint64_t count);

#endif
