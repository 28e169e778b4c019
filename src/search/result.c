#include "search/result.h"

#include <stdio.h>

const char *stop_name(Stop stop) {
  static const char *const names[] = {NULL, "time-limit", "node-limit", "memory-limit",
                                      "interrupt"};
  return names[stop];
}

void result_say(Result *result, const char *message) {
  snprintf(result->message, sizeof result->message, "%s", message);
}

void cover_free(Cover *cover) {
  free(cover->sides);
  free(cover->unique);
  *cover = (Cover){0};
}

void result_clear(Result *result) {
  free(result->best_point);
  cover_free(&result->minimizers);
  for (size_t i = 0; i < result->blocks.count; i++) {
    free(result->blocks.items[i].variables);
    cover_free(&result->blocks.items[i].minimizers);
  }
  free(result->blocks.items);
  free(result->trace_points.items);
  free(result->trace_boxes.items);
  *result = (Result){0};
}
