#include "transducers/network/wiring.hpp"

#include <map>

#include "transducers/closure.hpp"
#include "transducers/computation.hpp"
#include "transducers/descendant.hpp"
#include "transducers/family.hpp"
#include "transducers/following.hpp"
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
using compiler::Kind;

// Transducers call each other directly. A longer chain of calls is broken by the agenda, to bound the stack.
constexpr std::uint32_t kLongestCallChain = 64;

// Whether activating it calls nothing further, or only a VD.
bool ends_call_chain(const compiler::Transducer& plan) {
  return plan.merges || (plan.kind >= Kind::child && plan.kind <= Kind::following) ||
         plan.kind == Kind::intersection || plan.kind == Kind::difference ||
         plan.kind == Kind::variable_filter;
}

class Wiring {
 public:
  Wiring(const compiler::Plan& plan, Circuit& circuit, Observer* observer)
      : plan_(plan.transducers), circuit_(circuit), observer_(observer), made_(plan_.size()) {}

  std::vector<std::unique_ptr<Transducer>> run() {
    // An owner need not come before what it owns in the plan, so owners are made first.
    for (const bool owned : {false, true}) {
      for (Id id = 0; id < plan_.size(); ++id) {
        if ((plan_[id].owner != compiler::kNoId) == owned) made_[id] = make({circuit_, id, plan_[id]});
      }
    }
    std::vector<std::uint32_t> chain(plan_.size());
    for (Id id = 0; id < plan_.size(); ++id) {
      std::map<std::uint32_t, const SideTape*> sides;
      for (const Edge& edge : plan_[id].out) {
        if (edge.role == Edge::Role::determination) continue;
        if (edge.role == Edge::Role::side) {
          const SideTape*& side = sides[edge.tape];
          if (side == nullptr) side = &side_tape(id, edge);
          as<IntersectionTransducer>(edge.to).attach(*side);
          continue;
        }
        if (const auto* output = std::get_if<compiler::Output>(&plan_[edge.to].detail);
            output != nullptr && output->yields) {
          made_[id]->yield_to(as<OutputTransducer>(edge.to).yields(plan_[id].argument));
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
    circuit_.router.resize(circuit_.labels.size());
    return std::move(made_);
  }

 private:
  template <typename Made>
  Made& as(Id id) {
    return static_cast<Made&>(*made_[id]);
  }

  void connect(Id from, const Edge& edge, Receiver& next) {
    Receiver* first = &next;
    if (observer_ != nullptr) {
      made_.push_back(std::make_unique<Tap>(Place{circuit_, from, plan_[from]}, edge.to, *observer_));
      made_.back()->connect(0, next);
      first = made_.back().get();
    }
    made_[from]->connect(edge.tape, *first);
  }

  SideTape& side_tape(Id from, const Edge& edge) {
    made_.push_back(std::make_unique<SideTape>(Place{circuit_, from, plan_[from]}));
    auto& side = static_cast<SideTape&>(*made_.back());
    connect(from, edge, side);
    return side;
  }

  Receiver& relay_to(Id id) {
    made_.push_back(std::make_unique<JoinTransducer>(Place{circuit_, id, plan_[id]}));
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

  std::unique_ptr<Transducer> make(const Place& place) {
    const Id owner = place.plan.owner;
    switch (place.plan.kind) {
      case Kind::input: return std::make_unique<InputTransducer>(place);
      case Kind::child: return std::make_unique<ChildTransducer>(place);
      case Kind::descendant: return std::make_unique<DescendantTransducer>(place);
      case Kind::closure: return std::make_unique<ClosureTransducer>(place);
      case Kind::following_sibling:
      case Kind::following: return std::make_unique<FollowingTransducer>(place);
      case Kind::self: return std::make_unique<SelfTransducer>(place);
      case Kind::variable_creator: return std::make_unique<VariableCreator>(place);
      case Kind::split:
        return std::make_unique<SplitTransducer>(
            place, owner == compiler::kNoId ? nullptr : &as<VariableCreator>(owner));
      case Kind::join:
        if (place.plan.merges) return std::make_unique<JoinTransducer>(place);
        return std::make_unique<QualifierJoin>(place);
      case Kind::variable_filter: return std::make_unique<VariableFilter>(place);
      case Kind::variable_determinant: return std::make_unique<VariableDeterminant>(place);
      case Kind::intersection:
      case Kind::difference: return std::make_unique<IntersectionTransducer>(place);
      case Kind::value_test:
        return std::make_unique<ValueTest>(place, plan_[place.plan.out[0].to].kind == Kind::variable_filter);
      case Kind::position: return make_position(place);
      case Kind::computation: return std::make_unique<ComputationTransducer>(place);
      case Kind::accumulator: return make_accumulator(place);
      case Kind::projection: return std::make_unique<ProjectionTransducer>(place);
      case Kind::keeper: return std::make_unique<KeeperTransducer>(place, as<ProjectionTransducer>(owner));
      case Kind::index: return std::make_unique<IndexTransducer>(place);
      case Kind::family: return std::make_unique<FamilyTransducer>(place);
      case Kind::output: break;
    }
    if (owner != compiler::kNoId) return std::make_unique<FamilyOutput>(place, as<FamilyTransducer>(owner));
    return std::make_unique<OutputTransducer>(place);
  }

  const std::vector<compiler::Transducer>& plan_;
  Circuit& circuit_;
  Observer* observer_;
  std::vector<std::unique_ptr<Transducer>> made_;
};

}  // namespace

std::vector<std::unique_ptr<Transducer>> wire(const compiler::Plan& plan, Circuit& circuit,
                                              Observer* observer) {
  return Wiring(plan, circuit, observer).run();
}

}  // namespace xsift::transducers
