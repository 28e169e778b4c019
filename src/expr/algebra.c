#include "expr/algebra.h"

NodeId plus(Graph *graph, NodeId a, NodeId b) {
  if (a == NODE_ZERO || b == NODE_ZERO)
    return a == NODE_ZERO ? b : a;
  return graph_binary(graph, OP_ADD, a, b);
}

static NodeId product(Graph *graph, NodeId a, NodeId b) {
  if (a == NODE_ZERO || b == NODE_ZERO)
    return NODE_ZERO;
  if (a == NODE_ONE || b == NODE_ONE)
    return a == NODE_ONE ? b : a;
  return a == b ? graph_unary(graph, OP_SQR, a) : graph_binary(graph, OP_MUL, a, b);
}

NodeId split_coefficient(Graph *graph, NodeId id, NodeId *coefficient) {
  Node node = *graph_node(graph, id);
  *coefficient = NODE_ONE;
  if (node.constant) {
    *coefficient = id;
    return NODE_ONE;
  }
  if (node.op == OP_NEG) {
    *coefficient = graph_number(graph, -1);
    return node.a;
  }
  if (node.op == OP_MUL && graph_node(graph, node.a)->constant) {
    *coefficient = node.a;
    return node.b;
  }
  if ((node.op != OP_MUL && node.op != OP_DIV) || !graph_node(graph, node.b)->constant)
    return id;
  NodeId factor = node.op == OP_MUL ? node.b : graph_binary(graph, OP_DIV, NODE_ONE, node.b);
  if (!graph_node(graph, factor)->constant)
    return id;
  *coefficient = factor;
  return node.a;
}

NodeId times(Graph *graph, NodeId a, NodeId b) {
  if (a == NODE_ONE || b == NODE_ONE)
    return a == NODE_ONE ? b : a;
  NodeId first, second;
  a = split_coefficient(graph, a, &first);
  b = split_coefficient(graph, b, &second);
  NodeId coefficient = product(graph, first, second);
  return product(graph, coefficient, product(graph, a, b));
}

NodeId scaled(Graph *graph, double factor, NodeId a) {
  return times(graph, graph_number(graph, factor), a);
}

NodeId over(Graph *graph, NodeId a, NodeId b) {
  NodeId coefficient, rest = split_coefficient(graph, a, &coefficient);
  return times(graph, coefficient, graph_binary(graph, OP_DIV, rest, b));
}

NodeId split_power(const Graph *graph, NodeId id, uint32_t *degree) {
  const Node *node = graph_node(graph, id);
  *degree = node->constant ? 1 : node->op == OP_SQR ? 2 : node->op == OP_POWI ? node->b : 1;
  return *degree == 1 ? id : node->a;
}

NodeId balanced(Graph *graph, Op op, NodeId *nodes, size_t count) {
  for (; count > 1; count = (count + 1) / 2)
    for (size_t i = 0; i < count; i += 2)
      nodes[i / 2] = i + 1 < count ? graph_binary(graph, op, nodes[i], nodes[i + 1]) : nodes[i];
  return nodes[0];
}
