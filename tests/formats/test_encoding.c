#include "formats/reading.h"

#include "formats/encoding.h"

static const char *cleaned(const char *bytes, size_t length) {
  Text text = {0};
  Error error;
  bool clean = encoding_clean(bytes, length, "test", &text, &error);
  const char *result = scratch_printf("%s", clean ? text.bytes : error.message);
  text_free(&text);
  return result;
}

#define CLEANED(literal) cleaned(literal, sizeof(literal) - 1)

TEST(every_line_end_becomes_a_line_feed) {
  assert_string_equal(CLEANED("a\r\nb\rc\n\r\r\nd\x1a"), "a\nb\nc\n\n\nd");
}

TEST(wide_text_is_decoded_with_or_without_a_mark) {
  assert_string_equal(CLEANED("\xef\xbb\xbfx"), "x");
  assert_string_equal(CLEANED("\xff\xfex\0\r\0\n\0\xc0\x03"), "x\nπ");
  assert_string_equal(CLEANED("\xfe\xff\0x\xd8\x35\xdf\x0b"), "x𝜋");
  assert_string_equal(CLEANED("x\0y\0"), "xy");
  assert_string_equal(CLEANED("\0x\0y"), "xy");
  assert_string_equal(CLEANED("\xff\xfe\0\0x\0\0\0"), "x");
}

TEST(bytes_that_are_not_utf8_are_windows_1252) {
  assert_string_equal(CLEANED("M\xe9todo \x96 é \xc0\xaf"), "Método – é À¯");
}

TEST(what_is_not_text_is_refused) {
  assert_contains(CLEANED("PK\3\4\0\0"), "not a text file");
  assert_contains(CLEANED("\xff\xfex\0y"), "ends inside a character");
}

TEST(text_pasted_from_a_pdf_means_the_same) {
  assert_value("variables\u00a0x ∈ [−∞,\u2009∞]; minimize –2×π·x\u200b + 5e−1 − xˆ2",
               -4 * M_PI - 3.5);
}

TEST(lines_are_counted_whatever_ends_them) {
  assert_contains(refusal("// \xe9\rvariables\rx;\r\nminimize\r  z;"), "test:5:3: ");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_line_end_becomes_a_line_feed),
      cmocka_unit_test(wide_text_is_decoded_with_or_without_a_mark),
      cmocka_unit_test(bytes_that_are_not_utf8_are_windows_1252),
      cmocka_unit_test(what_is_not_text_is_refused),
      cmocka_unit_test(text_pasted_from_a_pdf_means_the_same),
      cmocka_unit_test(lines_are_counted_whatever_ends_them),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
