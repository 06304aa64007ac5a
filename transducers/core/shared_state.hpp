// What the transducers of one network share: the current message, the formulas, and the lists through which a
// transducer asks to be called again.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "runtime/results/results.hpp"
#include "transducers/core/accumulator_routes.hpp"
#include "transducers/core/router.hpp"
#include "transducers/core/transducer.hpp"

namespace xsift::transducers {

class TextListener {
 public:
  virtual void text(std::string_view piece) = 0;

 protected:
  ~TextListener() = default;

 private:
  friend class SharedState;
  std::size_t place_ = 0;
};

class SharedState {
 public:
  explicit SharedState(runtime::Results& output)
      : results(output), formulas(output.formulas()), routes(formulas) {}

  runtime::Results& results;
  runtime::Formulas& formulas;
  Routes routes;
  runtime::Labels labels;
  Router router;
  runtime::Message message;
  std::uint64_t serial = 0;  // the number of the message, in document order
  bool tracks_language = false;

  // Whether nothing can come of the activation any more.
  [[nodiscard]] bool is_dead(Activation activation) const {
    if (formulas.is_false(activation.formula)) return true;
    if (activation.variable != kNone) return !formulas.is_wanted(activation.variable);
    return activation.route != kNone && !routes.is_wanted(activation.route);
  }
  void hold(Activation activation) {
    formulas.hold(activation.formula);
    if (activation.variable != kNone) formulas.hold_open(activation.variable);
    if (activation.route != kNone) routes.hold(activation.route);
  }
  void drop(Activation activation) {
    formulas.drop(activation.formula);
    if (activation.variable != kNone) formulas.drop_open(activation.variable);
    if (activation.route != kNone) routes.drop(activation.route);
  }
  // Returns one activation that stands for both. Two variables get a third below them, so that a witness
  // still costs one step.
  Activation merge(Activation a, Activation b);

  // Has fire() called during this message, after every transducer that comes before this one in the plan.
  void fire_later(Transducer& transducer) {
    agenda_.emplace_back(transducer.id(), &transducer);
    if (agenda_.size() > 1) std::ranges::push_heap(agenda_, std::greater{});
  }
  // The same, but after every transducer that has asked with fire_later().
  void fire_last(Transducer& transducer) {
    agenda_.emplace_back(kNone, &transducer);
    std::ranges::push_heap(agenda_, std::greater{});
  }
  // Has tag_ended() called after the attributes of the current element.
  void call_at_tag_end(Transducer& transducer) { in_tag_.push_back(&transducer); }
  // Has node_ended() called at the end of the node at the message.
  void call_at_own_end(Transducer& transducer) {
    if (message.kind == compiler::kElement) message.cursor->want_end(message.depth);
    undo_at(message.depth).push_back(&transducer);
  }
  // The same for an open element, or for the root node at depth 0.
  void call_at_end(std::uint32_t depth, Transducer& transducer) {
    if (depth > 0) message.cursor->want_end(depth);
    undo_at(depth).push_back(&transducer);
  }
  void listen(TextListener& listener) {
    listener.place_ = listeners_.size();
    listeners_.push_back(&listener);
  }
  void stop_listening(TextListener& listener) {
    listeners_.back()->place_ = listener.place_;
    listeners_[listener.place_] = listeners_.back();
    listeners_.pop_back();
  }

  // For the network.
  bool describe_rest(std::string& out) const;
  void fire_all();
  void end_tag() {
    // What one of them determines may make another ask.
    for (std::size_t called = 0; called < in_tag_.size();) in_tag_[called++]->tag_ended();
    in_tag_.clear();
  }
  // `also` is called with the transducers that asked for this end, before any of them fires.
  template <typename Also = void (*)()>
  void end_node(
      std::uint32_t depth, const Also& also = [] {}) {
    if (depth < undo_.size()) {
      for (Transducer* transducer : undo_[depth]) transducer->node_ended(depth);
      undo_[depth].clear();
    }
    also();
    if (!agenda_.empty()) fire_all();
  }
  void text(std::string_view piece) {
    for (TextListener* listener : listeners_) listener->text(piece);
  }
  void end_message() {
    routes.end_message();
    formulas.end_message();
  }

 private:
  std::vector<Transducer*>& undo_at(std::uint32_t depth) {
    if (depth >= undo_.size()) undo_.resize(depth + 1);
    return undo_[depth];
  }

  std::vector<std::pair<compiler::Id, Transducer*>> agenda_;  // a heap, lowest first
  std::vector<Transducer*> in_tag_;
  std::vector<std::vector<Transducer*>> undo_;  // by depth
  std::vector<TextListener*> listeners_;
};

inline void Transducer::send_if(Activation activation, Formula verdict) {
  verdict_ = verdict;
  activation.formula = shared_.formulas.both(activation.formula, verdict);
  if (!shared_.formulas.is_false(activation.formula)) send(activation);
}

}  // namespace xsift::transducers
