#include "harness/json.h"
#include "support/parsed.h"
#include "support/scratch.h"
#include "support/testing.h"

#include <gsl/gsl_rng.h>

static Json start(void) {
  FILE *stream = fopen(scratch_path("json"), "we");
  require(stream);
  return (Json){.stream = stream};
}

static const char *finish(Json *json) {
  require(fclose(json->stream) == 0);
  return file_contents(scratch_path("json"), NULL);
}

TEST(commas_come_only_between_values) {
  Json json = start();
  json_begin_object(&json, NULL);
  json_begin_array(&json, "a");
  json_end_array(&json);
  json_begin_array(&json, "b");
  json_count(&json, NULL, UINT64_MAX);
  json_null(&json, NULL);
  json_end_array(&json);
  json_key(&json, "c=1", 1);
  json_bool(&json, NULL, true);
  json_end_object(&json);
  assert_string_equal(finish(&json),
                      "{\"a\": [], \"b\": [18446744073709551615, null], \"c\": true}");
}

TEST(any_bytes_make_a_valid_string) {
  Json json = start();
  json_string(&json, NULL, "\"\\\n\001 π \377 \342\202");
  assert_string_equal(string_at(parse_json(finish(&json)), ""), "\"\\\n\001 π \uFFFD \uFFFD\uFFFD");
}

TEST(infinities_are_strings_and_nan_is_null) {
  Json json = start();
  json_interval(&json, NULL, IV_ENTIRE);
  json_number(&json, NULL, NAN, ROUND_NEAREST);
  assert_string_equal(finish(&json), "[\"-inf\", \"inf\"], null");
}

TEST(an_interval_is_rounded_outward) {
  Json json = start();
  json_interval(&json, NULL, iv_point(0.1));
  json_interval(&json, NULL, iv_point(-0.1));
  assert_string_equal(finish(&json), "[0.1, 0.10000000000000001], [-0.10000000000000001, -0.1]");
}

TEST(a_point_reads_back_as_the_same_double) {
  enum { COUNT = 5000 };
  static double values[COUNT];
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  Json json = start();
  json_begin_array(&json, NULL);
  for (int i = 0; i < COUNT; i++) {
    double fraction = gsl_rng_uniform(random) + gsl_rng_uniform(random) * 0x1p-32 - 0.5;
    values[i] = ldexp(fraction, i % 2 ? i % 40 - 20 : i % 2090 - 1070);
    json_number(&json, NULL, values[i], ROUND_NEAREST);
  }
  json_end_array(&json);
  gsl_rng_free(random);
  const cJSON *item = item_at(parse_json(finish(&json)), "0");
  for (int i = 0; i < COUNT; i++, item = item->next)
    require(item && item->valuedouble == values[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(commas_come_only_between_values),
      cmocka_unit_test(any_bytes_make_a_valid_string),
      cmocka_unit_test(infinities_are_strings_and_nan_is_null),
      cmocka_unit_test(an_interval_is_rounded_outward),
      cmocka_unit_test(a_point_reads_back_as_the_same_double),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
