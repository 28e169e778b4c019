#include "base/arena.h"
#include "base/array.h"
#include "base/suggest.h"
#include "base/text.h"
#include "support/testing.h"

TEST(an_array_that_cannot_grow_keeps_its_items) {
  ARRAY(double) array = {0};
  for (int i = 0; i < 1000; i++)
    require(array_push(&array, i));
  assert_false(array_reserve(&array, SIZE_MAX / 4));
  assert_int_equal(array.count, 1000);
  assert_true(array.items[999] == 999);
  free(array.items);
}

TEST(arena_memory_is_zeroed_aligned_and_disjoint) {
  Arena arena = {0};
  for (size_t size = 1; size < 100000; size += size / 2 + 1) {
    unsigned char *bytes = arena_array(&arena, unsigned char, size);
    require(bytes);
    assert_int_equal((uintptr_t)bytes % 64, 0);
    for (size_t i = 0; i < size; i++)
      require(bytes[i] == 0);
    memset(bytes, 0xff, size);
  }
  assert_false(arena.failed);
  assert_null(arena_allocate(&arena, SIZE_MAX / 2, 4));
  assert_true(arena.failed);
  arena_free(&arena);
}

TEST(text_takes_formatted_pieces_of_any_length) {
  Text text = {0};
  assert_string_equal(text_string(&text), "");
  text_printf(&text, "%d", 7);
  text_printf(&text, "%1000s", "end");
  assert_int_equal(text.length, 1001);
  assert_string_equal(text_string(&text) + 998, "end");
  text_free(&text);
}

static const char *nearest(const char *typed) {
  static const char *const names[] = {"sin", "sinh", "sqrt", "gradient-test"};
  Suggestion suggestion = suggest_start(typed, strlen(typed));
  for (size_t i = 0; i < LENGTH(names); i++)
    suggest_offer(&suggestion, names[i]);
  return suggestion.nearest ? suggestion.nearest : "";
}

TEST(only_a_near_name_is_suggested) {
  assert_string_equal(nearest("sqtr"), "sqrt");
  assert_string_equal(nearest("Gradent_test"), "gradient-test");
  assert_string_equal(nearest("banana"), "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_array_that_cannot_grow_keeps_its_items),
      cmocka_unit_test(arena_memory_is_zeroed_aligned_and_disjoint),
      cmocka_unit_test(text_takes_formatted_pieces_of_any_length),
      cmocka_unit_test(only_a_near_name_is_suggested),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
