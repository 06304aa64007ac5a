#include "runtime/results/computed_results.hpp"

#include "runtime/values/row.hpp"

namespace xsift::runtime {

ComputedResults::ComputedResults(Results& results, std::uint32_t query, std::string_view holder)
    : results_(results), query_(query), holder_(holder), watcher_(results.formulas().add_watcher(*this)) {
  const auto& enclosure = results.plan().queries[query].enclosure;
  if (!enclosure) return;
  enclosure_.emplace(enclosure->args[0].text, results.budget(), holder);
  for (const compiler::Expr& attribute : std::span(enclosure->args).subspan(1)) {
    enclosure_->set_attribute(attribute.args[0].text,
                              attribute.args.size() > 1 ? attribute.args[1].text : "");
  }
  results.call_at_end([this] {
    const Item whole = enclosure_->finish();
    results_.offer_value(query_, whole);
  });
}

void ComputedResults::offer(const Item& item) {
  if (!enclosure_) {
    results_.offer_value(query_, item);
  } else if (results_.content() != Content::none) {
    enclosure_->add(item);
  }
}

ComputedResults::Place ComputedResults::reserve(Formula formula) {
  results_.budget().charge(sizeof(Entry), holder_);
  results_.formulas().hold(formula);
  queue_.push_back({formula});
  const Place place = front_ + queue_.size() - 1;
  if (queue_.size() == 1) release();
  return place;
}

bool ComputedResults::is_wanted(Place place) const {
  if (place < front_) return false;
  return !results_.formulas().is_false((place == front_ ? queue_.front() : queue_[place - front_]).formula);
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
    if (truth == Truth::yes && !entry.finished) return;
    formulas.drop(entry.formula);
    results_.budget().remove(sizeof(Entry));
    queue_.pop_front();
    ++front_;
  }
}

}  // namespace xsift::runtime
