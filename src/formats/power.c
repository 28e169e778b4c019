#include "formats/power.h"

NodeId power_build(Graph *graph, NodeId base, NodeId exponent, const char **refusal) {
  const Node *a = graph_node(graph, base), *b = graph_node(graph, exponent);
  bool may_be_whole = b->constant && ceil(b->value.lo) <= b->value.hi;
  bool positive_base = a->constant && a->value.lo > 0;
  *refusal = NULL;
  if (may_be_whole && iv_is_point(b->value) && fabs(b->value.lo) <= INT32_MAX)
    return graph_power(graph, base, (int32_t)b->value.lo);
  if (!b->constant && b->first > b->last && !positive_base)
    *refusal = "this constant exponent is undefined, or cannot be proved defined";
  else if (may_be_whole && !positive_base)
    *refusal = iv_magnitude(b->value) > INT32_MAX
                   ? "this exponent is too large: whole exponents end at 2147483647"
                   : "cannot tell whether this exponent is a whole number, which decides whether "
                     "the base may be negative; write the whole number itself, or exp(b*ln(a)) "
                     "for a real power";
  return graph_binary(graph, OP_POW, base, exponent);
}
