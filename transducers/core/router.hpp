// Routing: a stream message goes only to the steps that are active and test for its name.
//
// Names are small integers, and each has a bit of xml::Interest. An active step asks the tokenizer for its
// bit, so most tags never get this far.
#pragma once

#include <vector>

#include "runtime/context/labels.hpp"

namespace xsift::transducers {

class StepTransducer;

class Router {
 public:
  using Steps = std::vector<StepTransducer*>;

  // The active steps that test for this label. Those for runtime::kAnyName test for none.
  [[nodiscard]] const Steps& active(std::uint32_t label) const { return active_[label]; }
  // Whether any active step could match an attribute, or a namespace node.
  [[nodiscard]] bool wants_attributes() const { return on_attributes_ > 0; }
  [[nodiscard]] bool wants_namespaces() const { return on_namespaces_ > 0; }

  [[nodiscard]] bool is_idle() const { return steps_ == 0; }

  void resize(std::size_t labels) { active_.resize(labels); }
  void add(StepTransducer& step);
  void remove(StepTransducer& step);

 private:
  std::vector<Steps> active_;
  std::size_t steps_ = 0;
  std::size_t on_attributes_ = 0;
  std::size_t on_namespaces_ = 0;
};

}  // namespace xsift::transducers
