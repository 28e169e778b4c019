/* A whole use of the public interface, boiled down to figures that can be compared bit for bit. It
 * asserts nothing, so any thread may call it. */
#ifndef API_ANSWER_H
#define API_ANSWER_H

#include <certmin/certmin.h>
#include <string.h>

typedef struct {
  uint64_t solved, nodes;
  double lower, upper, side_lower, side_upper, best;
} Answer;

/* `settings` alternates names and values, and ends in NULL. */
static inline Answer answer_to(const char *text, const char *const *settings,
                               certmin_callback callback, void *user) {
  certmin_problem *problem = certmin_problem_parse(text, strlen(text), "test", NULL, NULL);
  certmin_options *options = certmin_options_new();
  bool ready = problem && options;
  for (; ready && *settings; settings += 2)
    ready = certmin_options_set(options, settings[0], settings[1], NULL) == CERTMIN_OK;
  certmin_result *result = ready ? certmin_solve(problem, options, callback, user, NULL) : NULL;
  Answer answer = {0};
  if (result && certmin_result_status(result) == CERTMIN_SOLVED) {
    answer.solved = certmin_result_counter(result, "nodes", &answer.nodes) &&
                    certmin_result_side(result, 0, 0, &answer.side_lower, &answer.side_upper);
    answer.lower = certmin_result_lower(result);
    answer.upper = certmin_result_upper(result);
    answer.best = certmin_result_best_point(result)[0];
  }
  certmin_result_free(result);
  certmin_options_free(options);
  certmin_problem_free(problem);
  return answer;
}

#endif
