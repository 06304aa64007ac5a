#include "runtime/results/computed_results.hpp"

#include <memory>
#include <utility>

#include "runtime/values/items.hpp"
#include "runtime/values/row.hpp"

namespace xsift::runtime {

ComputedResults::ComputedResults(Results& results, std::uint32_t query, std::string_view holder,
                                 Consumer* consumer)
    : results_(results),
      query_(query),
      holder_(holder),
      watcher_(results.formulas().add_watcher(*this)),
      consumer_(consumer) {}

void ComputedResults::offer(const Item& item) {
  consumer_ != nullptr ? consumer_->take_item(item) : results_.offer_value(query_, item);
}

ComputedResults::Place ComputedResults::reserve(Formula formula) {
  results_.budget().charge(sizeof(Entry), holder_);
  results_.formulas().hold(formula);
  queue_.push_back({formula});
  if (consumer_ != nullptr) consumer_->place_reserved();
  const Place place = front_ + queue_.size() - 1;
  if (queue_.size() == 1) release();
  return place;
}

bool ComputedResults::is_wanted(Place place) const {
  if (place < front_) return false;
  return !results_.formulas().is_false((place == front_ ? queue_.front() : queue_[place - front_]).formula);
}

bool ComputedResults::is_decided(Place place) const {
  return place < front_ || results_.formulas().truth(queue_[place - front_].formula) != Truth::unknown;
}

void ComputedResults::add_terms(Place place, std::span<const Term> terms) {
  if (!is_wanted(place)) return;
  Entry& entry = queue_[place - front_];
  if (place == front_ && entry.terms.empty() && results_.formulas().is_true(entry.formula)) {
    consumer_->take_terms(terms);
    return;
  }
  width_ = terms.size();
  for (const Term& term : terms) {
    // A sequence may be a view of what its maker is about to free.
    Value kept = size_of(term.value) == 1 ? item_at(term.value, 0) : no_value();
    if (size_of(term.value) > 1) {
      auto items = std::make_shared<Items>(results_.budget(), holder_);
      items->add(term.value);
      kept = std::move(items);
    }
    entry.terms.push_back({std::move(kept), term.fault});
    results_.budget().charge(bytes_held_by(entry.terms.back().value), holder_);
  }
}

void ComputedResults::add(Place place, const Item& item) {
  if (!is_wanted(place)) return;
  Entry& entry = queue_[place - front_];
  if (place == front_ && entry.items.empty() && results_.formulas().is_true(entry.formula)) {
    offer(item);
    return;
  }
  results_.budget().charge(entry.items.emplace_back(item).bytes(), holder_);
}

void ComputedResults::add(Place place, const Value& value) {
  const auto* items = std::get_if<SequencePtr>(&value);
  if (const auto* row = items != nullptr ? dynamic_cast<const RowValue*>(items->get()) : nullptr) {
    add(place, Item{.text = row->text, .cells = row->cells});
    return;
  }
  for_each_result(value, [&](ResultKind kind, std::string_view text, double number) {
    add(place, Item{.kind = kind, .text = text, .number = number});
  });
}

void ComputedResults::finish(Place place) {
  if (place < front_) return;
  queue_[place - front_].finished = true;
  release();
}

void ComputedResults::determined(std::uint32_t /*token*/, bool /*value*/) {
  watching_ = false;
  release();
}

void ComputedResults::release() {
  Formulas& formulas = results_.formulas();
  while (!watching_ && !queue_.empty()) {
    Entry& entry = queue_.front();
    const Truth truth = formulas.truth(entry.formula);
    if (truth == Truth::unknown) {
      formulas.watch(entry.formula, watcher_, 0);
      watching_ = true;
      return;
    }
    for (const KeptItem& item : entry.items) {
      results_.budget().remove(item.bytes());
      if (truth == Truth::yes) offer(item.view());
    }
    entry.items.clear();
    for (const Term& term : entry.terms) results_.budget().remove(bytes_held_by(term.value));
    for (std::size_t at = 0; truth == Truth::yes && at < entry.terms.size(); at += width_)
      consumer_->take_terms(std::span(entry.terms).subspan(at, width_));
    entry.terms.clear();
    if (truth == Truth::yes && !entry.finished) return;
    if (truth == Truth::yes && entry.fault)
      consumer_ != nullptr ? consumer_->take_fault(entry.fault) : std::rethrow_exception(entry.fault);
    formulas.drop(entry.formula);
    results_.budget().remove(sizeof(Entry));
    queue_.pop_front();
    ++front_;
    if (consumer_ != nullptr) consumer_->place_left();
  }
}

}  // namespace xsift::runtime
