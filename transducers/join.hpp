// JO: the join. Whatever its tapes bring for one stream message leaves it as one activation.
//
//   (a|*) at <a>     both steps match, and one activation goes on, with the disjunction of their formulas
//
// The JO that ends a qualifier gets only determinations from the branches, so it has nothing to wait for.
#pragma once

#include "transducers/core/shared_state.hpp"

namespace xsift::transducers {

class QualifierJoin final : public Transducer {
 public:
  using Transducer::Transducer;

  void activate(Activation activation) override {
    if (!shared_.formulas.is_false(activation.formula)) send(activation);
  }
};

class JoinTransducer : public Transducer {
 public:
  using Transducer::Transducer;

  Receiver& input(compiler::Edge::Role role) override {
    if (role == compiler::Edge::Role::back) return back_edge_;
    return *this;
  }

  void activate(Activation activation) override {
    if (waiting_) {
      merged_ = shared_.merge(merged_, activation);
      return;
    }
    merged_ = activation;
    waiting_ = true;
    shared_.fire_later(*this);
  }

  void fire() override { send(take()); }

 protected:
  Activation take() {
    waiting_ = false;
    return merged_;
  }

 private:
  // In (a.b)*, the match of b comes back to activate a, a level deeper. If the loop's path can be empty, that
  // activation comes round again with nothing new, so only the first of each message is taken.
  class BackEdge final : public Receiver {
   public:
    explicit BackEdge(JoinTransducer& join) : join_(join) {}

    void activate(Activation activation) override {
      if (serial_ == join_.shared_.serial) return;
      serial_ = join_.shared_.serial;
      join_.activate(activation);
    }

   private:
    JoinTransducer& join_;
    std::uint64_t serial_ = 0;
  };

  Activation merged_;
  bool waiting_ = false;
  BackEdge back_edge_{*this};
};

}  // namespace xsift::transducers
