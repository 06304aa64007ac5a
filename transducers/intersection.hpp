// IS and EX: the node-identity joins. An activation on the first tape goes on if the same stream message
// brings one on the side tape (IS), or unless it does (EX). The side's formula joins the condition.
//
//   //a intersect /r/* at <a> under <r>     both paths reach the node, so it passes
//
// Reverse axes end in an IS too, where the path from the earlier node meets the later one.
#pragma once

#include "transducers/join.hpp"

namespace xsift::transducers {

class IntersectionTransducer final : public JoinTransducer {
 public:
  explicit IntersectionTransducer(const Place& place)
      : JoinTransducer(place),
        side_(place.circuit),
        excludes_(place.plan.kind == compiler::Kind::difference) {}

  Receiver& input(compiler::Edge::Role role) override {
    if (role == compiler::Edge::Role::side) return side_;
    return *this;
  }

  void fire() override {
    send_if(take(), excludes_ ? circuit_.formulas.negation(side_.formula()) : side_.formula());
  }

 private:
  class Side final : public Receiver {
   public:
    explicit Side(Circuit& circuit) : circuit_(circuit) {}

    void activate(Activation activation) override {
      formula_ = activation.formula;
      serial_ = circuit_.serial;
    }
    [[nodiscard]] Formula formula() const { return serial_ == circuit_.serial ? formula_ : kFalse; }

   private:
    Circuit& circuit_;
    Formula formula_ = kFalse;
    std::uint64_t serial_ = 0;
  };

  Side side_;
  bool excludes_;
};

}  // namespace xsift::transducers
