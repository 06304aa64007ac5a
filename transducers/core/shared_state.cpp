#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

Activation SharedState::merge(Activation a, Activation b) {
  if (is_dead(a)) return b;
  if (is_dead(b)) return a;
  if (a.variable == b.variable && a.route == b.route)
    return {formulas.either(a.formula, b.formula), a.variable, a.route};
  if (a.route != kNone) return {.route = routes.merge(a, b)};
  const Formula shared = formulas.variable();
  formulas.witness(a.variable, formulas.both(a.formula, shared));
  formulas.witness(b.variable, formulas.both(b.formula, shared));
  return {.variable = shared};
}

void SharedState::fire_all() {
  while (!agenda_.empty()) {
    if (agenda_.size() > 1) std::ranges::pop_heap(agenda_, std::greater{});
    Transducer* transducer = agenda_.back().second;
    agenda_.pop_back();
    transducer->fire();
  }
}

}  // namespace xsift::transducers
