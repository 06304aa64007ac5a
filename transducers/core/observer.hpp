// What a trace is told of a network. Without an observer, the tapes lead straight to the next transducer.
#pragma once

#include <memory>
#include <span>

#include "runtime/context/observer.hpp"
#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class Observer : public runtime::Observer {
 public:
  // Called once, before the input starts. The plan's transducers come first, in the plan's order.
  virtual void network_built(const SharedState& shared,
                             std::span<const std::unique_ptr<Transducer>> transducers) = 0;
  virtual void activation_sent(compiler::Id from, compiler::Id to, Activation activation) = 0;

 protected:
  ~Observer() = default;  // NOLINT(bugprone-derived-method-shadowing-base-method): a destructor
};

// Sits on one tape, and shows the observer what passes.
class Tap final : public Transducer {
 public:
  Tap(const Place& from, compiler::Id to, Observer& observer)
      : Transducer(from), to_(to), observer_(observer) {}

  void activate(Activation activation) override {
    observer_.activation_sent(id(), to_, activation);
    send(activation);
  }

 private:
  compiler::Id to_;
  Observer& observer_;
};

}  // namespace xsift::transducers
