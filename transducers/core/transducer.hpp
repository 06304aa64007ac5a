// What all transducers have in common.
#pragma once

#include <cstdint>

#include "compiler/ir/plan.hpp"
#include "transducers/core/activation.hpp"

namespace xsift::runtime {
class ComputedResults;
}

namespace xsift::transducers {

class SharedState;

// A transducer's place in the plan and in the network.
struct Place {
  SharedState& shared;
  compiler::Id id;
  const compiler::Transducer& plan;

  template <typename Detail>
  [[nodiscard]] const Detail& detail() const {
    return std::get<Detail>(plan.detail);
  }
};

class Transducer : public Receiver {
 public:
  explicit Transducer(const Place& place) : shared_(place.shared), id_(place.id) {}
  Transducer(const Transducer&) = delete;
  Transducer& operator=(const Transducer&) = delete;
  virtual ~Transducer() = default;

  [[nodiscard]] compiler::Id id() const { return id_; }

  // Wiring.
  virtual Receiver& input(compiler::Edge::Role /*role*/) { return *this; }
  virtual void connect(std::uint32_t /*tape*/, Receiver& next) { next_ = &next; }

  // For a CO or PR whose values are results, rather than verdicts.
  virtual void yield_to(runtime::ComputedResults& /*results*/) {}

  // Each of these is called only if the transducer asked the SharedState for it.
  virtual void fire() {}
  virtual void tag_ended() {}
  virtual void node_ended(std::uint32_t /*depth*/) {}

  // Whether the open node at this depth activated it. Unknown if it keeps more than that about the node.
  [[nodiscard]] virtual runtime::Truth activated_at(std::uint32_t /*depth*/) const {
    return runtime::Truth::unknown;
  }

  // As in xml::Handler, for what it gathers over the whole input.
  virtual void begin_chunk() {}
  [[nodiscard]] virtual bool may_take_over() const { return true; }
  virtual void take_over(Transducer& /*earlier*/) {}

  // For a qualifier, its own formula at the node that last activated it.
  [[nodiscard]] Formula verdict() const { return verdict_; }

 protected:
  void send(Activation activation) { next_->activate(activation); }
  // Sends the activation on under one more condition.
  void send_if(Activation activation, Formula verdict);

  SharedState& shared_;
  Formula verdict_ = kFalse;

 private:
  compiler::Id id_;
  Receiver* next_ = nullptr;
};

}  // namespace xsift::transducers
