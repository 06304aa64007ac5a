#include "runtime/values/fold.hpp"

#include <algorithm>
#include <utility>

namespace xsift::runtime {
namespace {

// The order of a sum changes only its rounding, which is not worth unbounded memory.
constexpr std::size_t kMostEarlyNumbers = 4096;
constexpr std::size_t kLongestListReused = 16;

compiler::Function function_of(Fold fold) {
  switch (fold) {
    case Fold::sum: return compiler::Function::sum;
    case Fold::min: return compiler::Function::min;
    case Fold::max: return compiler::Function::max;
    case Fold::avg: return compiler::Function::avg;
    default: return compiler::Function::count;
  }
}

bool keeps_each(Fold fold) { return fold == Fold::list || fold == Fold::distinct; }
bool is_numeric(Fold fold) { return function_of(fold) != compiler::Function::count; }

// For sum, min, max and avg, this moves the value out of the contribution.
Aggregate take_aggregate(Fold fold, Contribution& contribution) {
  if (!is_numeric(fold)) return {contribution.count};
  return {contribution.count, std::move(contribution.value), contribution.mixed};
}

}  // namespace

void Contribution::absorb(Fold fold, Contribution&& later) {
  Aggregate both = take_aggregate(fold, *this);
  both.add(function_of(fold), take_aggregate(fold, later));
  count = both.count;
  mixed = both.mixed;
  if (is_numeric(fold)) value = std::move(both.so_far);
}

std::size_t Contribution::bytes() const {
  const auto* text = std::get_if<std::string>(&value);
  return sizeof(Contribution) + (text != nullptr ? text->size() : 0);
}

void Accumulator::reset(Fold fold, bool ordered) {
  fold_ = fold;
  ordered_ = keeps_each(fold) ? ordered : fold == Fold::sum || fold == Fold::avg;
  aggregate_ = {};
  first_.value = false;
  if (list_.use_count() == 1 && list_->items.capacity() <= kLongestListReused) {
    list_->clear();
  } else {
    list_.reset();
  }
  early_.clear();
  bytes_ = 0;
}

void Accumulator::add(Contribution&& contribution, bool in_order) {
  if (!ordered_ || (in_order && early_.empty())) {
    append(std::move(contribution));
    return;
  }
  bytes_ += contribution.bytes();
  early_.push_back(std::move(contribution));
  if (in_order || (!keeps_each(fold_) && early_.size() == kMostEarlyNumbers)) catch_up();
}

void Accumulator::catch_up() {
  std::ranges::sort(early_, {}, &Contribution::serial);
  for (Contribution& contribution : early_) {
    bytes_ -= contribution.bytes();
    append(std::move(contribution));
  }
  early_.clear();
}

void Accumulator::begin_chunk() {
  reset(fold_, true);
  keeps_terms_ = fold_ == Fold::sum || fold_ == Fold::avg;
}

void Accumulator::follow(Accumulator&& earlier) {
  Accumulator later = std::exchange(*this, std::move(earlier));
  if (later.list_) {
    for (std::string& text : later.list_->items) append({.value = std::move(text)});
  } else if (later.keeps_terms_ && later.terms_.size() == later.count()) {
    for (const double term : later.terms_) aggregate_.add(function_of(fold_), {1, term});
  } else {
    aggregate_.add(function_of(fold_), std::move(later.aggregate_));
  }
  early_ = std::move(later.early_);
  for (const Contribution& contribution : early_) bytes_ += contribution.bytes();
}

void Accumulator::append(Contribution&& contribution) {
  if (keeps_terms_ && std::holds_alternative<double>(contribution.value)) {
    terms_.push_back(std::get<double>(contribution.value));
    bytes_ += sizeof(double);
  }
  const bool is_first = empty() || contribution.serial < first_.serial;
  aggregate_.add(function_of(fold_), take_aggregate(fold_, contribution));
  if (fold_ == Fold::first && is_first) {
    bytes_ = contribution.bytes();
    first_ = std::move(contribution);
  } else if (keeps_each(fold_)) {
    if (!list_) list_ = std::make_shared<Strings>();
    auto& text = std::get<std::string>(contribution.value);
    if (fold_ == Fold::distinct && list_->contains(text)) return;
    bytes_ += contribution.bytes();
    list_->items.push_back(std::move(text));
  }
}

Value Accumulator::value(EvaluationContext& rules) const {
  if (fold_ == Fold::exists) return !empty();
  if (fold_ == Fold::first) return first_.value;
  if (keeps_each(fold_)) return list_ ? Value(list_) : no_value();
  return aggregate_.value(function_of(fold_), rules);
}

}  // namespace xsift::runtime
