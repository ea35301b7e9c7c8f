/* The egraph of one projection, and all that a rule may do to it.
 *
 * Nothing is ever rewritten. A rule adds literals that hold in the model, and may *discharge* its
 * node: name another node that those literals make equal to it. Extraction then follows that
 * pointer, and keeps every node without one. So the result is sound whichever rules have run.
 *
 * A class is *ground* once it has a term without the variables to project, and a node is c-ground
 * once all its children's classes are. A node is *live* if the literals may need it. Only live
 * nodes that are neither c-ground nor discharged are offered to the rules.
 *
 * A variable is discharged by its witness. Witnesses form no cycle, since each is a ground term,
 * another variable, or constructors and stores over those and fresh variables. */
#pragma once

#include "core/model.h"
#include "theories/egraph/egraph.h"

/* Rules of a tier run only when all before have nothing to do. */
typedef enum {
  TIER_EXACT,    /* keeps every solution */
  TIER_CHOICE,   /* follows the model at an `ite` or a store */
  TIER_SHAPE,    /* gives a variable the model's constructor, or splits a disequation */
  TIER_TABLE,    /* Ackermann's reduction */
  TIER_INSTANCE, /* gives a variable a term, so that there may be endlessly many projections */
  TIER_COUNT
} Tier;

typedef struct {
  Node substitute;  /* if it is discharged */
  uint32_t waiting; /* children whose class is not ground */
  int32_t watchers; /* a list in `links` */
  int32_t table;    /* for the array rules */
  Node beneath;     /* likewise */
  uint32_t avoided; /* of a variable: how many disequations were left to it */
  int8_t sign;      /* with which it is a literal; else 0 */
  uint8_t queued;   /* a bit for each tier */
  bool live,
      avoidable; /* the latter: a disequation that a free variable can meet, as things stand */
  /* Classes, as far as the egraph's merges have been followed: */
  Node leader, next_member, last_member;
  Term ground; /* at a leader */
  Node shape;  /* at a leader: a constructor over fresh variables */
} Item;

/* The indices that must be equal or apart as in the model, and what is stored or read at each. */
typedef struct {
  Nodes indices, elements;
  Map places; /* value of an index -> 1 + its place */
  Node base;  /* of a tower of stores */
  bool is_arranged;
} Table;

typedef struct {
  Context *context;
  Model *model;
  Map own; /* grows as rules bring fresh variables */
  Map mentions;
  Egraph *egraph;
  VECTOR(Item) items; /* by node */
  size_t followed;    /* changes on the egraph's trail */
  VECTOR(Link) links;
  Nodes literals, newly_ground, offers;
  Terms
      quantified; /* literals with a variable and a quantifier; they can only be substituted into */
  Terms *cube;    /* gets the literals that hold no variable */
  VECTOR(Table *) tables;
  const Map *names;  /* optional: value -> a term of the problem that has it */
  Map local_names;   /* the same, from the literals */
  bool witnessing;   /* the witnesses will be written out */
  bool instantiated; /* a variable of an infinite sort got one term, so the projection need not be
                        finite */
} Projection;

typedef struct {
  Operator kind;
  Tier tier;
  void (*apply)(Projection *projection, Node node);
  const char *name;
} Rule;
#define RULE(kind, tier, function)                                                                 \
  { kind, tier, function, #function }
typedef struct {
  const Rule *items;
  size_t count;
} Rules;

void projection_initialize(Projection *projection, Model *model, Terms *cube);
void projection_release(Projection *projection);
/* Follows the egraph's merges, and spreads groundness. False if there was nothing to do. */
bool projection_propagate(Projection *projection);

/* The pointer lasts until a node is added. */
static inline Item *item_of(const Projection *projection, Node node) {
  return &projection->items.items[node];
}
static inline Term term_at(const Projection *projection, Node node) {
  return node_term(projection->egraph, node);
}
static inline Node child_at(const Projection *projection, Node node, size_t index) {
  return node_child(projection->egraph, node, index);
}
static inline Term value_at(const Projection *projection, Node node) {
  return model_value(projection->model, term_at(projection, node));
}
static inline const SortInfo *sort_at(const Projection *projection, Node node) {
  return sort_info(projection->context, node_shape(projection->egraph, node)->sort);
}
Item *class_of(Projection *projection, Node node);
/* A term without variables that the node equals, or 0. */
static inline Term ground_term(Projection *projection, Node node) {
  return class_of(projection, node)->ground;
}
bool holds_variable(Projection *projection, Term term);
/* The last of the node's substitutes. */
Node resolve(Projection *projection, Node node);
/* Whether a resolved node is a variable to project; or has children, and this operator. */
bool is_variable(const Projection *projection, Node node);
bool is_built_by(const Projection *projection, Node node, Operator kind);

/* Adds an implicant of a formula that is true in the model. */
void add_formula(Projection *projection, Term formula);
/* The same for left = right, which is merged even if the two are formulas. */
void add_equation(Projection *projection, Term left, Term right);
/* Adds the formula or its negation, whichever holds, and returns which. */
bool decide_by_model(Projection *projection, Term formula);
/* A live node for a term. */
Node add_term(Projection *projection, Term term);
/* A new variable to project, with this value in the model. */
Term fresh_variable(Projection *projection, Term value);
/* What may stand for the node in a witness: its ground term, or a fresh variable that equals it. */
Term name_for_witness(Projection *projection, Node node);
void discharge(Projection *projection, Node node, Term substitute);
/* For a literal that others imply. */
void discharge_literal(Projection *projection, Node literal);
/* Offers `node` again once `awaited` is discharged or ground. */
void wait_for(Projection *projection, Node node, Node awaited);

Rules logic_rules(void);
Rules datatype_rules(void);
Rules array_rules(void);
Rules instance_rules(void);
/* instance_rules.c: takes a step towards the node being ground, and offers `asker` again. */
void instantiate(Projection *projection, Node node, Node asker);
/* A value, in the problem's own terms as far as it has any. */
Term name_value(Projection *projection, Term value);
