// FS and FO: the following-sibling and following steps.
//
//   <r> <a><b/></a> <b/> </r> <b/>     activated at <a>, FS(b) matches the second <b>, and FO(b) the last two
//
// An activation waits until its node has ended. It is then merged into the stack entry for the parent (FS) or
// for the root node (FO), so any number of earlier nodes take one entry.
#pragma once

#include "transducers/core/step.hpp"

namespace xsift::transducers {

class FollowingTransducer final : public StepTransducer {
 public:
  explicit FollowingTransducer(const Place& place)
      : StepTransducer(place, place.plan.kind == compiler::TransducerKind::following),
        siblings_only_(place.plan.kind == compiler::TransducerKind::following_sibling) {}

  void activate(Activation activation) override;
  void node_ended(std::uint32_t depth) override;
  [[nodiscard]] runtime::Truth activated_at(std::uint32_t /*depth*/) const override {
    return runtime::Truth::unknown;
  }

 private:
  void begin_matching(std::uint32_t depth, Activation activation);

  bool siblings_only_;
  std::vector<Entry> waiting_;  // for open nodes, by their own depth
};

}  // namespace xsift::transducers
