// Routes lead from a node of a path back to the accumulators of the contexts that it was reached from.
//
//   [count(.//a//b)] on <x><a><a><b/>…     both <a> lead to the count of <x>, and <b> is counted once
//
// Where two activations meet, their routes are merged into a new one that points to both. So routes take the
// memory of a stack entry each, and a node at the end of the path costs a step for each route that is open.
#pragma once

#include <array>
#include <vector>

#include "base/pool.hpp"
#include "transducers/core/activation.hpp"

namespace xsift::transducers {

class Routes {
 public:
  class Destination {
   public:
    // No further node can reach this accumulator.
    virtual void closed(std::uint32_t accumulator) = 0;
    [[nodiscard]] virtual bool wants_more(std::uint32_t accumulator) const = 0;

   protected:
    ~Destination() = default;
  };

  // An accumulator, and the condition under which a node reaches it.
  struct Arrival {
    std::uint32_t accumulator;
    Formula formula;
  };

  explicit Routes(runtime::Formulas& formulas) : formulas_(formulas) {}

  // A new route lasts until end_message(), unless it is held.
  std::uint32_t open(Destination& destination, std::uint32_t accumulator);
  std::uint32_t merge(Activation a, Activation b);
  void hold(std::uint32_t route) { ++routes_[route].holders; }
  void drop(std::uint32_t route);
  void end_message() {
    for (; !new_.empty(); new_.pop_back()) drop(new_.back());
  }

  [[nodiscard]] bool is_wanted(std::uint32_t route) const {
    const Route& found = routes_[route];
    return found.destination == nullptr || found.destination->wants_more(found.accumulator);
  }
  // Appends each accumulator that the activation leads to, once.
  void follow(Activation activation, std::vector<Arrival>& arrivals);

 private:
  struct Route {
    std::uint32_t holders;
    std::uint64_t age;         // a route is younger than those it points to
    Destination* destination;  // null for a merged route
    std::uint32_t accumulator;
    std::array<Activation, 2> parts;
    Formula reached;  // during follow(); kNone otherwise
  };

  std::uint32_t add(Route route);
  void reach(std::uint32_t route, Formula formula);

  runtime::Formulas& formulas_;
  Pool<Route> routes_;
  std::uint64_t made_ = 0;
  std::vector<std::uint32_t> new_;
  std::vector<std::uint32_t> dropping_;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> frontier_;  // a heap, youngest first
};

}  // namespace xsift::transducers
