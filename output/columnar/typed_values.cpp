#include "output/columnar/typed_values.hpp"

#include <fast_float/fast_float.h>

#include <charconv>
#include <chrono>
#include <cmath>
#include <system_error>

#include "output/columnar/column_types.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

constexpr std::int64_t kMicrosInSecond = 1'000'000;
constexpr std::int64_t kMicrosInMinute = 60 * kMicrosInSecond;
constexpr std::int64_t kMicrosInDay = 24 * 60 * kMicrosInMinute;
// The first days of the years 1 and 10000.
constexpr std::int64_t kFirstDay = -719'162;
constexpr std::int64_t kEndDay = 2'932'897;
constexpr std::size_t kDateSize = 10;

bool starts_with_digit(std::string_view text) { return !text.empty() && text[0] >= '0' && text[0] <= '9'; }

bool skip_byte(std::string_view& text, char byte) {
  if (!text.starts_with(byte)) return false;
  text.remove_prefix(1);
  return true;
}

// Takes exactly so many digits, as a number of at most `most`.
bool take_digits(std::string_view& text, int count, int most, int& number) {
  for (number = 0; count > 0; --count, text.remove_prefix(1)) {
    if (!starts_with_digit(text)) return false;
    number = number * 10 + (text[0] - '0');
  }
  return number <= most;
}

std::string_view without_plus(std::string_view text) {
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

bool take_time_of_day(std::string_view& text, Timestamp& time) {
  int hour = 0;
  int minute = 0;
  if (!take_digits(text, 2, 23, hour) || !skip_byte(text, ':') || !take_digits(text, 2, 59, minute))
    return false;
  time.microseconds += (hour * 60 + minute) * kMicrosInMinute;
  if (!skip_byte(text, ':')) return true;
  int second = 0;
  if (!take_digits(text, 2, 59, second)) return false;
  time.microseconds += second * kMicrosInSecond;
  if (!skip_byte(text, '.')) return true;
  if (!starts_with_digit(text)) return false;
  for (std::int64_t worth = kMicrosInSecond / 10; starts_with_digit(text); worth /= 10) {
    if (worth == 0 && text[0] != '0') return false;
    time.microseconds += worth * (text[0] - '0');
    text.remove_prefix(1);
  }
  return true;
}

bool take_zone(std::string_view& text, Timestamp& time) {
  time.has_zone = true;
  if (skip_byte(text, ' ')) time.is_strict = false;
  if (skip_byte(text, 'Z')) return true;
  const bool is_west = skip_byte(text, '-');
  int hours = 0;
  int minutes = 0;
  if (!(is_west || skip_byte(text, '+')) || !take_digits(text, 2, 23, hours)) return false;
  const bool has_colon = skip_byte(text, ':');
  if ((has_colon || !text.empty()) && !take_digits(text, 2, 59, minutes)) return false;
  time.is_strict = time.is_strict && has_colon;
  time.microseconds += (hours * 60 + minutes) * (is_west ? kMicrosInMinute : -kMicrosInMinute);
  return true;
}

void append_padded(std::string& out, std::string_view before, std::int64_t number, std::size_t width) {
  const std::string digits = std::to_string(number);
  out.append(before).append(width - digits.size(), '0').append(digits);
}

}  // namespace

std::string_view without_space(std::string_view text) {
  const auto is_space = [](char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<std::int64_t> read_integer(std::string_view text) {
  text = without_plus(text);
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

std::optional<double> read_float(std::string_view text) {
  text = without_plus(text);
  double number = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  // Digits that overflow do not fit, but the words for infinity do.
  if (std::isinf(number) && text.find_first_of("0123456789") != std::string_view::npos) return std::nullopt;
  return number;
}

std::optional<bool> read_boolean(std::string_view text) {
  if (text == "true" || text == "1" || text == "True" || text == "TRUE") return true;
  if (text == "false" || text == "0" || text == "False" || text == "FALSE") return false;
  return std::nullopt;
}

std::optional<std::int32_t> read_date(std::string_view text) {
  int year = 0;
  int month = 0;
  int day = 0;
  if (text.size() != kDateSize || !take_digits(text, 4, 9999, year) || !skip_byte(text, '-') ||
      !take_digits(text, 2, 12, month) || !skip_byte(text, '-') || !take_digits(text, 2, 31, day))
    return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (year == 0 || !date.ok()) return std::nullopt;
  return static_cast<std::int32_t>(std::chrono::sys_days(date).time_since_epoch().count());
}

std::optional<Timestamp> read_timestamp(std::string_view text) {
  const auto day = read_date(text.substr(0, kDateSize));
  if (!day) return std::nullopt;
  text.remove_prefix(kDateSize);
  Timestamp time{.microseconds = *day * kMicrosInDay};
  if (text.empty()) return time;
  time.is_strict = skip_byte(text, 'T');
  if (!(time.is_strict || skip_byte(text, ' ')) || !take_time_of_day(text, time)) return std::nullopt;
  if (!text.empty() && !(take_zone(text, time) && text.empty())) return std::nullopt;
  if (time.microseconds < kFirstDay * kMicrosInDay || time.microseconds >= kEndDay * kMicrosInDay)
    return std::nullopt;
  return time;
}

void refuse_value(const ColumnSchema& column) {
  throw Error("a value in the column '" + column.name + "' is no " + std::string(name_of(column.type)));
}

void append_iso_8601(std::string& out, const ColumnSchema& column, std::string_view text) {
  text = without_space(text);
  if (column.type == ColumnType::date) {
    if (!read_date(text)) refuse_value(column);
    out += text;
    return;
  }
  const Timestamp time = value_in<read_timestamp>(column, text);
  if (time.is_strict && time.has_zone == column.is_utc) {
    out += text;
    return;
  }
  const std::chrono::microseconds all(time.microseconds);
  const auto days = std::chrono::floor<std::chrono::days>(all);
  const std::chrono::year_month_day date{std::chrono::sys_days(days)};
  const std::chrono::hh_mm_ss clock(all - days);
  append_padded(out, "", static_cast<int>(date.year()), 4);
  append_padded(out, "-", static_cast<unsigned>(date.month()), 2);
  append_padded(out, "-", static_cast<unsigned>(date.day()), 2);
  append_padded(out, "T", clock.hours().count(), 2);
  append_padded(out, ":", clock.minutes().count(), 2);
  append_padded(out, ":", clock.seconds().count(), 2);
  if (clock.subseconds().count() != 0) append_padded(out, ".", clock.subseconds().count(), 6);
  if (column.is_utc) out += 'Z';
}

}  // namespace xsift::output
