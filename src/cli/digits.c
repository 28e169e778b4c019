#include "cli/digits.h"

#include "interval/scalar.h"

#include <inttypes.h>
#include <stdio.h>

enum { SIDE_DIGITS = 3, BOUND_DIGITS = 6 };

/* The digits of x down to the place of the first digit of `resolution`, and `extra` more. */
static int digits_down_to(double x, double resolution, int extra, int least) {
  if (resolution == 0)
    return DBL_DECIMAL_DIG;
  if (x == 0 || !isfinite(x) || !isfinite(resolution))
    return least;
  double digits = floor(log10(fabs(x))) - floor(log10(resolution)) + 1 + extra;
  return (int)clamp(digits, (Interval){least, DBL_DECIMAL_DIG});
}

static Shown show_outward(Interval value, int extra, int least) {
  double width = fabs(iv_width(value));
  Decimal lo = decimal_format(value.lo, digits_down_to(value.lo, width, extra, least), ROUND_DOWN);
  Decimal hi = decimal_format(value.hi, digits_down_to(value.hi, width, extra, least), ROUND_UP);
  Shown shown;
  snprintf(shown.text, sizeof shown.text, "[%s, %s]", lo.text, hi.text);
  return shown;
}

Shown show_side(Interval side) { return show_outward(side, 1, SIDE_DIGITS); }

Shown show_bounds(double lower, double upper) {
  return show_outward((Interval){lower, upper}, 2, BOUND_DIGITS);
}

Decimal show_gap(double lower, double upper) {
  bool finite = isfinite(lower) && isfinite(upper);
  return decimal_format(finite ? iv_sub(iv_point(upper), iv_point(lower)).hi : INFINITY, 2,
                        ROUND_UP);
}

Decimal show_near(double x, double resolution) {
  return decimal_format(x, digits_down_to(x, resolution, 0, SIDE_DIGITS), ROUND_NEAREST);
}

Shown show_count(uint64_t count) {
  char digits[24];
  int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
  Shown shown = {{0}};
  for (int from = 0, to = 0; from < length; from++) {
    if (from && (length - from) % 3 == 0)
      shown.text[to++] = ',';
    shown.text[to++] = digits[from];
  }
  return shown;
}
