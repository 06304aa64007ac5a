// format-date() and format-dateTime(), in English and by the ISO calendar. The rules are in section 9.8 of
// "XPath and XQuery Functions and Operators 3.1".
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>

#include "base/unicode.hpp"
#include "runtime/atoms/calendar.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/functions/numbering.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime::functions {
namespace {

namespace chrono = std::chrono;

constexpr std::size_t kAnyWidth = SIZE_MAX;

// What stands in one pair of brackets, such as [MNn,3-3].
struct DateMarker {
  char component = 0;
  std::string token;
  char modifier = 0;  // 'o' for an ordinal, and 't' for Z in place of +00:00
  bool has_width = false;
  std::size_t least = 0;
  std::size_t most = kAnyWidth;
};

std::string default_token(char component) {
  switch (component) {
    case 'F': return "Nn";
    case 'P': return "n";
    case 'C':
    case 'E': return "N";
    case 'm':
    case 's': return "01";
    case 'Z':
    case 'z': return "01:01";
    default: return "1";
  }
}

std::optional<DateMarker> read_marker(std::string text) {
  static const RE2 kWidth(R"((\*|\d{1,4})(?:-(\*|\d{1,4}))?)");
  std::erase_if(text, is_space);
  if (text.empty() || std::string_view("YMDdFWwHhPmsfZzCE").find(text[0]) == std::string_view::npos)
    return std::nullopt;
  const std::size_t comma = std::min(text.rfind(','), text.size());
  DateMarker marker{
      .component = text[0], .token = text.substr(1, comma - 1), .has_width = comma < text.size()};
  if (marker.has_width) {
    std::string least;
    std::string most;
    if (!RE2::FullMatch(text.substr(comma + 1), kWidth, &least, &most)) return std::nullopt;
    marker.least = least == "*" ? 1 : std::stoul(least);
    if (!most.empty() && most != "*") marker.most = std::stoul(most);
    if (marker.least == 0 || marker.most < marker.least) return std::nullopt;
  }
  std::string& token = marker.token;
  if (!token.empty() && token != "a" &&
      std::string_view("atco").find(token.back()) != std::string_view::npos) {
    marker.modifier = token.back();
    token.pop_back();
  }
  if (token.empty()) token = default_token(marker.component);
  return marker;
}

bool asks_for_name(const DateMarker& marker) {
  return marker.token == "N" || marker.token == "n" || marker.token == "Nn";
}

// Empty if the component has no names.
std::string component_name(char component, const CalendarFields& fields) {
  constexpr auto kMonthNames =
      std::to_array<const char*>({"January", "February", "March", "April", "May", "June", "July", "August",
                                  "September", "October", "November", "December"});
  constexpr auto kDayNames = std::to_array<const char*>(
      {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"});
  switch (component) {
    case 'M': return kMonthNames.at(static_cast<unsigned>(fields.date.month()) - 1);
    case 'F': return kDayNames.at(chrono::weekday(fields.day).c_encoding());
    case 'P': return chrono::is_am(fields.clock.hours()) ? "Am" : "Pm";
    case 'C': return "ISO";
    case 'E': return fields.date.year() > chrono::year(0) ? "AD" : "BC";
    default: return "";
  }
}

std::int64_t component_number(char component, const CalendarFields& fields) {
  const auto days_into_year = [](chrono::local_days day) {
    return (day - chrono::local_days(chrono::year_month_day(day).year() / 1 / 1)).count();
  };
  const std::int64_t weekday = chrono::weekday(fields.day).iso_encoding();
  // A week belongs to the year and the month of its Thursday.
  const chrono::local_days thursday = fields.day + chrono::days(4 - weekday);
  switch (component) {
    case 'Y': return std::abs(static_cast<int>(fields.date.year()));
    case 'M': return static_cast<unsigned>(fields.date.month());
    case 'D': return static_cast<unsigned>(fields.date.day());
    case 'd': return days_into_year(fields.day) + 1;
    case 'F': return weekday;
    case 'W': return days_into_year(thursday) / 7 + 1;
    case 'w': return (static_cast<unsigned>(chrono::year_month_day(thursday).day()) - 1) / 7 + 1;
    case 'H': return fields.clock.hours().count();
    case 'h': return chrono::make12(fields.clock.hours()).count();
    case 'm': return fields.clock.minutes().count();
    default: return fields.clock.seconds().count();
  }
}

std::string padded_to_width(std::string text, const DateMarker& marker) {
  text.resize(std::max(text.size(), marker.least), ' ');
  return text;
}

std::string write_name(const std::string& name, const DateMarker& marker) {
  const std::string token = asks_for_name(marker) ? marker.token : default_token(marker.component);
  const std::string cased = token == "N"   ? runtime::upper_case(name)
                            : token == "n" ? runtime::lower_case(name)
                                           : name;
  // Where a name must be cut, three letters make its usual short form.
  const std::size_t short_form = std::clamp<std::size_t>(3, marker.least, marker.most);
  return padded_to_width(cased.size() > marker.most ? cased.substr(0, short_form) : cased, marker);
}

std::optional<std::string> write_component(std::int64_t number, const DateMarker& marker) {
  const bool is_year = marker.component == 'Y';
  const auto last_digits = [&](std::size_t count) {
    const std::string digits = std::to_string(number);
    return is_year && count < digits.size() ? std::to_string(std::stoi(digits.substr(digits.size() - count)))
                                            : digits;
  };
  const bool ordinal = marker.modifier == 'o';
  const std::string token = asks_for_name(marker) ? default_token(marker.component) : marker.token;
  if (!has_decimal_digit(token))
    return padded_to_width(*write_integer(last_digits(marker.most), token, ordinal), marker);
  std::optional<DigitPattern> pattern = read_digit_pattern(characters_of(token));
  if (!pattern) return std::nullopt;
  const bool cut_by_pattern = marker.most == kAnyWidth && !marker.has_width && pattern->places > 1;
  const std::string digits = last_digits(cut_by_pattern ? pattern->places : marker.most);
  pattern->required = std::max(pattern->required, marker.least);
  return pattern->write(digits) + std::string(ordinal ? ordinal_suffix(digits) : "");
}

// A fraction is cut, not rounded. Its pattern is that of a whole number, read from the right.
std::optional<std::string> write_fraction(chrono::microseconds fraction, const DateMarker& marker) {
  std::u32string token = characters_of(has_decimal_digit(marker.token) ? marker.token : "1");
  std::ranges::reverse(token);
  std::optional<DigitPattern> pattern = read_digit_pattern(token);
  if (!pattern) return std::nullopt;
  pattern->required = std::max(pattern->required, marker.least);
  const bool cut_by_pattern = !marker.has_width && pattern->places > 1;
  std::string digits =
      zero_padded(fraction.count(), 6)
          .substr(0, cut_by_pattern ? pattern->places : std::max(marker.most, pattern->places));
  digits.erase(digits.find_last_not_of('0') + 1);
  std::ranges::reverse(digits);
  std::u32string written = pattern->apply(digits, false);
  std::ranges::reverse(written);
  return utf8_of(written);
}

std::optional<std::string> write_zone(Zone zone, const DateMarker& marker) {
  const bool military = marker.token == "Z";
  if (!zone) return military ? "J" : "";
  const int hours = std::abs(*zone) / 60;
  const int minutes = std::abs(*zone) % 60;
  if (military && minutes == 0 && hours <= 12)
    return std::string(1, (*zone < 0 ? "ZNOPQRSTUVWXY" : "ZABCDEFGHIKLM")[hours]);
  if (marker.modifier == 't' && *zone == 0) return "Z";
  std::optional<DigitPattern> pattern =
      read_digit_pattern(characters_of(has_decimal_digit(marker.token) ? marker.token : "01:01"));
  if (!pattern) return std::nullopt;
  const std::string sign = std::string(marker.component == 'z' ? "GMT" : "") + (*zone < 0 ? "-" : "+");
  if (pattern->places <= 2 && pattern->separators.empty()) {
    if (minutes == 0) return sign + pattern->write(std::to_string(hours));
    pattern->separators.emplace(2, ':');
    pattern->required += 2;
  }
  return sign + utf8_of(pattern->apply(std::to_string(hours * 100 + minutes), false));
}

std::optional<std::string> write_marker(const Atom& moment, const DateMarker& marker) {
  const auto is_among = [&](std::string_view components) {
    return components.find(marker.component) != std::string_view::npos;
  };
  if (moment.type == AtomType::date && is_among("HhPmsf")) return std::nullopt;
  if (is_among("Zz")) return write_zone(moment.zone, marker);
  const CalendarFields fields(local_time_of(moment));
  if (is_among("f")) return write_fraction(fields.clock.subseconds(), marker);
  if (is_among("PCE") || (is_among("MF") && asks_for_name(marker)))
    return write_name(component_name(marker.component, fields), marker);
  return write_component(component_number(marker.component, fields), marker);
}

// The standard has the result say so when the language or the calendar is not the one asked for.
std::string fallback_remarks(const Call& call) {
  const std::string& language = call.text_or_empty(2);
  const std::string& calendar = call.text_or_empty(3);
  std::string remarks;
  if (!calendar.empty() && calendar != "AD" && calendar != "ISO") remarks += "[Calendar: AD]";
  if (!language.empty() && !runtime::language_matches(language, "en")) remarks += "[Language: en]";
  return remarks;
}

Value write_moment(const Call& call, AtomType type) {
  const AtomPtr moment = call.temporal(0, type);
  if (!moment) return no_value();
  std::string written = fallback_remarks(call);
  for (std::string_view rest = call.text(1); !rest.empty();) {
    const bool is_doubled = rest.starts_with("[[") || rest.starts_with("]]");
    if (is_doubled || (rest[0] != '[' && rest[0] != ']')) {
      written += rest[0];
      rest.remove_prefix(is_doubled ? 2 : 1);
      continue;
    }
    const std::size_t end = rest.find(']');
    if (end == 0 || end == std::string_view::npos)
      call.rules.fail("the picture '" + excerpt(call.text(1)) + "' has a lone bracket; write it twice");
    const std::optional<DateMarker> marker = read_marker(std::string(rest.substr(1, end - 1)));
    const std::optional<std::string> part = marker ? write_marker(*moment, *marker) : std::nullopt;
    if (!part) call.rules.fail(call.name() + " cannot write " + excerpt(rest.substr(0, end + 1)));
    written += *part;
    rest.remove_prefix(end + 1);
  }
  return written;
}

}  // namespace

Value format_date(const Call& call) { return write_moment(call, AtomType::date); }
Value format_date_time(const Call& call) { return write_moment(call, AtomType::date_time); }

}  // namespace xsift::runtime::functions
