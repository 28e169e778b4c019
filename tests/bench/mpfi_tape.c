#include "bench/mpfi_tape.h"

bool mpfi_tape_init(MpfiTape *tape, const Model *model, Arena *arena) {
  *tape =
      (MpfiTape){.model = model, .values = arena_array(arena, mpfi_t, model->graph.nodes.count)};
  for (NodeId id = 0; tape->values && id < model->graph.nodes.count; id++) {
    const Node *node = graph_node(&model->graph, id);
    mpfi_init2(tape->values[id], DBL_MANT_DIG);
    if (node->constant)
      mpfi_interv_d(tape->values[id], node->value.lo, node->value.hi);
  }
  return tape->values != NULL;
}

void mpfi_tape_free(MpfiTape *tape) {
  for (NodeId id = 0; tape->values && id < tape->model->graph.nodes.count; id++)
    mpfi_clear(tape->values[id]);
}

Interval mpfi_tape_run(MpfiTape *tape, const Interval *box) {
  const Model *model = tape->model;
  mpfi_t *values = tape->values;
  for (size_t i = 0; i < model->dimension; i++)
    mpfi_interv_d(values[FIRST_VARIABLE + i], box[i].lo, box[i].hi);
  for (size_t k = 0; k < model->tapes[ORDER_VALUE].count; k++) {
    Instruction step = model->tapes[ORDER_VALUE].steps[k];
    // clang-format off
    switch (step.op) {
    case OP_NEG:  mpfi_neg(values[step.out], values[step.a]); break;
    case OP_SQRT: mpfi_sqrt(values[step.out], values[step.a]); break;
    case OP_COS:  mpfi_cos(values[step.out], values[step.a]); break;
    case OP_ADD:  mpfi_add(values[step.out], values[step.a], values[step.b]); break;
    case OP_SUB:  mpfi_sub(values[step.out], values[step.a], values[step.b]); break;
    case OP_MUL:  mpfi_mul(values[step.out], values[step.a], values[step.b]); break;
    case OP_DIV:  mpfi_div(values[step.out], values[step.a], values[step.b]); break;
    default:      return IV_EMPTY;
    }
    // clang-format on
  }
  mpfi_srcptr f = values[model->objective];
  return (Interval){mpfr_get_d(&f->left, MPFR_RNDD), mpfr_get_d(&f->right, MPFR_RNDU)};
}
