#include "runtime/atoms/calendar.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <memory>

#include "base/unicode.hpp"
#include "runtime/atoms/decimal.hpp"

namespace xsift::runtime {
namespace {

namespace chrono = std::chrono;

constexpr int kFractionDigits = 6;

// Takes the fields of a date or duration from the front of a text. After a fault, `good` stays false.
struct FieldReader {
  std::string_view rest;
  bool good = true;

  bool take(char wanted) {
    const bool found = rest.starts_with(wanted);
    if (found) rest.remove_prefix(1);
    return found;
  }

  void expect(char wanted) { good = take(wanted) && good; }

  std::string_view digits() {
    const std::string_view run = rest.substr(0, std::ranges::find_if_not(rest, is_digit) - rest.begin());
    rest.remove_prefix(run.size());
    good = good && !run.empty();
    return run;
  }

  std::int64_t value_of(std::string_view run, std::int64_t most) {
    std::int64_t value = 0;
    good = good && std::from_chars(run.data(), run.data() + run.size(), value).ec == std::errc() &&
           value <= most;
    return good ? value : 0;
  }

  std::int64_t two_digits(std::int64_t most) {
    const std::string_view run = digits();
    good = good && run.size() == 2;
    return value_of(run, most);
  }

  // In microseconds. Further digits are dropped.
  std::int64_t fraction() {
    if (!take('.')) return 0;
    std::string run(digits());
    run.resize(kFractionDigits, '0');
    return value_of(run, INT64_MAX);
  }
};

chrono::year_month_day take_date(FieldReader& reader) {
  const bool negative = reader.take('-');
  const std::string_view run = reader.digits();
  if (run.size() < 4 || (run.size() > 4 && run.starts_with('0'))) reader.good = false;
  const auto year = static_cast<int>(reader.value_of(run, static_cast<int>(chrono::year::max())));
  reader.expect('-');
  const chrono::month month(reader.two_digits(12));
  reader.expect('-');
  return chrono::year(negative ? -year : year) / month / chrono::day(reader.two_digits(31));
}

chrono::microseconds take_clock(FieldReader& reader) {
  chrono::microseconds time = chrono::hours(reader.two_digits(24));
  reader.expect(':');
  time += chrono::minutes(reader.two_digits(59));
  reader.expect(':');
  time += chrono::seconds(reader.two_digits(59));
  time += chrono::microseconds(reader.fraction());
  if (time > chrono::days(1)) reader.good = false;
  return time;
}

Zone take_zone(FieldReader& reader) {
  if (reader.rest.empty()) return std::nullopt;
  if (reader.take('Z')) return 0;
  const bool behind = reader.take('-');
  if (!behind) reader.expect('+');
  chrono::minutes offset = chrono::hours(reader.two_digits(14));
  reader.expect(':');
  offset += chrono::minutes(reader.two_digits(59));
  if (offset > kFarthestZone) reader.good = false;
  return static_cast<std::int16_t>(behind ? -offset.count() : offset.count());
}

// Adds a field such as "12H" to the total, if it comes next.
bool take_component(FieldReader& reader, char letter, chrono::microseconds unit, std::int64_t& total) {
  FieldReader ahead = reader;
  const std::int64_t count = ahead.value_of(ahead.digits(), INT64_MAX / unit.count());
  const std::int64_t fraction = letter == 'S' ? ahead.fraction() : 0;
  if (!ahead.good || !ahead.take(letter)) return false;
  reader = ahead;
  reader.good = !__builtin_add_overflow(total, count * unit.count(), &total) &&
                !__builtin_add_overflow(total, fraction, &total);
  return true;
}

std::string zone_suffix(Zone zone) {
  if (!zone) return "";
  if (*zone == 0) return "Z";
  const int minutes = std::abs(*zone);
  return (*zone < 0 ? "-" : "+") + zero_padded(minutes / 60, 2) + ":" + zero_padded(minutes % 60, 2);
}

}  // namespace

std::string seconds_in(std::int64_t microseconds) {
  return shift_decimal(std::to_string(microseconds), -kFractionDigits);
}

std::string zero_padded(std::int64_t number, std::size_t digits) {
  std::string text = std::to_string(std::abs(number));
  if (text.size() < digits) text.insert(0, digits - text.size(), '0');
  return number < 0 ? "-" + text : text;
}

LocalTime local_time_of(const Atom& moment) {
  return LocalTime(chrono::microseconds(moment.microseconds) + chrono::minutes(moment.zone.value_or(0)));
}

AtomPtr make_moment(AtomType type, LocalTime time, Zone zone) {
  constexpr chrono::local_days kFirstDay(chrono::year::min() / 1 / 1);
  constexpr chrono::local_days kLastDay(chrono::year::max() / 12 / 31);
  if (time < kFirstDay || time >= kLastDay + chrono::days(1)) return nullptr;
  const CalendarFields fields(time);
  std::string text = zero_padded(static_cast<int>(fields.date.year()), 4) + "-" +
                     zero_padded(static_cast<unsigned>(fields.date.month()), 2) + "-" +
                     zero_padded(static_cast<unsigned>(fields.date.day()), 2);
  if (type == AtomType::date) {
    time = fields.day;
  } else {
    const auto& clock = fields.clock;
    text += "T" + zero_padded(clock.hours().count(), 2) + ":" + zero_padded(clock.minutes().count(), 2) +
            ":" + zero_padded(clock.seconds().count(), 2) + seconds_in(clock.subseconds().count()).substr(1);
  }
  const chrono::microseconds instant = time.time_since_epoch() - chrono::minutes(zone.value_or(0));
  return std::make_shared<const Atom>(
      Atom{.type = type, .text = text + zone_suffix(zone), .microseconds = instant.count(), .zone = zone});
}

AtomPtr make_duration(std::int64_t microseconds) {
  const chrono::microseconds length(std::abs(microseconds));
  const auto field = [](std::int64_t count, char letter) {
    return count == 0 ? std::string() : std::to_string(count) + letter;
  };
  std::string clock =
      field(length / chrono::hours(1) % 24, 'H') + field(length / chrono::minutes(1) % 60, 'M');
  const std::int64_t rest = (length % chrono::minutes(1)).count();
  if (rest != 0 || microseconds == 0) clock += seconds_in(rest) + "S";
  std::string text = std::string(microseconds < 0 ? "-" : "") + "P" + field(length / chrono::days(1), 'D') +
                     (clock.empty() ? "" : "T" + clock);
  return std::make_shared<const Atom>(
      Atom{.type = AtomType::duration, .text = std::move(text), .microseconds = microseconds});
}

AtomPtr read_moment(AtomType type, std::string_view text) {
  FieldReader reader{text};
  const chrono::year_month_day date = take_date(reader);
  chrono::microseconds clock{};
  if (type == AtomType::date_time) {
    reader.expect('T');
    clock = take_clock(reader);
  }
  const Zone zone = take_zone(reader);
  if (!reader.good || !reader.rest.empty() || !date.ok()) return nullptr;
  return make_moment(type, chrono::local_days(date) + clock, zone);
}

AtomPtr read_duration(std::string_view text) {
  FieldReader reader{text};
  const bool negative = reader.take('-');
  reader.expect('P');
  std::int64_t total = 0;
  bool complete = take_component(reader, 'D', chrono::days(1), total);
  if (reader.take('T')) {
    complete = take_component(reader, 'H', chrono::hours(1), total);
    complete = take_component(reader, 'M', chrono::minutes(1), total) || complete;
    complete = take_component(reader, 'S', chrono::seconds(1), total) || complete;
  }
  if (!complete || !reader.good || !reader.rest.empty()) return nullptr;
  return make_duration(negative ? -total : total);
}

}  // namespace xsift::runtime
