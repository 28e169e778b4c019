#include "store/sample.h"

TEST(every_part_of_a_result_is_kept) {
  Result result = sample_result();
  Record record = sample_record(&result);
  record.verdicts = sample_verdicts();
  record.process = &(Usage){.cpu_seconds = 1, .wall_seconds = 2, .peak_memory_bytes = 8192};
  const char *db = add_to(scratch_path("whole.db"), record);
  assert_sql(db, "SELECT experiment, problem, n, constants, preset, status, nodes, f FROM results",
             "trial|bowl|2|{\"a\":\"0.5\",\"n\":\"2\"}|fast|solved|5000000000|12");
  assert_sql(db, "SELECT f_lower = -0.1, f_upper = 0.1, coarse, verified FROM results", "1|1|1|0");
  assert_sql(db, "SELECT cpu_seconds, process_wall_seconds, peak_memory_bytes FROM results",
             "0.25|2.0|4096");
  assert_sql(db, "SELECT json_extract(structure, '$.blocks'), instruction_set FROM runs", "2|avx2");
  assert_sql(db, "SELECT solver, version, build FROM results",
             scratch_printf("certmin|%s|%s", CERTMIN_VERSION, provenance()->build_id));
  assert_sql(db, "SELECT variable, value FROM best_points", "1|0.5 2|-1.0");
  assert_sql(db, "SELECT block, box, is_unique, coarse FROM minimizers", "0|1|0|1 1|1|0|0 1|2|1|0");
  assert_sql(db, "SELECT block, box, variable, lower, upper FROM minimizer_sides",
             "0|1|1|0.25|0.75 0|1|2|-1.0|Inf 1|1|2|-1.0|-0.5 1|2|2|1.0|2.0");
  assert_sql(db, "SELECT seconds, nodes, f_lower, f_upper FROM trace_points", "0.5|7|-Inf|3.0");
  assert_sql(db, "SELECT x_upper, y_lower, fate FROM trace_boxes", "1.0|2.0|discarded_gradient");
  assert_sql(db, "SELECT outcome, measure FROM verdicts WHERE name = 'multistart'", "passed|0.25");
  assert_sql(db, "SELECT count(*) FROM results, json_each(options)",
             scratch_printf("%d", OPTION_COUNT));
  assert_sql(db, "PRAGMA foreign_key_check", "");
}

TEST(a_problem_text_is_stored_once_under_its_sha256) {
  Result result = sample_result();
  Record record = sample_record(&result);
  const char *db = add_to(scratch_path("once.db"), record);
  record.constants = NULL;
  add_to(db, record);
  assert_sql(db, "SELECT count(*) FROM runs", "2");
  assert_sql(db, "SELECT text, sha256 FROM problems", /* the example of FIPS 180 */
             "abc|ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(text_options_build_and_repeat_each_make_another_run) {
  Result result = sample_result();
  Record records[5];
  for (size_t i = 0; i < LENGTH(records); i++)
    records[i] = sample_record(&result);
  Provenance changed = *provenance();
  changed.build_id = "0123456789abcdef";
  records[1].text = "abd";
  records[2].options = &(Options){.values[OPTION_seed] = "2"};
  records[3].provenance = &changed;
  records[4].repeat = 2;
  const char *db = scratch_path("identity.db");
  for (size_t i = 0; i < 2 * LENGTH(records); i++)
    add_to(db, records[i % LENGTH(records)]);
  assert_sql(db, "SELECT count(*) FROM runs", "5");
  assert_sql(db, "SELECT run FROM latest_results ORDER BY run", "3 4 5");
}

TEST(names_the_processor_and_spelling_out_a_default_do_not) {
  Result result = sample_result();
  Record record = sample_record(&result);
  const char *db = add_to(scratch_path("same.db"), record);
  Provenance elsewhere = *provenance();
  elsewhere.cpu = "another";
  record.provenance = &elsewhere;
  record.constants = (const char *[]){"a=0.5", "n=2", NULL};
  record.options = &(Options){.values[OPTION_seed] = "1"};
  record.experiment = "x'); DROP TABLE runs; --";
  add_to(db, record);
  assert_sql(db, "SELECT run, experiment FROM results ORDER BY 2",
             "1|trial 1|x'); DROP TABLE runs; --");
}

TEST(repeat_zero_takes_the_next_number) {
  Result result = sample_result();
  Record record = sample_record(&result);
  record.repeat = 0;
  assert_sql(add_to(add_to(scratch_path("next.db"), record), record),
             "SELECT repeat FROM results ORDER BY 1", "1 2");
}

TEST(a_run_gives_way_only_to_one_that_got_further) {
  Result result = sample_result();
  Record steps[] = {sample_record(NULL), sample_record(NULL), sample_record(&result),
                    sample_record(&result)};
  steps[0].skipped = true;
  steps[0].experiment = "first";
  steps[3].verdicts = sample_verdicts();
  const char *expected[] = {"skipped|1", "crashed|2", "solved|3", "solved|4"};
  const char *db = scratch_path("further.db");
  for (size_t i = 0; i < LENGTH(steps); i++) {
    for (size_t earlier = i + 1; earlier-- > 0;)
      add_to(db, steps[earlier]);
    assert_sql(db, "SELECT status, progress FROM runs JOIN run_progress USING (id)", expected[i]);
    assert_int_equal(record_standing(&steps[i]).progress, i + 1);
  }
  assert_sql(db, "SELECT experiment FROM results ORDER BY 1", "first trial");
  assert_sql(db, "SELECT count(*) FROM best_points", "2");
}

TEST(an_interrupted_run_is_not_recalled_as_finished) {
  Result result = sample_result();
  result.status = CERTMIN_LIMIT;
  result.stopped_by = STOP_INTERRUPT;
  Record record = sample_record(&result);
  Store *store = store_open(add_to(scratch_path("stopped.db"), record), STORE_WRITE, NULL);
  Standing standing;
  require(store && store_recall(store, &record, &standing, NULL));
  assert_int_equal(standing.progress, RUN_UNFINISHED);
  store_close(store);
}

TEST(another_solver_gets_no_figures_that_it_did_not_give) {
  Result result = {.f_lower = 1, .f_upper = 2, .counters.of[COUNTER_NODES] = 644};
  Record record = sample_record(&result);
  record.solver = "ibexopt";
  record.provenance = &(Provenance){.version = "2.9.1"};
  record.process = &(Usage){.wall_seconds = 1.5, .peak_memory_bytes = 99};
  assert_sql(add_to(scratch_path("peer.db"), record),
             "SELECT solver, version, nodes, f, cpu_seconds, process_wall_seconds,"
             " peak_memory_bytes FROM results",
             "ibexopt|2.9.1|644|null|null|1.5|99");
}

TEST(a_failure_midway_leaves_nothing_of_the_run) {
  Result result = sample_result();
  result.trace_boxes.items = &(TraceBox){.x = {NAN, NAN}}; /* the last table refuses this */
  Record record = sample_record(&result);
  const char *db = scratch_path("atomic.db");
  Store *store = store_open(db, STORE_WRITE, NULL);
  require(store);
  assert_false(store_add(store, &record, NULL));
  assert_sql(db, "SELECT 1 FROM runs UNION SELECT 1 FROM problems UNION SELECT 1 FROM minimizers",
             "");
  result.trace_boxes.count = 0;
  assert_true(store_add(store, &record, NULL));
  store_close(store);
}

TEST(a_claim_excludes_others_until_it_is_released_or_closed) {
  const char *db = scratch_path("claims.db");
  Store *first = store_open(db, STORE_WRITE, NULL), *second = store_open(db, STORE_WRITE, NULL);
  require(first && second);
  assert_true(store_claim(first, 800));
  assert_false(store_claim(second, 800));
  assert_true(store_claim(second, 1600));
  store_release(first, 800);
  assert_true(store_claim(second, 800));
  store_close(second);
  assert_true(store_claim(first, 1600));
  store_close(first);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_part_of_a_result_is_kept),
      cmocka_unit_test(a_problem_text_is_stored_once_under_its_sha256),
      cmocka_unit_test(text_options_build_and_repeat_each_make_another_run),
      cmocka_unit_test(names_the_processor_and_spelling_out_a_default_do_not),
      cmocka_unit_test(repeat_zero_takes_the_next_number),
      cmocka_unit_test(a_run_gives_way_only_to_one_that_got_further),
      cmocka_unit_test(an_interrupted_run_is_not_recalled_as_finished),
      cmocka_unit_test(another_solver_gets_no_figures_that_it_did_not_give),
      cmocka_unit_test(a_failure_midway_leaves_nothing_of_the_run),
      cmocka_unit_test(a_claim_excludes_others_until_it_is_released_or_closed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
