#include "runtime/functions/views.hpp"

#include <memory>
#include <optional>
#include <string>

#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

class IntegerRange final : public Sequence {
 public:
  IntegerRange(double first, std::size_t size) : first_(first), size_(size) {}

  [[nodiscard]] std::size_t size() const override { return size_; }
  // The text lasts until the next call. No index needs two at once, since all the items are computed.
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return digits_ = format_number(first_ + static_cast<double>(index));
  }
  [[nodiscard]] Value value(std::size_t index) const override { return first_ + static_cast<double>(index); }
  [[nodiscard]] Computed computed() const override { return {.numbers = size_}; }

 private:
  double first_;
  std::size_t size_;
  mutable std::string digits_;
};

// Two or more neighbouring items of another sequence, which is never itself a slice.
class SequenceSlice final : public Sequence {
 public:
  SequenceSlice(SequencePtr whole, std::size_t first, std::size_t size, bool backwards)
      : whole_(std::move(whole)), first_(first), size_(size), backwards_(backwards) {
    if (const auto* inner = dynamic_cast<const SequenceSlice*>(whole_.get())) {
      first_ = inner->place_of(first);
      backwards_ = backwards != inner->backwards_;
      whole_ = SequencePtr(inner->whole_);
    }
  }

  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::string_view at(std::size_t index) const override { return whole_->at(place_of(index)); }
  [[nodiscard]] Value value(std::size_t index) const override { return whole_->value(place_of(index)); }

  [[nodiscard]] Computed computed() const override {
    const Computed all = whole_->computed();
    if (!all.any()) return {};
    if (all.numbers == whole_->size()) return {.numbers = size_};
    if (all.others == whole_->size()) return {.others = size_};
    if (!counted_) {
      counted_ = Computed{};
      for (std::size_t i = 0; i < size_; ++i) {
        const Value item = value(i);
        counted_->numbers += std::holds_alternative<double>(item) ? 1 : 0;
        counted_->others += std::holds_alternative<bool>(item) || typed_atom(item) != nullptr ? 1 : 0;
      }
    }
    return *counted_;
  }

 private:
  [[nodiscard]] std::size_t place_of(std::size_t index) const {
    return backwards_ ? first_ - index : first_ + index;
  }

  SequencePtr whole_;
  std::size_t first_;
  std::size_t size_;
  bool backwards_;
  mutable std::optional<Computed> counted_;
};

}  // namespace

Value integers_from(double first, std::size_t size) {
  if (size <= 1) return size == 0 ? no_value() : first;
  return std::make_shared<const IntegerRange>(first, size);
}

Value slice_of(const Value& items, std::size_t begin, std::size_t end) {
  if (end - begin <= 1) return begin == end ? no_value() : item_at(items, begin);
  return std::make_shared<const SequenceSlice>(std::get<SequencePtr>(items), begin, end - begin, false);
}

Value reversed(const Value& items) {
  const std::size_t size = size_of(items);
  if (size <= 1) return items;
  return std::make_shared<const SequenceSlice>(std::get<SequencePtr>(items), size - 1, size, true);
}

}  // namespace xsift::runtime
