/* Failures are values: a function fills the caller's Error and returns false or NULL. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <certmin/certmin.h>

typedef certmin_error Error;

/* `error` may be NULL. */
__attribute__((format(printf, 3, 4))) void error_set(Error *error, certmin_code code,
                                                     const char *format, ...);

/* These yield false, so that a caller can write `return fail_with(...)`. */
#define fail_with(...) (error_set(__VA_ARGS__), false)
#define fail_memory(error) fail_with(error, CERTMIN_NO_MEMORY, "out of memory")

#endif
