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

const Atom* typed_atom(const Value& item) {
  const auto* atom = std::get_if<AtomPtr>(&item);
  return atom != nullptr && (*atom)->type != AtomType::untyped ? atom->get() : nullptr;
}

Value plain_atom(Value item) {
  const bool is_text = std::holds_alternative<Node>(item) ||
                       (std::holds_alternative<AtomPtr>(item) && typed_atom(item) == nullptr);
  return is_text ? Value(to_string(item)) : std::move(item);
}

bool to_boolean(const Value& value) {
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean;
  if (const auto* number = std::get_if<double>(&value)) return *number != 0 && !std::isnan(*number);
  if (const auto* text = std::get_if<std::string>(&value)) return !text->empty();
  if (const auto* items = std::get_if<SequencePtr>(&value)) return (*items)->truth();
  const auto* atom = std::get_if<AtomPtr>(&value);
  if (atom == nullptr) return true;
  return (*atom)->is_numeric() ? (*atom)->text != "0" && !std::isnan((*atom)->number)
                               : !(*atom)->text.empty();
}

double to_number(const Value& value, bool strict) {
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (const auto* boolean = std::get_if<bool>(&value)) return *boolean ? 1 : 0;
  if (const auto* text = std::get_if<std::string>(&value)) return parse_number(*text, strict);
  if (const auto* node = std::get_if<Node>(&value)) return parse_number(node->view().text, strict);
  if (const auto* atom = std::get_if<AtomPtr>(&value))
    return (*atom)->is_numeric() ? (*atom)->number : parse_number((*atom)->text, strict);
  const Sequence& items = *std::get<SequencePtr>(value);
  if (items.size() == 0) return kNotANumber;
  return items.computed().any() ? to_number(items.value(0), strict) : parse_number(items.at(0), strict);
}

std::string to_string(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* items = std::get_if<SequencePtr>(&value))
    return (*items)->size() == 0 ? std::string() : std::string((*items)->at(0));
  std::string digits;
  return std::string(view_of(value, digits).text);
}

Item view_of(const Value& item, std::string& digits) {
  if (const auto* string = std::get_if<std::string>(&item)) return {.text = *string};
  if (const auto* node = std::get_if<Node>(&item)) return node->view();
  if (const auto* number = std::get_if<double>(&item)) {
    digits = format_number(*number);
    return {.kind = Kind::number, .text = digits, .number = *number};
  }
  if (const auto* boolean = std::get_if<bool>(&item))
    return {.kind = Kind::boolean, .text = *boolean ? "true" : "false", .number = *boolean ? 1.0 : 0.0};
  const Atom& atom = *std::get<AtomPtr>(item);
  return {.kind = atom.is_numeric() ? Kind::number : Kind::string,
          .text = atom.text,
          .name = compiler::kAtomTypeNames.at(static_cast<std::size_t>(atom.type)),
          .number = atom.number};
}

}  // namespace xsift::runtime
