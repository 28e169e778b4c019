#include "interval/decimal.h"

#include "interval/scalar.h"

#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

static size_t count_digits(const char *text, size_t from, size_t available) {
  size_t end = from;
  while (end < available && text[end] >= '0' && text[end] <= '9')
    end++;
  return end - from;
}

size_t decimal_length(const char *text, size_t available) {
  size_t digits = count_digits(text, 0, available), end = digits;
  if (end < available && text[end] == '.') {
    digits += count_digits(text, end + 1, available);
    end = digits + 1;
  }
  if (!digits)
    return 0;
  if (end + 1 < available && (text[end] == 'e' || text[end] == 'E')) {
    size_t first = end + 1 + (text[end + 1] == '+' || text[end + 1] == '-');
    size_t exponent_digits = count_digits(text, first, available);
    if (exponent_digits)
      end = first + exponent_digits;
  }
  return end;
}

/* Up to 15 digits with no exponent are a quotient of two doubles, which is most literals. */
static bool enclose_short(const char *text, size_t length, Interval *value) {
  double digits = 0, scale = 1;
  bool fraction = false;
  if (length > 15)
    return false;
  for (size_t i = 0; i < length; i++) {
    if (text[i] == 'e' || text[i] == 'E')
      return false;
    if (text[i] == '.') {
      fraction = true;
      continue;
    }
    digits = 10 * digits + (text[i] - '0');
    scale *= fraction ? 10 : 1;
  }
  *value = iv_quotient(iv_point(digits), iv_point(scale));
  return true;
}

enum { ODD_BITS = 64 };

/* Rounds to odd: the last bit records that something was lost. Rounding that to a double in any
 * direction then equals rounding the text itself, even where a subnormal has few bits. */
static bool read_to_odd(const char *text, size_t length, mpfr_ptr number) {
  char *copy = strndup(text, length);
  if (!copy)
    return false;
  int excess = mpfr_strtofr(number, copy, NULL, 10, MPFR_RNDZ);
  free(copy);
  if (excess && mpfr_min_prec(number) < ODD_BITS)
    (excess < 0 ? mpfr_nextabove : mpfr_nextbelow)(number);
  return true;
}

static size_t sign_length(const char *text, size_t length) {
  return length && (*text == '-' || *text == '+');
}

static bool is_number(const char *text, size_t length) {
  size_t sign = sign_length(text, length);
  return length > sign && decimal_length(text + sign, length - sign) == length - sign;
}

bool decimal_enclose(const char *text, size_t length, Interval *value) {
  if (!is_number(text, length))
    return false;
  if (!sign_length(text, length) && enclose_short(text, length, value))
    return true;
  MPFR_DECL_INIT(number, ODD_BITS);
  if (!read_to_odd(text, length, number))
    return false;
  *value = (Interval){mpfr_get_d(number, MPFR_RNDD), mpfr_get_d(number, MPFR_RNDU)};
  return true;
}

bool decimal_nearest(const char *text, size_t length, double *value) {
  MPFR_DECL_INIT(number, ODD_BITS);
  if (!is_number(text, length) || !read_to_odd(text, length, number))
    return false;
  *value = mpfr_get_d(number, MPFR_RNDN);
  return true;
}

Decimal decimal_format(double x, int digits, Rounding rounding) {
  static const mpfr_rnd_t modes[] = {MPFR_RNDD, MPFR_RNDN, MPFR_RNDU};
  Decimal result = {"0"};
  if (!isfinite(x))
    snprintf(result.text, sizeof result.text, "%s", x > 0 ? "inf" : x < 0 ? "-inf" : "nan");
  if (!isfinite(x) || x == 0)
    return result;

  MPFR_DECL_INIT(number, DBL_MANT_DIG);
  mpfr_set_d(number, x, MPFR_RNDN);
  char signed_figures[24];
  mpfr_exp_t exponent;
  digits = digits < 1 ? 1 : digits > 17 ? 17 : digits;
  mpfr_get_str(signed_figures, &exponent, 10, (size_t)digits, number, modes[rounding]);
  const char *sign = x < 0 ? "-" : "", *figures = signed_figures + (x < 0);
  int count = digits, whole = (int)exponent;
  while (count > 1 && figures[count - 1] == '0')
    count--;

  char text[64];
  if (whole > 17 || whole < -3 || (whole > digits && whole > 6))
    snprintf(text, sizeof text, "%s%c%s%.*se%+03d", sign, figures[0], count > 1 ? "." : "",
             count - 1, figures + 1, whole - 1);
  else if (whole <= 0)
    snprintf(text, sizeof text, "%s0.%.*s%.*s", sign, -whole, "000", count, figures);
  else if (count <= whole)
    snprintf(text, sizeof text, "%s%.*s%.*s", sign, count, figures, whole - count,
             "0000000000000000");
  else
    snprintf(text, sizeof text, "%s%.*s.%.*s", sign, whole, figures, count - whole,
             figures + whole);
  memcpy(result.text, text, strnlen(text, sizeof result.text - 1));
  return result;
}

Decimal decimal_shortest(double x) {
  for (int digits = 15; digits < 17; digits++) {
    Decimal result = decimal_format(x, digits, ROUND_NEAREST);
    double back;
    if (decimal_nearest(result.text, strlen(result.text), &back) && back == x)
      return result;
  }
  return decimal_format(x, 17, ROUND_NEAREST);
}
