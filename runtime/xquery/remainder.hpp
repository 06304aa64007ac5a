// Evaluates what remains of a query when its feeds are taken out. It sees no node of the input.
//
//   <r><h/>{for $a in //a return $a/b}<n>{count(//a)}</n></r>
//
// `<r><h/>` is made when the first <b> comes, each <b> is passed on, and `<n>…</n></r>` follows at the end of
// the input, when the count is known.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "runtime/results/computed_results.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/element_builder.hpp"
#include "runtime/xquery/groups.hpp"

namespace xsift::runtime {

class Remainder final : ComputedResults::Consumer {
 public:
  Remainder(Results& results, std::uint32_t query);

  // What takes the items or the tuples of a feed.
  ComputedResults::Consumer& consumer_of(std::uint32_t feed);
  void set_value(std::uint32_t feed, Value value) { values_[feed] = std::move(value); }

 private:
  void take_item(const Item& item) override;
  void begin();
  void end();
  void add_args(const compiler::Expr& around, std::size_t from, std::size_t to);
  void add_items(const compiler::Expr& expr);
  void add(const Item& item);
  void bind_gathered();
  void pass_on();
  void hand_out(const Item& piece, std::size_t builder, bool is_first, bool is_last);

  Results& results_;
  std::uint32_t index_;
  const compiler::CompiledQuery& query_;
  std::string holder_;
  Tree tree_;
  TreeEvaluator evaluator_;
  std::vector<Value> values_;                    // by feed
  std::vector<std::unique_ptr<Groups>> groups_;  // by feed
  std::vector<const compiler::Expr*> around_;  // the elements and sequences around the hole, outermost first
  std::deque<ElementBuilder> builders_;        // for those elements
  bool begun_ = false;
  bool ended_ = false;
};

}  // namespace xsift::runtime
