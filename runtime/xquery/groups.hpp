// The keys and running totals of the groups of one feed. Without keys there is always just one group.
//
//   keys: year; totals: count($r)     ('1999', 1) ('2004', 1) ('1999', 1) leave '1999' 2 and '2004' 1
#pragma once

#include <deque>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "runtime/results/computed_results.hpp"
#include "runtime/values/items.hpp"
#include "runtime/values/total.hpp"

namespace xsift::runtime {

class Groups final : public ComputedResults::Consumer {
 public:
  Groups(const compiler::Feed& feed, EvaluationContext& rules, Budget& budget, std::string_view holder);

  void take_terms(std::span<const Term> terms) override;
  void take_fault(const std::exception_ptr& fault) override;

  // The keys and then the totals of each group, in order of first appearance. Call it after the last tuple.
  // A total that has failed is a sequence that raises the error when it is looked at.
  std::span<const Value> cells();

 private:
  struct Distinct {
    std::unordered_set<std::string> keys;
    std::shared_ptr<Items> items;
  };

  struct Tally {
    Tally(compiler::Function function, bool may_be_typed) : total(function, may_be_typed) {}

    Total total;
    double count = 0;
    std::unique_ptr<Distinct> distinct{};
    std::exception_ptr fault{};
  };

  void add_group();
  std::size_t group_of(std::span<const Term> keys);
  void add(Tally& tally, const compiler::Expr& call, const Term& term);
  Value value_of(const Tally& tally, const compiler::Expr& call);

  const compiler::Feed& feed_;
  EvaluationContext& rules_;
  Budget& budget_;
  std::string_view holder_;
  Charge charge_;
  std::unordered_map<std::string, std::size_t> numbers_;
  std::size_t size_ = 0;
  std::deque<Value> keys_;
  std::deque<Tally> tallies_;
  std::vector<Value> cells_;
  std::exception_ptr fault_;
  // These keep their capacity from one tuple to the next.
  std::string text_;
  std::vector<Value> own_keys_;
};

}  // namespace xsift::runtime
