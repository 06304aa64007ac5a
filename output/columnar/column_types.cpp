#include "output/columnar/column_types.hpp"

#include <array>
#include <charconv>
#include <cstddef>
#include <limits>
#include <string>

#include "output/columnar/typed_values.hpp"

namespace xsift::output {
namespace {

constexpr std::uint16_t kTextForm = 1U << 0U;
constexpr std::uint16_t kSmallIntegerForm = 1U << 1U;  // a double holds it too
constexpr std::uint16_t kLargeIntegerForm = 1U << 2U;
constexpr std::uint16_t kFloatForm = 1U << 3U;
constexpr std::uint16_t kBooleanForm = 1U << 4U;
constexpr std::uint16_t kDateForm = 1U << 5U;
constexpr std::uint16_t kLocalTimeForm = 1U << 6U;
constexpr std::uint16_t kZonedTimeForm = 1U << 7U;

constexpr std::size_t kSafeDigits = std::numeric_limits<double>::digits10;
constexpr std::int64_t kLargestSmallInteger = std::int64_t{1} << std::numeric_limits<double>::digits;

std::size_t end_of_digits(std::string_view text, std::size_t at) {
  while (at < text.size() && text[at] >= '0' && text[at] <= '9') ++at;
  return at;
}

std::string significant_digits(std::string_view number) {
  std::string digits;
  for (const char byte : number.substr(0, number.find_first_of("eE"))) {
    if (byte > '0' || (byte == '0' && !digits.empty())) digits += byte;
  }
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits;
}

// Whether the nearest double is printed with the same digits.
bool survives_as_double(std::string_view text) {
  const auto number = read_float(text);
  if (!number) return false;
  std::array<char, 32> shortest{};
  const char* const end =
      std::to_chars(shortest.begin(), shortest.end(), *number, std::chars_format::scientific).ptr;
  return significant_digits({shortest.cbegin(), end}) == significant_digits(text);
}

std::uint16_t form_of_integer(std::string_view text) {
  if (text.size() <= kSafeDigits) return text == "-0" ? kTextForm : kSmallIntegerForm;
  const auto number = read_integer(text);
  if (!number) return kTextForm;
  return *number >= -kLargestSmallInteger && *number <= kLargestSmallInteger ? kSmallIntegerForm
                                                                             : kLargeIntegerForm;
}

// A time that only --type would take is text, but its zone still counts.
std::uint16_t form_of_time(std::string_view text) {
  const std::string_view bare = without_space(text);
  if (bare.size() < 5 || bare[4] != '-') return kTextForm;
  if (read_date(text)) return kDateForm;
  const auto time = read_timestamp(bare);
  if (!time) return kTextForm;
  return (time->has_zone ? kZonedTimeForm : kLocalTimeForm) |
         (time->is_strict && bare.size() == text.size() ? 0 : kTextForm);
}

std::uint16_t form_of_text(std::string_view text) {
  const std::size_t first = text[0] == '-' ? 1 : 0;
  const std::size_t point = end_of_digits(text, first);
  if (point == first) return text == "true" || text == "false" ? kBooleanForm : form_of_time(text);
  if (point < text.size() && text[point] == '-') return form_of_time(text);
  if (text[first] == '0' && point > first + 1) return kTextForm;
  if (point == text.size()) return form_of_integer(text);
  const std::size_t end = text[point] == '.' ? end_of_digits(text, point + 1) : point;
  if (end == point + 1) return kTextForm;
  if (end == text.size() && end - first - 1 <= kSafeDigits) return kFloatForm;
  // With neither a point nor a sign in its exponent, a text like 2310009E13 is more often a code.
  if (end == point && text.find_first_of("+-", end) == std::string_view::npos) return kTextForm;
  return survives_as_double(text) ? kFloatForm : kTextForm;
}

}  // namespace

void TypeEvidence::add(const CellValue& value) {
  if (value.text.empty()) return;
  if ((seen_ & kTextForm) != 0) {
    if ((seen_ & kZonedTimeForm) == 0) seen_ |= form_of_time(value.text);
  } else if (value.kind == Kind::number) {
    // A computed number was a double, so it loses nothing as one, even if it is NaN or infinite.
    const bool is_whole = end_of_digits(value.text, value.text[0] == '-' ? 1 : 0) == value.text.size();
    seen_ |= is_whole && form_of_integer(value.text) == kSmallIntegerForm ? kSmallIntegerForm : kFloatForm;
  } else {
    seen_ |= form_of_text(value.text);
  }
}

void TypeEvidence::merge(const TypeEvidence& other) { seen_ |= other.seen_; }

ColumnType TypeEvidence::type() const {
  const auto has_only = [this](unsigned forms) { return seen_ != 0 && (seen_ & ~forms) == 0; };
  if (has_only(kSmallIntegerForm | kLargeIntegerForm)) return ColumnType::integer;
  if (has_only(kSmallIntegerForm | kFloatForm)) return ColumnType::float_;
  if (has_only(kBooleanForm)) return ColumnType::boolean;
  if (has_only(kDateForm)) return ColumnType::date;
  if (has_only(kLocalTimeForm) || has_only(kZonedTimeForm)) return ColumnType::timestamp;
  return ColumnType::text;
}

bool TypeEvidence::is_utc() const { return (seen_ & kZonedTimeForm) != 0; }

bool fits(ColumnType type, const CellValue& value) {
  const std::string_view text = without_space(value.text);
  if (text.empty()) return true;
  switch (type) {
    case ColumnType::text: return true;
    case ColumnType::integer: return read_integer(text).has_value();
    case ColumnType::float_: return read_float(text).has_value();
    case ColumnType::boolean: return read_boolean(text).has_value();
    case ColumnType::date: return read_date(text).has_value();
    case ColumnType::timestamp: return read_timestamp(text).has_value();
  }
  return false;
}

std::string_view name_of(ColumnType type) {
  constexpr std::array<std::string_view, 6> kNames{"text",    "integer", "float",
                                                   "boolean", "date",    "timestamp"};
  return kNames.at(static_cast<std::size_t>(type));
}

}  // namespace xsift::output
