/* Scalars, vectors and matrices. A value borrows its entries from the Builder and never changes.
 * An operation that fails returns an unknown scalar. */
#ifndef FORMATS_MINIBEX_VALUE_H
#define FORMATS_MINIBEX_VALUE_H

#include "formats/minibex/scalar.h"

typedef struct {
  uint32_t rows, columns;
} Shape;

typedef struct {
  Shape shape;
  const Scalar *entries; /* row by row, or NULL */
  Scalar first;          /* without `entries`: every entry, or the first of consecutive variables */
} Value;

/* Rows or columns, counted from 0. */
typedef struct {
  uint32_t first, count;
} Slice;

static inline size_t shape_size(Shape shape) { return (size_t)shape.rows * shape.columns; }
static inline bool value_is_scalar(Value a) { return shape_size(a.shape) == 1; }

static inline Value value_of(Scalar scalar) {
  return (Value){.shape = {.rows = 1, .columns = 1}, .first = scalar};
}

static inline Scalar value_at(Value a, size_t k) {
  if (a.entries)
    return a.entries[k];
  if (a.first.kind == SCALAR_VARIABLE)
    a.first.index += (uint32_t)k;
  return a.first;
}

/* Whether so many more steps stay within the limit. Fails if not. */
bool steps_fit(Builder *builder, double steps);
/* Likewise, and counts them. */
bool steps_take(Builder *builder, double steps);
/* Whether a value may have so many entries. Fails if not. */
bool entries_fit(Builder *builder, double entries);

/* Fails unless `a` is a scalar; `role` names what it is for. */
Scalar value_scalar(Builder *builder, Value a, const char *role);
/* `a` in a declared shape: a vector may turn, and a scalar stands for every entry if `spread`. */
Value value_fit(Builder *builder, Value a, Shape shape, bool spread);
/* With a twin of a scalar that value_fit has spread, in each entry. */
Value value_separate(Builder *builder, Value a);

Value value_unary(Builder *builder, Op op, Value a);
Value value_binary(Builder *builder, Op op, Value a, Value b);
Value value_transpose(Builder *builder, Value a);
/* The slices must lie within `a`. */
Value value_select(Builder *builder, Value a, Slice rows, Slice columns);
/* The parts one below the other, or side by side. */
Value value_join(Builder *builder, const Value *parts, size_t count, bool below);

#endif
