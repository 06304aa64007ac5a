// Dates, times and durations: their written forms and their parts. All are kept to the microsecond.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/values/value.hpp"

namespace xsift::runtime {

// Minutes ahead of UTC, or nothing for a value without a time zone.
using Zone = std::optional<std::int16_t>;
using LocalTime = std::chrono::local_time<std::chrono::microseconds>;

inline constexpr std::chrono::minutes kFarthestZone = std::chrono::hours(14);

// What a calendar and a clock in the value's own time zone show.
struct CalendarFields {
  explicit CalendarFields(LocalTime time)
      : day(std::chrono::floor<std::chrono::days>(time)), date(day), clock(time - day) {}

  std::chrono::local_days day;
  std::chrono::year_month_day date;
  std::chrono::hh_mm_ss<std::chrono::microseconds> clock;
};

inline bool is_moment(AtomType type) { return type == AtomType::date || type == AtomType::date_time; }

LocalTime local_time_of(const Atom& moment);

// A date, which drops the time of day, or a dateTime. Null if the year is not between -32767 and 32767.
AtomPtr make_moment(AtomType type, LocalTime time, Zone zone);
AtomPtr make_duration(std::int64_t microseconds);

// Null unless the text is such a value, within the range.
AtomPtr read_moment(AtomType type, std::string_view text);
AtomPtr read_duration(std::string_view text);

// As a canonical decimal.
std::string seconds_in(std::int64_t microseconds);
// With zeros in front, and the sign before those.
std::string zero_padded(std::int64_t number, std::size_t digits);

}  // namespace xsift::runtime
