#include "runtime/yields.hpp"

#include "runtime/row.hpp"

namespace xsift::runtime {

Yields::Yields(Results& results, std::uint32_t query, std::string_view holder)
    : results_(results), query_(query), holder_(holder), watcher_(results.formulas().add_watcher(*this)) {}

Yields::Place Yields::reserve(Formula formula) {
  results_.budget().charge(sizeof(Entry), holder_);
  results_.formulas().hold(formula);
  queue_.push_back({formula});
  const Place place = front_ + queue_.size() - 1;
  if (queue_.size() == 1) release();
  return place;
}

bool Yields::is_wanted(Place place) const {
  if (place < front_) return false;
  return !results_.formulas().is_false((place == front_ ? queue_.front() : queue_[place - front_]).formula);
}

void Yields::add(Place place, ResultKind kind, std::string_view text, double number) {
  if (!is_wanted(place)) return;
  Entry& entry = queue_[place - front_];
  if (place == front_ && entry.items.empty() && results_.formulas().is_true(entry.formula)) {
    results_.offer_value(query_, kind, text, number);
    return;
  }
  results_.budget().charge(sizeof(Item) + text.size(), holder_);
  entry.items.push_back({kind, number, std::string(text)});
}

void Yields::add(Place place, const Value& value) {
  for_each_result(
      value, [&](ResultKind kind, std::string_view text, double number) { add(place, kind, text, number); });
}

void Yields::finish(Place place) {
  if (place < front_) return;
  queue_[place - front_].finished = true;
  release();
}

void Yields::determined(std::uint32_t /*token*/, bool /*value*/) {
  watching_ = false;
  release();
}

void Yields::release() {
  Formulas& formulas = results_.formulas();
  while (!watching_ && !queue_.empty()) {
    Entry& entry = queue_.front();
    const Truth truth = formulas.truth(entry.formula);
    if (truth == Truth::unknown) {
      formulas.watch(entry.formula, watcher_, 0);
      watching_ = true;
      return;
    }
    for (const Item& item : entry.items) {
      results_.budget().remove(sizeof(Item) + item.text.size());
      if (truth == Truth::yes) results_.offer_value(query_, item.kind, item.text, item.number);
    }
    entry.items.clear();
    if (truth == Truth::yes && !entry.finished) return;
    formulas.drop(entry.formula);
    results_.budget().remove(sizeof(Entry));
    queue_.pop_front();
    ++front_;
  }
}

}  // namespace xsift::runtime
