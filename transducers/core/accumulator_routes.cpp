#include "transducers/core/accumulator_routes.hpp"

#include <algorithm>
#include <utility>

namespace xsift::transducers {

std::uint32_t Routes::add(Route route) {
  route.holders = 1;
  route.age = made_++;
  route.reached = kNone;
  const std::uint32_t slot = routes_.take();
  routes_[slot] = route;
  new_.push_back(slot);
  return slot;
}

std::uint32_t Routes::open(Destination& destination, std::uint32_t accumulator) {
  return add({.destination = &destination, .accumulator = accumulator});
}

std::uint32_t Routes::merge(Activation a, Activation b) {
  for (const Activation& part : {a, b}) {
    formulas_.hold(part.formula);
    hold(part.route);
  }
  return add({.destination = nullptr, .parts = {a, b}});
}

void Routes::drop(std::uint32_t route) {
  for (;;) {
    if (Route& found = routes_[route]; --found.holders == 0) {
      routes_.give_back(route);
      if (found.destination != nullptr) {
        found.destination->closed(found.accumulator);
      } else {
        for (const Activation& part : found.parts) {
          formulas_.drop(part.formula);
          dropping_.push_back(part.route);
        }
      }
    }
    if (dropping_.empty()) return;
    route = dropping_.back();
    dropping_.pop_back();
  }
}

void Routes::reach(std::uint32_t route, Formula formula) {
  if (formulas_.is_false(formula)) return;
  Route& found = routes_[route];
  if (found.reached != kNone) {
    found.reached = formulas_.either(found.reached, formula);
    return;
  }
  found.reached = formula;
  frontier_.emplace_back(found.age, route);
  std::ranges::push_heap(frontier_);
}

void Routes::follow(Activation activation, std::vector<Arrival>& arrivals) {
  reach(activation.route, activation.formula);
  while (!frontier_.empty()) {
    std::ranges::pop_heap(frontier_);
    Route& route = routes_[frontier_.back().second];
    frontier_.pop_back();
    const Formula formula = std::exchange(route.reached, kNone);
    if (route.destination != nullptr) {
      arrivals.push_back({route.accumulator, formula});
    } else {
      for (const Activation& part : route.parts) reach(part.route, formulas_.both(formula, part.formula));
    }
  }
}

}  // namespace xsift::transducers
