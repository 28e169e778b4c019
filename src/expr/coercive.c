#include "expr/coercive.h"

#include "expr/algebra.h"
#include "expr/normalize.h"
#include "expr/rewrite.h"
#include "interval/scalar.h"

enum { MOST_FACTORS = 4, MOST_DEGREE = 1000, MOST_TERMS = 100000 };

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
  if (node.op == OP_MUL && degree == 1 && depth < MOST_FACTORS)
    return read_monomial(graph, node.a, depth + 1, monomial) &&
           read_monomial(graph, node.b, depth + 1, monomial);
  if (node.op != OP_VAR || degree > MOST_DEGREE || monomial->count == MOST_FACTORS)
    return rest == NODE_ONE;
  monomial->variables[monomial->count] = node.a;
  monomial->degrees[monomial->count++] = degree;
  return true;
}

/* A count of zero if the term is no monomial. */
static Monomial as_monomial(Graph *graph, Operand term) {
  Monomial monomial = {.coefficient = iv_point(term.negated ? -1 : 1)};
  if (!read_monomial(graph, term.node, 0, &monomial))
    monomial.count = 0;
  return monomial;
}

/* Replaces sums in the list by their operands, until none is left. */
static bool flatten(const Graph *graph, Operands *terms) {
  for (size_t i = 0; i < terms->count;) {
    Operand term = terms->items[i];
    const Node *node = graph_node(graph, term.node);
    bool binary = node->op == OP_ADD || node->op == OP_SUB;
    if (node->constant || !(binary || node->op == OP_NEG || node->op == OP_MEET)) {
      i++;
      continue;
    }
    terms->items[i] = (Operand){.node = node->a, .negated = term.negated != (node->op == OP_NEG)};
    Operand second = {.node = node->b, .negated = term.negated != (node->op == OP_SUB)};
    if (binary && (terms->count >= MOST_TERMS || !array_push(terms, second)))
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

/* Takes out the cross terms that can be traded, and returns the constant that this costs. */
static double trade_cross_terms(Graph *graph, Operands *terms, Leader *leaders) {
  double cost = 0;
  size_t kept = 0;
  for (size_t i = 0; i < terms->count; i++) {
    Monomial monomial = as_monomial(graph, terms->items[i]);
    double price = monomial.count > 1 ? cost_of_trade(&monomial, leaders) : INFINITY;
    if (!(add_up(cost, price) < INFINITY)) {
      terms->items[kept++] = terms->items[i];
      continue;
    }
    cost = add_up(cost, price);
    for (unsigned k = 0; k < monomial.count; k++) {
      Leader *leader = &leaders[monomial.variables[k]];
      leader->spent = add_up(leader->spent, share_of(leader));
    }
  }
  terms->count = kept;
  return cost;
}

static NodeId lower_bound(Graph *graph, Operands *terms, Leader *leaders, size_t dimension) {
  size_t before = terms->count;
  find_leaders(graph, terms, leaders);
  double cost = trade_cross_terms(graph, terms, leaders);
  if (terms->count == before)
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
  if (leaders && array_push(&terms, (Operand){.node = objective}) && flatten(graph, &terms))
    bound = lower_bound(graph, &terms, leaders, dimension);
  free(leaders);
  free(terms.items);
  return bound == NO_NODE ? objective : graph_binary(graph, OP_MEET, objective, bound);
}
