#include "runtime/xquery/groups.hpp"

#include <utility>

#include "runtime/tree/evaluator.hpp"
#include "runtime/values/atoms.hpp"

namespace xsift::runtime {

using compiler::Expr;
using compiler::Function;

namespace {

class FailedTotal final : public Sequence {
 public:
  explicit FailedTotal(const std::exception_ptr& fault) { fault_ = fault; }

  [[nodiscard]] std::size_t size() const override { std::rethrow_exception(fault_); }
  [[nodiscard]] std::string_view at(std::size_t /*index*/) const override { std::rethrow_exception(fault_); }

 private:
  std::exception_ptr fault_;
};

bool asks_for_any(const Expr& call) {
  return call.function == Function::exists || call.function == Function::empty ||
         call.function == Function::boolean;
}

}  // namespace

Groups::Groups(const compiler::Feed& feed, EvaluationContext& rules, Budget& budget, std::string_view holder)
    : feed_(feed), rules_(rules), budget_(budget), holder_(holder), charge_(budget, holder) {
  if (feed.keys == 0) add_group();
}

void Groups::add_group() {
  ++size_;
  for (const compiler::Feed::Total& total : feed_.totals)
    tallies_.emplace_back(total.call.function, compiler::is_typed(total.call.args[0].item_type()));
}

std::size_t Groups::group_of(std::span<const Term> keys) {
  if (keys.empty()) return 0;
  text_.clear();
  own_keys_.clear();
  for (const Term& key : keys) {
    if (key.fault) std::rethrow_exception(key.fault);
    own_keys_.push_back(size_of(key.value) == 0 ? add_grouping_key(no_value(), text_, rules_)
                                                : add_grouping_key(key.value, text_, rules_));
  }
  const auto [number, is_new] = numbers_.try_emplace(text_, size_);
  if (is_new) {
    add_group();
    charge_.add(sizeof(*number) + text_.size() + feed_.totals.size() * (sizeof(Tally) + sizeof(Value)));
    for (Value& key : own_keys_) charge_.add(2 * bytes_held_by(keys_.emplace_back(std::move(key))));
  }
  return number->second;
}

void Groups::take_terms(std::span<const Term> terms) {
  if (fault_) return;
  std::size_t group = 0;
  try {
    group = group_of(terms.first(feed_.keys));
  } catch (const InputError&) {
    fault_ = std::current_exception();
    return;
  }
  for (std::size_t i = 0; i < feed_.totals.size(); ++i)
    add(tallies_[group * feed_.totals.size() + i], feed_.totals[i].call, terms[feed_.keys + i]);
}

void Groups::take_fault(const std::exception_ptr& fault) {
  if (feed_.keys == 0) {
    add(tallies_[0], feed_.totals[0].call, {false, fault});
  } else if (!fault_) {
    fault_ = fault;
  }
}

void Groups::add(Tally& tally, const Expr& call, const Term& term) {
  if (tally.fault || (asks_for_any(call) && tally.count > 0)) return;
  if (term.fault) {
    tally.fault = term.fault;
  } else if (asks_for_any(call) || call.function == Function::count) {
    tally.count += to_number(term.value, false);
  } else if (call.function != Function::distinct_values) {
    const std::size_t before = tally.total.text_bytes();
    tally.total.add(term.value, rules_);
    charge_.remove(before);
    charge_.add(tally.total.text_bytes());
  } else {
    if (!tally.distinct)
      tally.distinct = std::make_unique<Distinct>(Distinct{{}, std::make_shared<Items>(budget_, holder_)});
    for (std::size_t i = 0; i < size_of(term.value); ++i) {
      Value item = item_at(term.value, i);
      const auto [key, is_new] = tally.distinct->keys.insert(grouping_key(item));
      if (!is_new) continue;
      charge_.add(sizeof(std::string) + key->size());
      const bool is_typed = compiler::is_typed(call.args[0].item_type());
      tally.distinct->items->add(is_typed ? std::move(item) : plain_atom(std::move(item)));
    }
  }
}

Value Groups::value_of(const Tally& tally, const Expr& call) {
  if (tally.fault) std::rethrow_exception(tally.fault);
  if (asks_for_any(call)) return (tally.count > 0) != (call.function == Function::empty);
  if (call.function == Function::count) return tally.count;
  if (call.function != Function::distinct_values) return tally.total.value(rules_);
  if (!tally.distinct) return no_value();
  if (call.type != compiler::Type::strings) return tally.distinct->items;
  auto texts = std::make_shared<Strings>();
  for (std::size_t i = 0; i < tally.distinct->items->size(); ++i)
    texts->items.emplace_back(tally.distinct->items->at(i));
  return texts;
}

std::span<const Value> Groups::cells() {
  if (fault_) std::rethrow_exception(fault_);
  for (; size_ > 0; --size_) {
    for (std::uint32_t i = 0; i < feed_.keys; ++i, keys_.pop_front())
      cells_.push_back(std::move(keys_.front()));
    for (const compiler::Feed::Total& total : feed_.totals) {
      Term term = Term::of([&] { return value_of(tallies_.front(), total.call); });
      cells_.push_back(term.fault ? Value(std::make_shared<FailedTotal>(term.fault)) : std::move(term.value));
      tallies_.pop_front();
    }
  }
  return cells_;
}

}  // namespace xsift::runtime
