// Finds the bindings of one subscription that use the new document.
//
// It starts from the new rows of one side, and binds the others one by one, each through the index of a key
// whose class has a value by then. A condition is tested as soon as its sides are bound. A side that nothing
// reads is only asked whether it has a row, and once the result's sides are bound, one way to bind the rest
// is enough.
#pragma once

#include <span>
#include <vector>

#include "messaging/pubsub/join/constraint_table.hpp"
#include "messaging/pubsub/join/result_collector.hpp"

namespace xsift::pubsub {

class Solver {
 public:
  Solver(Evaluation& evaluation, ResultCollector& report, bool has_join_tree)
      : evaluation_(evaluation), report_(report), has_join_tree_(has_join_tree) {}

  // Before the subscriptions of one arrival. `oldest` is the oldest document in any window.
  void begin(const DocumentType& arrived, std::uint64_t oldest);
  // Adds to the report what these calls, all for one subscription, lead to.
  void solve(std::span<const Agenda::Call> calls, const ValueSets& sets);

 private:
  void solve_for_value(ValueId value);
  void solve_from_streams();
  // Each returns whether it found a binding. `bound` has the sides that have a row, or need none.
  bool bind_rest(SideSet bound, SideSet tested);
  bool bind(std::size_t side, SideSet bound, SideSet tested, std::uint64_t since);
  bool bind_keys(std::span<const Subscription::Key> keys, Row row, SideSet bound, SideSet tested,
                 bool one_is_enough);
  [[nodiscard]] const Subscription::Key* known_key(std::size_t side) const;

  Evaluation& evaluation_;
  ResultCollector& report_;
  bool has_join_tree_;
  const DocumentType* arrived_ = nullptr;
  std::uint64_t oldest_ = 0;
  const Subscription* subscription_ = nullptr;
  std::vector<ValueId> values_;                   // by class
  std::vector<Row> rows_ = std::vector<Row>(64);  // by side
};

}  // namespace xsift::pubsub
