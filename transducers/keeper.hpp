// KE: puts each node that activates it into the tree of its PR, with its string value if that is needed.
//
// If the PR is a step of the main path, one KE sends each node that could be selected on under its variable.
#pragma once

#include "transducers/projection.hpp"
#include "transducers/reading.hpp"

namespace xsift::transducers {

class KeeperTransducer final : public ReadingTransducer {
 public:
  KeeperTransducer(const Place& place, ProjectionTransducer& owner)
      : ReadingTransducer(place, {.take = compiler::Reading::Take::text}),
        keeping_(place.detail<compiler::Keeping>()),
        owner_(owner) {}

  void activate(Activation activation) override {
    const runtime::NodeId node = owner_.keep(keeping_);
    if (keeping_.value && circuit_.message.has_value()) {
      owner_.tree().set_value(node, std::string(circuit_.message.value));
    } else if (keeping_.value) {
      nodes_.resize(next_index());
      nodes_.push_back(node);
      start_reading();
    }
    if (keeping_.target) send_if(activation, owner_.tree()[node].variable);
  }

 private:
  void value_read(std::size_t index, runtime::Value&& value) override {
    owner_.tree().set_value(nodes_[index], std::get<std::string>(std::move(value)));
  }

  compiler::Keeping keeping_;
  ProjectionTransducer& owner_;
  std::vector<runtime::NodeId> nodes_;
};

}  // namespace xsift::transducers
