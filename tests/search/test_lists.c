#include "search/clusters.h"
#include "search/list.h"
#include "support/random.h"
#include "support/testing.h"

enum { SIDES = 30, BOXES = 5000 };

/* A box that its bound determines. One in four has a side that no dictionary has room for. */
static void box_for(double lower, Interval box[SIDES]) {
  for (int i = 0; i < SIDES; i++)
    box[i] = (Interval){((int)lower >> i % 8) % 4, 9};
  if ((int)lower % 4 == 0)
    box[7].hi = 10 + lower;
}

TEST(boxes_come_back_whole_and_least_bound_first) {
  Arena arena = {0};
  BoxList list;
  Interval box[SIDES], wanted[SIDES];
  Random random = random_start(1);
  size_t high = 0;
  list_init(&list, SIDES, true, &arena);
  for (int k = 0; k < BOXES; k++) {
    double lower = random_below(&random, 1000);
    high += lower > 700;
    box_for(lower, box);
    require(list_push(&list, box, lower, false));
  }
  assert_in_range(list.storage.spilled, 1, BOXES - 1);
  assert_int_equal(list_drop_above(&list, 700), high);
  for (double last = 0; list_count(&list);) {
    double expected = list_lower(&list), lower = list_pop(&list, box);
    require(lower == expected && last <= lower && lower <= 700);
    box_for(last = lower, wanted);
    assert_memory_equal(box, wanted, sizeof box);
  }
  assert_int_equal(list_bytes(&list), 0);
  list_free(&list);
  arena_free(&arena);
}

TEST(the_stack_comes_first_and_counts_in_the_lower_bound) {
  Arena arena = {0};
  BoxList list;
  Interval box = {0, 1};
  list_init(&list, 1, false, &arena);
  require(list_push(&list, &box, 2, false) && list_push(&list, &box, 1, true) &&
          list_push(&list, &box, 3, true));
  assert_true(list_lower(&list) == 1);
  assert_true(list_pop(&list, &box) == 3);
  assert_true(list_pop(&list, &box) == 1);
  assert_true(list_pop(&list, &box) == 2);
  list_free(&list);
  arena_free(&arena);
}

static Clusters clusters_of(const Interval *sides, size_t count, size_t most) {
  Clusters clusters = {.dimension = 1};
  for (size_t k = 0; k < count; k++)
    require(clusters_add(&clusters, &sides[k], sides[k].lo));
  clusters_merge(&clusters, most);
  return clusters;
}

TEST(a_box_that_touches_two_joins_them) {
  Clusters clusters = clusters_of((Interval[]){{0, 1}, {7, 8}, {2, 3}, {1, 2}}, 4, 10);
  assert_int_equal(clusters_count(&clusters), 2);
  assert_false(clusters.coarse);
  assert_int_equal(clusters_drop_above(&clusters, 0), 1);
  assert_true(iv_equal(*clusters_box(&clusters, 0), (Interval){0, 3}));
  clusters_free(&clusters);
}

TEST(too_many_boxes_merge_with_their_nearest_and_say_so) {
  Clusters clusters = clusters_of((Interval[]){{0, 1}, {20, 21}, {2, 3}}, 3, 2);
  assert_true(clusters.coarse);
  assert_int_equal(clusters_drop_above(&clusters, 0), 1);
  assert_true(iv_equal(*clusters_box(&clusters, 0), (Interval){0, 3}));
  clusters_free(&clusters);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(boxes_come_back_whole_and_least_bound_first),
      cmocka_unit_test(the_stack_comes_first_and_counts_in_the_lower_bound),
      cmocka_unit_test(a_box_that_touches_two_joins_them),
      cmocka_unit_test(too_many_boxes_merge_with_their_nearest_and_say_so),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
