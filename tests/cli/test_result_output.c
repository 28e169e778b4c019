/* These print results made by hand, to reach forms that a small search would not give. */
#include "cli/result_output.h"
#include "support/parsed.h"
#include "support/scratch.h"
#include "support/testing.h"

enum { DIMENSION = 100 };

static Source source;
static const Options options;
static Run run = {.source = &source, .options = &options};
static Interval sides[DIMENSION];
static double best_point[DIMENSION];
static bool unique[DIMENSION];

static Result *solved_result(void) {
  static Result result;
  require(run.problem || (source_open(&source, "lavor-maculan:100", NULL) && run_load(&run, NULL)));
  for (int i = 0; i < DIMENSION; i++) {
    sides[i] = (Interval){1.039195012345, 1.039195654321};
    best_point[i] = 1.0391953026;
    unique[i] = false;
  }
  result = (Result){.f_lower = -0.507151934567,
                    .f_upper = -0.507151912345,
                    .dimension = DIMENSION,
                    .best_point = best_point,
                    .minimizers = {.count = 1, .sides = sides, .unique = unique}};
  run.result = &result;
  run.verified = false;
  return &result;
}

static const char *printed_by(void (*print)(FILE *, const Run *)) {
  FILE *stream = fopen(scratch_path("output"), "we");
  require(stream);
  print(stream, &run);
  require(fclose(stream) == 0);
  return file_contents(scratch_path("output"), NULL);
}

TEST(a_solved_run_shows_meaningful_digits_and_no_advice) {
  solved_result();
  const char *text = printed_by(print_result_text);
  assert_contains(text, "minimum in [-0.5071519346, -0.5071519123], gap 2.3e-08\n");
  assert_contains(text, "  x(1)  in [1.03919501, 1.03919566]\n");
  assert_contains(text, "and 70 more variables");
  assert_lacks(text, "try");
  assert_lacks(text, "best point");
}

TEST(uniqueness_is_claimed_only_where_it_was_proved) {
  solved_result();
  assert_lacks(printed_by(print_result_text), "exactly one");
  assert_false(bool_at(parse_json(printed_by(print_result_json)), "minimizers.0.unique"));
  unique[0] = true;
  assert_contains(printed_by(print_result_text), "exactly one");
  assert_true(bool_at(parse_json(printed_by(print_result_json)), "minimizers.0.unique"));
}

TEST(a_stop_names_its_limit_and_what_to_try) {
  Result *result = solved_result();
  result->status = CERTMIN_LIMIT;
  result->stopped_by = STOP_MEMORY;
  result->f_lower = -1;
  result->minimizers.coarse = true;
  const char *text = printed_by(print_result_text);
  assert_contains(text, "Stopped by the memory limit");
  assert_contains(text, "coarse");
  assert_contains(text, "x(1)  =  1.039195\n");
  assert_contains(text, "a higher --memory-limit");
  assert_contains(text, "--eps-f 0.5\n");
}

TEST(blocks_give_their_own_variables_and_boxes) {
  Result *result = solved_result();
  Block block = {.dimension = 1,
                 .variables = (uint32_t[]){41},
                 .minimizers = {.count = 2,
                                .sides = (Interval[]){{-3, -3}, {2.5, 3}},
                                .unique = (bool[]){true, false}}};
  result->blocks.items = &block;
  result->blocks.count = 1;
  result->structure = (Structure){.blocks = DIMENSION, .largest_block = 1};
  const char *text = printed_by(print_result_text);
  assert_contains(text, "x(42) =  -3\n");
  assert_contains(text, "x(42) in [2.5, 3]\n");
  assert_contains(text, "100 independent blocks");
  const cJSON *json = parse_json(printed_by(print_result_json));
  assert_string_equal(string_at(json, "blocks.0.variables.0"), "x(42)");
  assert_true(number_at(json, "blocks.0.minimizers.1.box.0.0") == 2.5);
  assert_true(number_at(json, "structure.blocks") == DIMENSION);
  result->blocks.items = NULL;
}

TEST(json_bounds_are_rounded_outward) {
  Result *result = solved_result();
  result->f_lower = result->f_upper = 0.1;
  assert_contains(printed_by(print_result_json),
                  "\"f_lower\": 0.1, \"f_upper\": 0.10000000000000001,");
}

TEST(a_wrong_result_fails_its_checks_in_plain_sight) {
  solved_result();
  require(run_verify(&run, NULL));
  assert_true(run_failed_check(&run));
  assert_contains(printed_by(print_result_text), "FAILED   known-optimum");
  assert_false(bool_at(parse_json(printed_by(print_result_json)), "verified"));
}

TEST(the_manual_names_every_key) {
  solved_result();
  const char *manual = file_contents("docs/options.md", NULL);
  for (const cJSON *item = parse_json(printed_by(print_result_json))->child; item;
       item = item->next)
    assert_contains(manual, scratch_printf("`%s`", item->string));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_solved_run_shows_meaningful_digits_and_no_advice),
      cmocka_unit_test(uniqueness_is_claimed_only_where_it_was_proved),
      cmocka_unit_test(a_stop_names_its_limit_and_what_to_try),
      cmocka_unit_test(blocks_give_their_own_variables_and_boxes),
      cmocka_unit_test(json_bounds_are_rounded_outward),
      cmocka_unit_test(a_wrong_result_fails_its_checks_in_plain_sight),
      cmocka_unit_test(the_manual_names_every_key),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
