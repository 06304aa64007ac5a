// OU: the output transducer. An activation makes the node at the message a candidate under its formula.
// runtime::Results holds the candidates of all queries, and releases each when it is decided and its turn has
// come.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "runtime/results/computed_results.hpp"
#include "runtime/xquery/remainder.hpp"
#include "transducers/core/shared_state.hpp"
#include "transducers/row_joiner.hpp"

namespace xsift::transducers {

class OutputTransducer final : public Transducer {
 public:
  // `remainder` is set if this is the end of a feed. The OUs of a query's feeds share it.
  explicit OutputTransducer(const Place& place, std::shared_ptr<runtime::Remainder> remainder = nullptr)
      : Transducer(place),
        query_(place.detail<compiler::Output>().query),
        feed_(place.detail<compiler::Output>().feed),
        remainder_(std::move(remainder)) {
    if (const auto& join = place.detail<compiler::Output>().join)
      joiner_ = std::make_unique<RowJoiner>(*join, shared_.results);
  }

  // Only for the rows of a table that has headers or numbers.
  RowJoiner& joiner() { return *joiner_; }

  void activate(Activation activation) override {
    if (!shared_.formulas.is_false(activation.formula))
      shared_.results.offer(query_, activation.formula, shared_.message);
  }

  // The value of a query that selects no nodes, from its CO.
  void conclude(runtime::Value value) {
    remainder_ ? remainder_->set_value(feed_, std::move(value))
               : shared_.results.conclude(query_, std::move(value));
  }

  // The queue for the results that a CO or PR computes for each context.
  runtime::ComputedResults& computed_results(std::string_view holder) {
    if (joiner_) return computed_results_.emplace(shared_.results, query_, holder, joiner_.get());
    return computed_results_.emplace(shared_.results, query_, holder,
                                     remainder_ ? &remainder_->consumer_of(feed_) : nullptr);
  }

 private:
  std::uint32_t query_;
  std::uint32_t feed_;
  std::shared_ptr<runtime::Remainder> remainder_;
  std::unique_ptr<RowJoiner> joiner_;
  std::optional<runtime::ComputedResults> computed_results_;
};

}  // namespace xsift::transducers
