#include "transducers/network/wiring.hpp"

#include <map>

#include "transducers/closure.hpp"
#include "transducers/computation.hpp"
#include "transducers/descendant.hpp"
#include "transducers/family.hpp"
#include "transducers/following.hpp"
#include "transducers/fused/fused_columns.hpp"
#include "transducers/fused/fused_part.hpp"
#include "transducers/header.hpp"
#include "transducers/index.hpp"
#include "transducers/input.hpp"
#include "transducers/intersection.hpp"
#include "transducers/keeper.hpp"
#include "transducers/position.hpp"
#include "transducers/self.hpp"
#include "transducers/split.hpp"
#include "transducers/value_test.hpp"
#include "transducers/variable_determinant.hpp"
#include "transducers/variable_filter.hpp"

namespace xsift::transducers {
namespace {

using compiler::Edge;
using compiler::Id;
using compiler::TransducerKind;

// Transducers call each other directly. A longer chain of calls is broken by the agenda, to bound the stack.
constexpr std::uint32_t kLongestCallChain = 64;

// Whether activating it calls nothing further, or only a VD.
bool ends_call_chain(const compiler::Transducer& plan) {
  return plan.merges || (plan.kind >= TransducerKind::child && plan.kind <= TransducerKind::following) ||
         plan.kind == TransducerKind::intersection || plan.kind == TransducerKind::difference ||
         plan.kind == TransducerKind::variable_filter;
}

class Wiring {
 public:
  Wiring(const compiler::Plan& plan, SharedState& shared, Observer* observer)
      : plan_(plan.transducers),
        fusion_(plan.fusion),
        shared_(shared),
        observer_(observer),
        made_(plan_.size()) {}

  std::vector<std::unique_ptr<Transducer>> run() {
    // An owner need not come before what it owns in the plan, so owners are made first.
    for (const bool owned : {false, true}) {
      for (Id id = 0; id < plan_.size(); ++id) {
        if ((plan_[id].owner != compiler::kNoId) == owned) made_[id] = make({shared_, id, plan_[id]});
      }
    }
    std::vector<std::uint32_t> chain(plan_.size());
    for (Id id = 0; id < plan_.size(); ++id) {
      std::map<std::uint32_t, const SideTape*> sides;
      for (const Edge& edge : plan_[id].out) {
        if (edge.role == Edge::Role::determination || (is_fused(id) && is_fused(edge.to))) continue;
        if (edge.role == Edge::Role::side) {
          const SideTape*& side = sides[edge.tape];
          if (side == nullptr) side = &side_tape(id, edge);
          as<IntersectionTransducer>(edge.to).attach(*side);
          continue;
        }
        if (const auto* output = std::get_if<compiler::Output>(&plan_[edge.to].detail);
            output != nullptr && output->yields) {
          made_[id]->yield_to(as<OutputTransducer>(edge.to).computed_results(plan_[id].argument));
          continue;
        }
        Receiver* next = &made_[edge.to]->input(edge.role);
        if (ends_call_chain(plan_[edge.to])) {
          chain[edge.to] = 0;
        } else if (chain[id] < kLongestCallChain) {
          chain[edge.to] = chain[id] + 1;
        } else {
          next = &relay_to(edge.to);
        }
        connect(id, edge, *next);
      }
      const auto* computation = std::get_if<compiler::Computation>(&plan_[id].detail);
      if (computation != nullptr && computation->query != compiler::kNoId) {
        as<ComputationTransducer>(id).attach(as<OutputTransducer>(plan_[id].out[0].to));
      }
    }
    return std::move(made_);
  }

 private:
  // A trace shows each transducer at work.
  [[nodiscard]] bool is_fused(Id id) const { return observer_ == nullptr && fusion_.has(id); }

  template <typename Made>
  Made& as(Id id) {
    return static_cast<Made&>(*made_[id]);
  }

  void connect(Id from, const Edge& edge, Receiver& next) {
    Receiver* first = &next;
    if (observer_ != nullptr) {
      made_.push_back(std::make_unique<Tap>(Place{shared_, from, plan_[from]}, edge.to, *observer_));
      made_.back()->connect(0, next);
      first = made_.back().get();
    }
    made_[from]->connect(edge.tape, *first);
  }

  SideTape& side_tape(Id from, const Edge& edge) {
    made_.push_back(std::make_unique<SideTape>(Place{shared_, from, plan_[from]}));
    auto& side = static_cast<SideTape&>(*made_.back());
    connect(from, edge, side);
    return side;
  }

  Receiver& relay_to(Id id) {
    made_.push_back(std::make_unique<JoinTransducer>(Place{shared_, id, plan_[id]}));
    made_.back()->connect(0, *made_[id]);
    return *made_.back();
  }

  std::unique_ptr<Transducer> make_position(const Place& place) {
    std::vector<const Transducer*> members;
    for (const Id member : place.detail<compiler::Counting>().members) members.push_back(made_[member].get());
    return std::make_unique<PositionTransducer>(place, std::move(members));
  }

  std::unique_ptr<Transducer> make_accumulator(const Place& place) {
    auto& owner = dynamic_cast<AccumulatorTransducer::Consumer&>(*made_[place.plan.owner]);
    auto accumulator = std::make_unique<AccumulatorTransducer>(place, owner);
    owner.attach(place.detail<compiler::Accumulation>().operand, *accumulator);
    return accumulator;
  }

  std::unique_ptr<Transducer> make_header(const Place& place) {
    RowJoiner& joiner = as<OutputTransducer>(place.plan.owner).joiner();
    auto header = std::make_unique<HeaderTransducer>(place, joiner.spill());
    joiner.attach(place.detail<compiler::Header>().number, *header);
    return header;
  }

  std::unique_ptr<Transducer> make(const Place& place) {
    if (is_fused(place.id)) return std::make_unique<FusedPart>(place);
    const Id owner = place.plan.owner;
    switch (place.plan.kind) {
      case TransducerKind::input: return std::make_unique<InputTransducer>(place);
      case TransducerKind::child: return std::make_unique<ChildTransducer>(place);
      case TransducerKind::descendant: return std::make_unique<DescendantTransducer>(place);
      case TransducerKind::closure: return std::make_unique<ClosureTransducer>(place);
      case TransducerKind::following_sibling:
      case TransducerKind::following: return std::make_unique<FollowingTransducer>(place);
      case TransducerKind::self: return std::make_unique<SelfTransducer>(place);
      case TransducerKind::variable_creator: return std::make_unique<VariableCreator>(place);
      case TransducerKind::split:
        return std::make_unique<SplitTransducer>(
            place, owner == compiler::kNoId ? nullptr : &as<VariableCreator>(owner));
      case TransducerKind::join:
        if (place.plan.merges) return std::make_unique<JoinTransducer>(place);
        return std::make_unique<QualifierJoin>(place);
      case TransducerKind::variable_filter: return std::make_unique<VariableFilter>(place);
      case TransducerKind::variable_determinant: return std::make_unique<VariableDeterminant>(place);
      case TransducerKind::intersection:
      case TransducerKind::difference: return std::make_unique<IntersectionTransducer>(place);
      case TransducerKind::value_test:
        return std::make_unique<ValueTest>(
            place, plan_[place.plan.out[0].to].kind == TransducerKind::variable_filter);
      case TransducerKind::position: return make_position(place);
      case TransducerKind::computation: return std::make_unique<ComputationTransducer>(place);
      case TransducerKind::accumulator: return make_accumulator(place);
      case TransducerKind::projection: return std::make_unique<ProjectionTransducer>(place);
      case TransducerKind::keeper:
        return std::make_unique<KeeperTransducer>(place, as<ProjectionTransducer>(owner));
      case TransducerKind::index: return std::make_unique<IndexTransducer>(place);
      case TransducerKind::family: return std::make_unique<FamilyTransducer>(place);
      case TransducerKind::header: return make_header(place);
      case TransducerKind::output: break;
    }
    if (owner != compiler::kNoId) return std::make_unique<FamilyOutput>(place, as<FamilyTransducer>(owner));
    const auto& output = place.detail<compiler::Output>();
    if (output.feed == compiler::kNoId) return std::make_unique<OutputTransducer>(place);
    std::shared_ptr<runtime::Remainder>& remainder = remainders_[output.query];
    if (!remainder) remainder = std::make_shared<runtime::Remainder>(shared_.results, output.query);
    return std::make_unique<OutputTransducer>(place, remainder);
  }

  const std::vector<compiler::Transducer>& plan_;
  const compiler::Fusion& fusion_;
  SharedState& shared_;
  Observer* observer_;
  std::vector<std::unique_ptr<Transducer>> made_;
  std::map<std::uint32_t, std::shared_ptr<runtime::Remainder>> remainders_;  // by query
};

}  // namespace

std::vector<std::unique_ptr<Transducer>> wire(const compiler::Plan& plan, SharedState& shared,
                                              Observer* observer) {
  std::vector<std::unique_ptr<Transducer>> made = Wiring(plan, shared, observer).run();
  if (observer == nullptr && !plan.fusion.columns.empty()) {
    Transducer& row = *made[plan.transducers[plan.fusion.columns[0].accumulator].owner];
    made.push_back(std::make_unique<FusedColumns>(plan, shared, dynamic_cast<ComputationTransducer&>(row)));
  }
  return made;
}

}  // namespace xsift::transducers
