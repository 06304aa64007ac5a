#include "runtime/values/value.hpp"

#include <cmath>
#include <limits>
#include <unordered_map>
#include <unordered_set>

#include "runtime/values/number.hpp"

namespace xsift::runtime {
namespace {

// A sequence of up to this many items is searched without an index.
constexpr std::size_t kShortSequence = 8;
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

void widen(Sequence::Range& range, double number) {
  range.least = std::fmin(range.least, number);
  range.greatest = std::fmax(range.greatest, number);
  range.has_other = range.has_other || std::isnan(number);
}

}  // namespace

// Each part of the index has its own mark, and covers the items before that mark.
struct Sequence::Index {
  std::unordered_multimap<std::size_t, std::size_t> by_hash;  // to the first item with each text
  std::size_t hashed = 0;
  std::unordered_set<double> numbers;
  std::size_t numbered = 0;
  Range range{kNotANumber, kNotANumber, false};
  std::size_t ranged = 0;
  std::size_t same_as_first = 0;
};

Sequence::Sequence() = default;
Sequence::~Sequence() = default;

void Sequence::forget_index() { index_.reset(); }

Sequence::Index& Sequence::index() const {
  if (!index_) index_ = std::make_unique<Index>();
  return *index_;
}

bool Sequence::contains(std::string_view text) const {
  if (size() <= kShortSequence) {
    for (std::size_t i = 0; i < size(); ++i) {
      if (at(i) == text) return true;
    }
    return false;
  }
  Index& known = index();
  const auto find = [&](std::string_view wanted, std::size_t hash) {
    auto [item, end] = known.by_hash.equal_range(hash);
    while (item != end && at(item->second) != wanted) ++item;
    return item != end;
  };
  for (; known.hashed < size(); ++known.hashed) {
    const std::size_t hash = std::hash<std::string_view>{}(at(known.hashed));
    if (!find(at(known.hashed), hash)) known.by_hash.emplace(hash, known.hashed);
  }
  return find(text, std::hash<std::string_view>{}(text));
}

bool Sequence::contains_other_than(std::string_view text) const {
  if (size() == 0) return false;
  if (at(0) != text) return true;
  std::size_t scratch = 0;
  std::size_t& same = size() <= kShortSequence ? scratch : index().same_as_first;
  while (same < size() && at(same) == text) ++same;
  return same < size();
}

bool Sequence::contains(double number, bool strict) const {
  if (size() <= kShortSequence) {
    for (std::size_t i = 0; i < size(); ++i) {
      if (parse_number(at(i), strict) == number) return true;
    }
    return false;
  }
  Index& known = index();
  for (; known.numbered < size(); ++known.numbered) {
    const double item = parse_number(at(known.numbered), strict);
    if (!std::isnan(item)) known.numbers.insert(item);
  }
  return known.numbers.contains(number);
}

Sequence::Range Sequence::range(bool strict) const {
  if (size() <= kShortSequence) {
    Range range{kNotANumber, kNotANumber, false};
    for (std::size_t i = 0; i < size(); ++i) widen(range, parse_number(at(i), strict));
    return range;
  }
  Index& known = index();
  for (; known.ranged < size(); ++known.ranged) widen(known.range, parse_number(at(known.ranged), strict));
  return known.range;
}

Value no_value() {
  // Threads may share it: an empty sequence builds no index, and a pointer without an owner counts nothing.
  static const Strings kEmpty;
  return SequencePtr(SequencePtr(), &kEmpty);
}

Value number_or(double number, std::string_view text) {
  return std::isnan(number) ? Value(std::string(text)) : Value(number);
}

bool to_boolean(const Value& value) {
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean;
  if (const auto* number = std::get_if<double>(&value)) return *number != 0 && !std::isnan(*number);
  if (const auto* text = std::get_if<std::string>(&value)) return !text->empty();
  return std::get<SequencePtr>(value)->size() > 0;
}

Value value_at(const Sequence& items, std::size_t index) {
  const std::string_view text = items.at(index);
  const Kind kind = items.kind_at(index);
  if (kind == Kind::boolean) return text == "true";
  if (kind != Kind::number) return std::string(text);
  if (!text.ends_with("Infinity")) return parse_number(text, true);
  return (text.front() == '-' ? -1 : 1) * std::numeric_limits<double>::infinity();
}

double to_number(const Value& value, bool strict) {
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? 1 : 0;
  if (const auto* text = std::get_if<std::string>(&value)) return parse_number(*text, strict);
  const Sequence& items = *std::get<SequencePtr>(value);
  if (items.size() == 0) return kNotANumber;
  return items.kind_at(0) == Kind::string ? parse_number(items.at(0), strict)
                                          : to_number(value_at(items, 0), strict);
}

std::string to_string(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* number = std::get_if<double>(&value)) return format_number(*number);
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? "true" : "false";
  const Sequence& items = *std::get<SequencePtr>(value);
  return items.size() == 0 ? std::string() : std::string(items.at(0));
}

}  // namespace xsift::runtime
