/* cmocka, with the headers that it needs first and the assertions that it lacks. */
#ifndef SUPPORT_TESTING_H
#define SUPPORT_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

/* As assert_true, and the static analyzer knows that the test goes no further. */
#define require(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition, ""))

#define assert_contains(text, part) check_part(text, part, 1, __FILE__, __LINE__)
#define assert_lacks(text, part) check_part(text, part, 0, __FILE__, __LINE__)

_Noreturn void fail_at(const char *file, int line, const char *what, const char *detail);
void check_part(const char *text, const char *part, int wanted, const char *file, int line);

/* Declares a test: TEST(an_empty_file_is_refused) { ... }. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
