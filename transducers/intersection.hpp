// IS and EX: the node-identity joins. An activation on the first tape goes on if the same stream message
// brings one on the side tape (IS), or unless it does (EX). The side's formula joins the condition.
//
//   //a intersect /r/* at <a> under <r>     both paths reach the node, so it passes
//
// Reverse axes end in an IS too, where the path from the earlier node meets the later one.
#pragma once

#include "transducers/join.hpp"

namespace xsift::transducers {

// The end of a side tape. Its readers ask it what it has received, so they cost nothing until they are
// active.
class SideTape final : public Transducer {
 public:
  using Transducer::Transducer;

  void activate(Activation activation) override {
    verdict_ = activation.formula;
    serial_ = shared_.serial;
  }
  [[nodiscard]] Formula formula() const { return serial_ == shared_.serial ? verdict_ : kFalse; }

 private:
  std::uint64_t serial_ = 0;
};

class IntersectionTransducer final : public JoinTransducer {
 public:
  explicit IntersectionTransducer(const Place& place)
      : JoinTransducer(place), excludes_(place.plan.kind == compiler::TransducerKind::difference) {}

  void attach(const SideTape& side) { side_ = &side; }

  void fire() override {
    send_if(take(), excludes_ ? shared_.formulas.negation(side_->formula()) : side_->formula());
  }

 private:
  const SideTape* side_ = nullptr;
  bool excludes_;
};

}  // namespace xsift::transducers
