#include "solver/evidence/certificate.h"

#include "core/print.h"

void order_steps(Step *step, Steps *steps) {
  if (step->number) return;
  EACH (premise, step->premises) order_steps(premise, steps);
  PUSH(*steps, step);
  step->number = (int32_t)steps->count;
}

void release_order(Steps *steps) {
  EACH (step, *steps) step->number = 0;
  free(steps->items);
}

static void print_witness(const Printer *printer, Term variable, Term witness) {
  text_format(printer->text, " (v%d ", variable_info(printer->context, variable)->serial);
  print_with(printer, witness);
  text_add(printer->text, ")");
}

static void print_constants(const Printer *printer, Term formula, Model *model) {
  SCOPED Map seen = {0};
  SCOPED Terms subterms = {0};
  term_subterms(printer->context, formula, true, &seen, &subterms);
  EACH (term, subterms)
    if (term_kind(printer->context, term) == OP_VARIABLE &&
        !term_has(printer->context, term, HAS_BOUND))
      print_witness(printer, term, model_value(model, term));
}

bool print_certificate(Text *text, Term formula, Step *last, Model *model) {
  Context *context = model->context;
  Printer printer = {.context = context, .text = text, .serial_names = true};
  Steps steps = {0};
  order_steps(last, &steps);
  EACH (step, steps) {
    text_format(text, "(step %d q%d %s (cube ", step->number,
                step->quantifier
                    ? variable_info(context, term_child(context, step->quantifier, 0))->serial
                    : 0,
                step->truth ? "true" : "false");
    print_with(&printer, term_and_all(context, &step->cube));
    text_add(text, ") (witnesses");
    EACH (witness, step->witnesses)
      print_witness(&printer, term_child(context, step->quantifier, witness_index), witness);
    if (step->truth && !step->quantifier) print_constants(&printer, formula, model);
    text_add(text, ") (premises");
    EACH (premise, step->premises) text_format(text, " %d", premise->number);
    text_add(text, "))\n");
  }
  release_order(&steps);
  return true;
}
