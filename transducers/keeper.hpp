// KE: puts each node that activates it into the tree of its PR, with its string value or its XML if needed.
//
// If the PR is a step of the main path, one KE sends each node that could be selected on under its variable.
#pragma once

#include "transducers/core/value_reading.hpp"
#include "transducers/projection.hpp"

namespace xsift::transducers {

class KeeperTransducer final : public ReadingTransducer {
 public:
  KeeperTransducer(const Place& place, ProjectionTransducer& owner)
      : ReadingTransducer(place, {.take = compiler::Reading::Take::text}),
        keeping_(place.detail<compiler::Keeping>()),
        owner_(owner) {}

  void activate(Activation activation) override {
    const runtime::NodeId node = owner_.keep(keeping_);
    const runtime::Message& message = shared_.message;
    const runtime::Content copy = keeping_.copied ? shared_.results.content() : runtime::Content::none;
    const bool as_xml = (keeping_.markup || copy == runtime::Content::xml) && message.is_container();
    const bool as_text =
        keeping_.value || copy == runtime::Content::text || (copy == runtime::Content::xml && !as_xml);
    if (as_text && message.has_value()) {
      owner_.tree().set_value(node, std::string(message.value));
    } else if (as_text || as_xml) {
      open_nodes_.push_back({node, as_xml ? shared_.results.capture_xml(message) : kNone, as_text});
      if (as_text) {
        nodes_.resize(next_index());
        nodes_.push_back(node);
        start_reading();
      } else {
        shared_.call_at_own_end(*this);
      }
    }
    if (keeping_.target) send_if(activation, owner_.tree()[node].variable);
  }

  void node_ended(std::uint32_t depth) override {
    const Open ended = open_nodes_.back();
    open_nodes_.pop_back();
    if (ended.reads) ReadingTransducer::node_ended(depth);
    if (ended.captured != kNone)
      owner_.tree().set_xml(ended.node, shared_.results.take_captured(ended.captured, keeping_.markup));
  }

 private:
  struct Open {
    runtime::NodeId node;
    std::uint32_t captured;
    bool reads;
  };

  void value_read(std::size_t index, runtime::Value&& value) override {
    owner_.tree().set_value(nodes_[index], std::get<std::string>(std::move(value)));
  }

  compiler::Keeping keeping_;
  ProjectionTransducer& owner_;
  std::vector<runtime::NodeId> nodes_;
  std::vector<Open> open_nodes_;
};

}  // namespace xsift::transducers
