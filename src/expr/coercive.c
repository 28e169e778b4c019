#include "expr/coercive.h"

#include "expr/algebra.h"
#include "expr/normalize.h"
#include "expr/rewrite.h"
#include "interval/scalar.h"

enum { MOST_FACTORS = 4, MOST_DEGREE = 1000, MOST_TERMS = 100000, MOST_EXPANDED_TERMS = 300 };

typedef struct {
  Interval coefficient;
  unsigned count;
  uint32_t variables[MOST_FACTORS], degrees[MOST_FACTORS];
} Monomial;

/* The highest power of a variable that stands alone in the sum. */
typedef struct {
  uint32_t degree;
  Interval coefficient;
  unsigned sharers; /* cross terms that hold this variable */
  double spent;     /* of the coefficient, rounded up */
} Leader;

static bool read_monomial(Graph *graph, NodeId id, unsigned depth, Monomial *monomial) {
  NodeId coefficient;
  uint32_t degree;
  NodeId rest = split_coefficient(graph, id, &coefficient);
  monomial->coefficient = iv_mul(monomial->coefficient, graph_node(graph, coefficient)->value);
  Node node = *graph_node(graph, split_power(graph, rest, &degree));
  if (node.op == OP_MUL && degree == 1 && depth < 2 * MOST_FACTORS)
    return read_monomial(graph, node.a, depth + 1, monomial) &&
           read_monomial(graph, node.b, depth + 1, monomial);
  if (node.op != OP_VAR)
    return rest == NODE_ONE;
  unsigned k = 0;
  while (k < monomial->count && monomial->variables[k] != node.a)
    k++;
  if (k == MOST_FACTORS || degree > MOST_DEGREE - monomial->degrees[k])
    return false;
  monomial->count += k == monomial->count;
  monomial->variables[k] = node.a;
  monomial->degrees[k] += degree;
  return true;
}

/* A count of zero if the term is no monomial. */
static Monomial as_monomial(Graph *graph, Operand term) {
  Monomial monomial = {.coefficient = iv_point(term.negated ? -1 : 1)};
  if (!read_monomial(graph, term.node, 0, &monomial))
    monomial.count = 0;
  return monomial;
}

/* The operands of a sum or a sign, or the first form of an OP_MEET. Returns how many. */
static unsigned addends_of(const Graph *graph, NodeId id, Operand addends[2]) {
  const Node *node = graph_node(graph, id);
  if (node->constant)
    return 0;
  addends[0] = (Operand){.node = node->a, .negated = node->op == OP_NEG};
  addends[1] = (Operand){.node = node->b, .negated = node->op == OP_SUB};
  return node->op == OP_ADD || node->op == OP_SUB ? 2 : node->op == OP_NEG || node->op == OP_MEET;
}

/* The same for a product with a sum in it, or the square of one, by multiplying out. */
static unsigned expand(Graph *graph, NodeId id, unsigned depth, Operand addends[2]) {
  unsigned count = addends_of(graph, id, addends);
  Node node = *graph_node(graph, id);
  if (count || node.constant || (node.op != OP_MUL && node.op != OP_SQR) ||
      depth > 2 * MOST_FACTORS)
    return count;
  NodeId other = node.op == OP_MUL ? node.b : node.a;
  count = expand(graph, node.a, depth + 1, addends);
  if (!count && node.op == OP_MUL) {
    count = expand(graph, node.b, depth + 1, addends);
    other = node.a;
  }
  for (unsigned k = 0; k < count; k++)
    addends[k].node = graph_binary(graph, OP_MUL, addends[k].node, other);
  return count;
}

/* Replaces terms in the list by their addends, until none has any. */
static bool flatten(Graph *graph, Operands *terms, bool multiply_out) {
  size_t most = multiply_out ? MOST_EXPANDED_TERMS : MOST_TERMS;
  for (size_t i = 0; i < terms->count && !graph->failed;) {
    Operand term = terms->items[i], addends[2];
    unsigned count =
        multiply_out ? expand(graph, term.node, 0, addends) : addends_of(graph, term.node, addends);
    for (unsigned k = 0; k < count; k++)
      addends[k].negated ^= term.negated;
    if (!count)
      i++;
    else
      terms->items[i] = addends[0];
    if (count == 2 && (terms->count >= most || !array_push(terms, addends[1])))
      return false;
  }
  return true;
}

static void find_leaders(Graph *graph, const Operands *terms, Leader *leaders) {
  for (size_t i = 0; i < terms->count; i++) {
    Monomial monomial = as_monomial(graph, terms->items[i]);
    for (unsigned k = 0; k < monomial.count; k++) {
      Leader *leader = &leaders[monomial.variables[k]];
      if (monomial.count > 1) {
        leader->sharers++;
      } else if (monomial.degrees[k] > leader->degree) {
        leader->degree = monomial.degrees[k];
        leader->coefficient = monomial.coefficient;
      } else if (monomial.degrees[k] == leader->degree) {
        leader->coefficient = iv_add(leader->coefficient, monomial.coefficient);
      }
    }
  }
}

static double share_of(const Leader *leader) {
  return 0.875 * leader->coefficient.lo / leader->sharers;
}

static Interval power(Interval base, Interval exponent) {
  unsigned ignored = 0;
  return interval_apply(OP_POW, base, exponent, &ignored);
}

/* With t = share * x^D and w = degree / D for each factor, the monomial is at most k times the
 * product of (t / w)^w. If the w add up to s < 1, that is at most the sum of the t, plus
 * (1 - s) k^(1 / (1 - s)), which this returns. If s = 1 it needs k <= 1. Infinite if neither. */
static double cost_of_trade(const Monomial *monomial, const Leader *leaders) {
  Interval k = iv_point(iv_magnitude(monomial->coefficient));
  double whole = 1, part = 0; /* s = part / whole, in exact integers */
  for (unsigned i = 0; i < monomial->count; i++) {
    const Leader *leader = &leaders[monomial->variables[i]];
    if (!leader->degree || leader->degree % 2 || !(share_of(leader) > 0))
      return INFINITY;
    part = part * leader->degree + whole * monomial->degrees[i];
    whole *= leader->degree;
    Interval w = iv_quotient(iv_point(monomial->degrees[i]), iv_point(leader->degree));
    k = iv_mul(k, power(iv_quotient(w, iv_point(share_of(leader))), w));
  }
  if (part >= whole)
    return part == whole && k.hi <= 1 ? 0 : INFINITY;
  Interval rest = iv_quotient(iv_point(whole - part), iv_point(whole));
  return iv_mul(rest, power(k, iv_quotient(iv_point(1), rest))).hi;
}

/* Takes out the cross terms, and writes the other monomials plainly. Returns the constant that this
 * costs, which is infinite if one cannot be traded or there is none. */
static double trade_cross_terms(Graph *graph, Operands *terms, Leader *leaders) {
  double cost = 0;
  size_t kept = 0, count = terms->count;
  for (size_t i = 0; i < count && cost < INFINITY; i++) {
    Monomial monomial = as_monomial(graph, terms->items[i]);
    if (monomial.count == 1) {
      NodeId x =
          graph_power(graph, FIRST_VARIABLE + monomial.variables[0], (int32_t)monomial.degrees[0]);
      terms->items[i] =
          (Operand){.node = times(graph, graph_enclosed(graph, monomial.coefficient), x)};
    }
    if (monomial.count <= 1) {
      terms->items[kept++] = terms->items[i];
      continue;
    }
    cost = add_up(cost, cost_of_trade(&monomial, leaders));
    for (unsigned k = 0; cost < INFINITY && k < monomial.count; k++) {
      Leader *leader = &leaders[monomial.variables[k]];
      leader->spent = add_up(leader->spent, share_of(leader));
    }
  }
  terms->count = kept;
  return kept < count ? cost : INFINITY;
}

static NodeId lower_bound(Graph *graph, Operands *terms, Leader *leaders, size_t dimension) {
  memset(leaders, 0, dimension * sizeof *leaders);
  find_leaders(graph, terms, leaders);
  double cost = trade_cross_terms(graph, terms, leaders);
  if (cost == INFINITY)
    return NO_NODE;
  for (NodeId i = 0; i < dimension; i++) {
    if (leaders[i].spent == 0)
      continue;
    NodeId top = graph_power(graph, FIRST_VARIABLE + i, (int32_t)leaders[i].degree);
    graph->failed |= !array_push(terms, (Operand){.node = scaled(graph, -leaders[i].spent, top)});
  }
  Rewriter rewriter = {.graph = graph, .enabled = true};
  NodeId sum = graph->failed ? NODE_ZERO : build_sum(&rewriter, terms);
  free(rewriter.nodes.items);
  /* The constant stands for the unknown difference between f and that sum. */
  return plus(graph, sum, graph_enclosed(graph, (Interval){-cost, INFINITY}));
}

NodeId with_coercive_bound(Graph *graph, NodeId objective, size_t dimension) {
  Operands terms = {0};
  Leader *leaders = calloc(dimension, sizeof *leaders);
  NodeId bound = NO_NODE;
  for (int multiply_out = 0; leaders && bound == NO_NODE && multiply_out < 2; multiply_out++) {
    terms.count = 0;
    if (array_push(&terms, (Operand){.node = objective}) && flatten(graph, &terms, multiply_out))
      bound = lower_bound(graph, &terms, leaders, dimension);
  }
  free(leaders);
  free(terms.items);
  return bound == NO_NODE ? objective : graph_binary(graph, OP_MEET, objective, bound);
}
