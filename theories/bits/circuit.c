#include "theories/bits/circuit.h"

enum { GATE_CONSTANT, GATE_INPUT, GATE_CONJUNCTION, GATE_XOR, GATE_CHOICE, GATE_MAJORITY };

static CircuitGate *gate_of(const Circuit *circuit, Wire wire) {
  return circuit->gates.items + abs(wire);
}

static Wire with_sign(Wire wire, bool is_positive) { return is_positive ? wire : -wire; }

void circuit_initialize(Circuit *circuit, Context *context, SatSolver sat) {
  *circuit = (Circuit){context, .sat = sat};
}

void circuit_release(Circuit *circuit) {
  RELEASE(&circuit->gates, &circuit->buckets, &circuit->formulas);
}

/* The first two places are made late, since most searches have no circuit. */
static Wire add_gate(Circuit *circuit, CircuitGate gate) {
  while (circuit->gates.count <= WIRE_TRUE) PUSH(circuit->gates, {.kind = GATE_CONSTANT});
  PUSH(circuit->gates, gate);
  budget_charge(&circuit->context->budget, circuit->gates.count % 8 == 0);
  return (Wire)circuit->gates.count - 1;
}

Wire circuit_input(Circuit *circuit) {
  return add_gate(circuit, (CircuitGate){.kind = GATE_INPUT});
}

Wire circuit_formula(Circuit *circuit, Term formula) {
  Wire wire = map_get(&circuit->formulas, abs(formula));
  if (!wire) {
    int32_t literal = circuit->sat.literal_of(circuit->sat.state, abs(formula));
    wire = add_gate(circuit, (CircuitGate){.kind = GATE_INPUT, .literal = literal});
    map_set(&circuit->formulas, abs(formula), wire);
  }
  return with_sign(wire, formula > 0);
}

static Wire intern(Circuit *circuit, uint8_t kind, Wire first, Wire second, Wire third) {
  CircuitGate shape = {{first, second, third}, .kind = kind};
  uint32_t hash = kind;
  for (size_t i = 0; i < 3; i++) hash = hash_mix(hash, (uint32_t)shape.inputs[i]);
  int32_t key = (int32_t)(hash >> 1U) | 1;
  shape.next = map_get(&circuit->buckets, key);
  for (Wire wire = shape.next; wire; wire = gate_of(circuit, wire)->next)
    if (gate_of(circuit, wire)->kind == kind &&
        !memcmp(gate_of(circuit, wire)->inputs, shape.inputs, sizeof shape.inputs))
      return wire;
  for (size_t i = 0; i < 3; i++)
    gate_of(circuit, shape.inputs[i])->fanout += gate_of(circuit, shape.inputs[i])->fanout < 2;
  return map_set(&circuit->buckets, key, add_gate(circuit, shape));
}

static void order(Wire *first, Wire *second) {
  if (abs(*first) > abs(*second)) SWAP(*first, *second);
}

Wire circuit_and(Circuit *circuit, Wire left, Wire right) {
  order(&left, &right);
  if (left == WIRE_FALSE || left == -right) return WIRE_FALSE;
  if (left == WIRE_TRUE || left == right) return right;
  const CircuitGate *younger = gate_of(circuit, right);
  for (size_t i = 0; younger->kind == GATE_CONJUNCTION && i < 2; i++) {
    if (younger->inputs[i] == -left) return right > 0 ? WIRE_FALSE : left;
    if (younger->inputs[i] == left)
      return right > 0 ? right : circuit_and(circuit, left, -younger->inputs[!i]);
  }
  return intern(circuit, GATE_CONJUNCTION, left, right, 0);
}

Wire circuit_xor(Circuit *circuit, Wire left, Wire right) {
  order(&left, &right);
  if (abs(left) == WIRE_TRUE) return with_sign(right, left == WIRE_FALSE);
  if (abs(left) == abs(right)) return with_sign(WIRE_TRUE, left != right);
  const CircuitGate *younger = gate_of(circuit, right);
  bool is_positive = (left < 0) == (right < 0);
  for (size_t i = 0; younger->kind == GATE_XOR && i < 2; i++)
    if (younger->inputs[i] == abs(left)) return with_sign(younger->inputs[!i], is_positive);
  return with_sign(intern(circuit, GATE_XOR, abs(left), abs(right), 0), is_positive);
}

Wire circuit_choice(Circuit *circuit, Wire condition, Wire then, Wire otherwise) {
  if (condition < 0) return circuit_choice(circuit, -condition, otherwise, then);
  if (condition == WIRE_TRUE || then == otherwise) return then;
  if (then < 0) return -circuit_choice(circuit, condition, -then, -otherwise);
  if (then == WIRE_TRUE || then == condition) return circuit_or(circuit, condition, otherwise);
  if (otherwise == WIRE_TRUE || otherwise == -condition)
    return circuit_or(circuit, -condition, then);
  if (otherwise == WIRE_FALSE || otherwise == condition)
    return circuit_and(circuit, condition, then);
  return then == -otherwise ? circuit_xor(circuit, condition, otherwise)
                            : intern(circuit, GATE_CHOICE, condition, then, otherwise);
}

Wire circuit_majority(Circuit *circuit, Wire first, Wire second, Wire third) {
  order(&first, &second);
  order(&second, &third);
  order(&first, &second);
  if (first < 0) return -circuit_majority(circuit, -first, -second, -third);
  if (abs(first) == abs(second)) return first == second ? first : third;
  if (abs(second) == abs(third)) return second == third ? second : first;
  return first == WIRE_TRUE ? circuit_or(circuit, second, third)
                            : intern(circuit, GATE_MAJORITY, first, second, third);
}

static int32_t literal_at(const Circuit *circuit, Wire wire) {
  return with_sign(gate_of(circuit, wire)->literal, wire > 0);
}

static void add_clause(Circuit *circuit, int32_t first, int32_t second, int32_t third) {
  circuit->sat.add_clause(circuit->sat.state, (int32_t[]){first, second, third},
                          third    ? 3
                          : second ? 2
                                   : 1);
}

/* The inputs of a gate. Conjunctions that serve only a conjunction are merged into that. */
static void list_inputs(const Circuit *circuit, const CircuitGate *gate, Wires *inputs) {
  inputs->count = 0;
  for (size_t i = 0; i < 3 && gate->inputs[i]; i++) PUSH(*inputs, gate->inputs[i]);
  for (size_t i = 0; gate->kind == GATE_CONJUNCTION && i < inputs->count;) {
    const CircuitGate *part = gate_of(circuit, inputs->items[i]);
    if (inputs->items[i] < 0 || part->kind != GATE_CONJUNCTION || part->fanout > 1 ||
        part->literal) {
      i++;
      continue;
    }
    inputs->items[i] = part->inputs[0];
    PUSH(*inputs, part->inputs[1]);
  }
}

/* The clauses that make `output` true, of a gate that is its own dual. */
static void encode_half(Circuit *circuit, uint8_t kind, int32_t output, const int32_t *inputs,
                        int sign) {
  assert(inputs);
  if (kind == GATE_XOR) {
    add_clause(circuit, sign * output, -sign * inputs[0], inputs[1]);
    add_clause(circuit, sign * output, sign * inputs[0], -inputs[1]);
    return;
  }
  int32_t then = -sign * inputs[1], otherwise = -sign * inputs[2];
  bool is_choice = kind == GATE_CHOICE;
  add_clause(circuit, sign * output, is_choice ? -inputs[0] : -sign * inputs[0], then);
  add_clause(circuit, sign * output, is_choice ? inputs[0] : -sign * inputs[0], otherwise);
  if (!is_choice) add_clause(circuit, sign * output, then, otherwise);
}

/* It uses up the list. */
static void encode_gate(Circuit *circuit, CircuitGate *gate, Wires *inputs) {
  int32_t output = gate->literal = circuit->sat.new_variable(circuit->sat.state);
  EACH_PLACE (input, *inputs) *input = literal_at(circuit, *input);
  if (gate->kind == GATE_CONSTANT) add_clause(circuit, output, 0, 0);
  for (int sign = -1; gate->kind >= GATE_XOR && sign <= 1; sign += 2)
    encode_half(circuit, gate->kind, output, inputs->items, sign);
  if (gate->kind != GATE_CONJUNCTION) return;
  EACH_PLACE (input, *inputs) {
    add_clause(circuit, -output, *input, 0);
    *input = -*input;
  }
  PUSH(*inputs, output);
  circuit->sat.add_clause(circuit->sat.state, inputs->items, inputs->count);
}

/* Without recursion, since a circuit is much deeper than its term. */
static bool encode(Circuit *circuit, Wire root) {
  SCOPED Wires stack = {0};
  SCOPED Wires inputs = {0};
  Budget *budget = &circuit->context->budget;
  PUSH(stack, root);
  for (size_t visits = 0; stack.count && !budget_ends_at(budget, visits); visits++) {
    CircuitGate *gate = gate_of(circuit, LAST(stack));
    size_t height = stack.count;
    if (!gate->literal) {
      list_inputs(circuit, gate, &inputs);
      EACH (input, inputs)
        if (!gate_of(circuit, input)->literal) PUSH(stack, input);
      if (stack.count > height) continue;
      encode_gate(circuit, gate, &inputs);
      budget_charge(budget, 1);
    }
    stack.count--;
  }
  return !stack.count;
}

bool circuit_connect(Circuit *circuit, Wire first, Wire second) {
  if (!encode(circuit, first) || !encode(circuit, second)) return false;
  add_clause(circuit, literal_at(circuit, first), -literal_at(circuit, second), 0);
  add_clause(circuit, -literal_at(circuit, first), literal_at(circuit, second), 0);
  return true;
}

static bool simulate(const Circuit *circuit, const CircuitGate *gate) {
  bool values[3];
  for (size_t i = 0; i < 3; i++)
    values[i] = gate_of(circuit, gate->inputs[i])->value == (gate->inputs[i] > 0);
  switch (gate->kind) {
  case GATE_INPUT: return gate->literal && circuit->sat.is_true(circuit->sat.state, gate->literal);
  case GATE_CONJUNCTION: return values[0] && values[1];
  case GATE_XOR: return values[0] != values[1];
  case GATE_CHOICE: return values[0] ? values[1] : values[2];
  case GATE_MAJORITY: return values[0] + values[1] + values[2] > 1;
  default: return true;
  }
}

bool circuit_value(Circuit *circuit, Wire wire) {
  if (abs(wire) == WIRE_TRUE) return wire > 0;
  for (; circuit->simulated <= (size_t)abs(wire); circuit->simulated++) {
    CircuitGate *gate = circuit->gates.items + circuit->simulated;
    gate->value = simulate(circuit, gate);
  }
  return gate_of(circuit, wire)->value == (wire > 0);
}
