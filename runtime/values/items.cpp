#include "runtime/values/items.hpp"

#include <utility>

namespace xsift::runtime {

void Items::add(Value value) {
  if (const auto* more = std::get_if<SequencePtr>(&value)) {
    for (std::size_t i = 0; i < (*more)->size(); ++i) add((*more)->value(i));
    return;
  }
  computed_.numbers += std::holds_alternative<double>(value) ? 1 : 0;
  computed_.others += std::holds_alternative<bool>(value) || typed_atom(value) != nullptr ? 1 : 0;
  charge_.add(bytes_held_by(value));
  items_.push_back(std::move(value));
}

std::string_view Items::at(std::size_t index) const {
  if (!std::holds_alternative<double>(items_[index])) {
    std::string unused;
    return view_of(items_[index], unused).text;
  }
  if (!digits_) digits_ = std::make_unique<std::deque<std::string>>();
  if (digits_->size() <= index) digits_->resize(index + 1);
  std::string& digits = (*digits_)[index];
  return digits.empty() ? view_of(items_[index], digits).text : digits;
}

std::size_t bytes_held_by(const Value& value) {
  constexpr std::size_t kSequenceBytes = 64;
  if (const auto* text = std::get_if<std::string>(&value)) return sizeof(Value) + text->size();
  if (const auto* atom = std::get_if<AtomPtr>(&value))
    return sizeof(Value) + sizeof(Atom) + (*atom)->text.size();
  return sizeof(Value) + (std::holds_alternative<SequencePtr>(value) ? kSequenceBytes : 0);
}

}  // namespace xsift::runtime
