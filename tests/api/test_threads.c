#include "api/answer.h"
#include "support/testing.h"

#include <pthread.h>

enum { ROUNDS = 10 };

typedef struct {
  const char *text, *const *settings;
  Answer answers[ROUNDS];
} Job;

static void *solve_again_and_again(void *argument) {
  Job *job = argument;
  for (int round = 0; round < ROUNDS; round++)
    job->answers[round] = answer_to(job->text, job->settings, NULL, NULL);
  return NULL;
}

static void assert_no_interference(const char *preset) {
  const char *const settings[] = {"preset", preset, NULL};
  Job jobs[] = {{.text = "variables x[4] in [0,5]; minimize sum(i=1:4, cos(3*x(i)) + cos(x(i)));"},
                {.text = "variables x in [-9,9]; y in [-9,9]; "
                         "minimize sin(x + y) + (x^2 + 2*y^2 + pi*x)/1.25e1;"}};
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) {
    jobs[i].settings = settings;
    require(pthread_create(&threads[i], NULL, solve_again_and_again, &jobs[i]) == 0);
  }
  for (int i = 0; i < 2; i++)
    pthread_join(threads[i], NULL);
  for (int i = 0; i < 2; i++) {
    Answer alone = answer_to(jobs[i].text, settings, NULL, NULL);
    assert_true(alone.solved);
    for (int round = 0; round < ROUNDS; round++)
      assert_memory_equal(&jobs[i].answers[round], &alone, sizeof alone);
  }
}

TEST(two_solves_at_once_give_what_each_gives_alone) {
  assert_no_interference("paper");
  assert_no_interference("fast");
}

static void *solve_shared(void *problem) { return certmin_solve(problem, NULL, NULL, NULL, NULL); }

TEST(threads_may_share_a_problem) {
  certmin_problem *problem = certmin_problem_builtin("lavor-maculan:6", NULL, NULL);
  pthread_t thread;
  require(problem && pthread_create(&thread, NULL, solve_shared, problem) == 0);
  void *mine = solve_shared(problem), *theirs;
  pthread_join(thread, &theirs);
  require(mine && theirs);
  assert_int_equal(certmin_result_status(theirs), CERTMIN_SOLVED);
  assert_true(certmin_result_lower(mine) == certmin_result_lower(theirs));
  assert_true(certmin_result_upper(mine) == certmin_result_upper(theirs));
  certmin_result_free(mine);
  certmin_result_free(theirs);
  certmin_problem_free(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(two_solves_at_once_give_what_each_gives_alone),
      cmocka_unit_test(threads_may_share_a_problem),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
