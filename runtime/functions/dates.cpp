// The functions on dates, times and durations.
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "base/unicode.hpp"
#include "runtime/atoms/calendar.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime::functions {
namespace {

namespace chrono = std::chrono;

enum class DatePart : std::uint8_t { year, month, day, hours, minutes, seconds };

double in_seconds(chrono::microseconds length) { return chrono::duration<double>(length).count(); }

Value part_of_moment(const Call& call, AtomType type, DatePart part) {
  const AtomPtr moment = call.temporal(0, type);
  if (!moment) return no_value();
  const CalendarFields fields(local_time_of(*moment));
  switch (part) {
    case DatePart::year: return static_cast<double>(static_cast<int>(fields.date.year()));
    case DatePart::month: return static_cast<double>(static_cast<unsigned>(fields.date.month()));
    case DatePart::day: return static_cast<double>(static_cast<unsigned>(fields.date.day()));
    case DatePart::hours: return static_cast<double>(fields.clock.hours().count());
    case DatePart::minutes: return static_cast<double>(fields.clock.minutes().count());
    case DatePart::seconds: break;
  }
  return in_seconds(fields.clock.seconds() + fields.clock.subseconds());
}

Value part_of_duration(const Call& call, DatePart part) {
  const AtomPtr duration = call.temporal(0, AtomType::duration);
  if (!duration) return no_value();
  const chrono::microseconds length(duration->microseconds);
  switch (part) {
    case DatePart::day: return static_cast<double>(length / chrono::days(1));
    case DatePart::hours: return static_cast<double>(length % chrono::days(1) / chrono::hours(1));
    case DatePart::minutes: return static_cast<double>(length % chrono::hours(1) / chrono::minutes(1));
    case DatePart::seconds: return in_seconds(length % chrono::minutes(1));
    default: return 0.0;
  }
}

Value zone_of_moment(const Call& call, AtomType type) {
  const AtomPtr moment = call.temporal(0, type);
  if (!moment || !moment->zone) return no_value();
  return make_duration(chrono::microseconds(chrono::minutes(*moment->zone)).count());
}

Zone wanted_zone(const Call& call) {
  if (call.args.size() < 2) return 0;
  const AtomPtr duration = call.temporal(1, AtomType::duration);
  if (!duration) return std::nullopt;
  const chrono::microseconds offset(duration->microseconds);
  if (chrono::abs(offset) > kFarthestZone || (offset % chrono::minutes(1)).count() != 0)
    call.rules.fail(duration->text + " is not a time zone, which is whole minutes and at most 14 hours");
  return static_cast<std::int16_t>(offset / chrono::minutes(1));
}

Value in_other_zone(const Call& call, AtomType type) {
  const AtomPtr moment = call.temporal(0, type);
  const Zone zone = wanted_zone(call);
  if (!moment) return no_value();
  const chrono::minutes shift(zone && moment->zone ? *zone - *moment->zone : 0);
  AtomPtr adjusted = make_moment(type, local_time_of(*moment) + shift, zone);
  if (!adjusted) call.rules.fail(describe_item(moment) + " is out of range in that time zone");
  return adjusted;
}

Value present_moment(const Call& call, AtomType type) {
  return make_moment(type,
                     LocalTime(chrono::floor<chrono::microseconds>(call.rules.now().time_since_epoch())), 0);
}

std::string with_two_digits(const std::string& number) {
  return std::string(2 - std::min<std::size_t>(number.size(), 2), '0') + number;
}

// The clock and the time zone of an IETF date in small letters, as a dateTime writes them. Empty if it is
// none.
std::string iso_clock(const std::string& written) {
  static const std::string kZoneName = "(ut|utc|gmt|[ecmp][sd]t)";
  static const RE2 kClock(R"((\d\d?)(:\d\d)(:\d\d(?:\.\d+)?)?(?: ?(?:)" + kZoneName +
                          R"(|([-+])(\d\d??):?(\d\d)?(?: ?\( ?)" + kZoneName + R"( ?\))?))?)");
  std::string hours;
  std::string minutes;
  std::string seconds;
  std::string name;
  std::string sign;
  std::string zone_hours;
  std::string zone_minutes;
  if (!RE2::FullMatch(written, kClock, &hours, &minutes, &seconds, &name, &sign, &zone_hours, &zone_minutes))
    return "";
  // Eastern Standard Time is five hours behind, and each American zone to its west one more.
  const std::size_t west = name.empty() ? std::string_view::npos : std::string_view("ecmp").find(name[0]);
  if (west != std::string_view::npos) {
    sign = "-";
    zone_hours = std::to_string(west + (name[1] == 's' ? 5 : 4));
  }
  return with_two_digits(hours) + minutes + (seconds.empty() ? ":00" : seconds) +
         (sign.empty() ? "Z" : sign + with_two_digits(zone_hours) + ":" + with_two_digits(zone_minutes));
}

AtomPtr read_ietf_date(std::string_view text) {
  static const std::string kMonths = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
  static const std::string kWeekday =
      "(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?";
  static const std::string kGap = "(?: | ?- ?)";
  static const RE2 kDayFirst(kWeekday + R"((\d\d?))" + kGap + "(" + kMonths + ")" + kGap +
                             R"((\d\d|\d{4}) (.*))");
  static const RE2 kMonthFirst(kWeekday + "(" + kMonths + ")" + kGap + R"((\d\d?) (.*) (\d\d|\d{4}))");
  const std::string written = runtime::lower_case(runtime::normalize_space(text));
  std::string year;
  std::string month;
  std::string day;
  std::string clock;
  if (!RE2::FullMatch(written, kDayFirst, &day, &month, &year, &clock) &&
      !RE2::FullMatch(written, kMonthFirst, &month, &day, &clock, &year)) {
    return nullptr;
  }
  month = std::to_string(kMonths.find(month) / std::string_view("jan|").size() + 1);
  return read_moment(AtomType::date_time, (year.size() == 2 ? "19" + year : year) + "-" +
                                              with_two_digits(month) + "-" + with_two_digits(day) + "T" +
                                              iso_clock(clock));
}

}  // namespace

Value current_date_time(const Call& call) { return present_moment(call, AtomType::date_time); }
Value current_date(const Call& call) { return present_moment(call, AtomType::date); }
Value implicit_timezone(const Call& /*call*/) { return make_duration(0); }

Value year_from_date(const Call& call) { return part_of_moment(call, AtomType::date, DatePart::year); }
Value month_from_date(const Call& call) { return part_of_moment(call, AtomType::date, DatePart::month); }
Value day_from_date(const Call& call) { return part_of_moment(call, AtomType::date, DatePart::day); }
Value timezone_from_date(const Call& call) { return zone_of_moment(call, AtomType::date); }

Value year_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::year);
}
Value month_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::month);
}
Value day_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::day);
}
Value hours_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::hours);
}
Value minutes_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::minutes);
}
Value seconds_from_date_time(const Call& call) {
  return part_of_moment(call, AtomType::date_time, DatePart::seconds);
}
Value timezone_from_date_time(const Call& call) { return zone_of_moment(call, AtomType::date_time); }

Value years_from_duration(const Call& call) { return part_of_duration(call, DatePart::year); }
Value months_from_duration(const Call& call) { return part_of_duration(call, DatePart::month); }
Value days_from_duration(const Call& call) { return part_of_duration(call, DatePart::day); }
Value hours_from_duration(const Call& call) { return part_of_duration(call, DatePart::hours); }
Value minutes_from_duration(const Call& call) { return part_of_duration(call, DatePart::minutes); }
Value seconds_from_duration(const Call& call) { return part_of_duration(call, DatePart::seconds); }

Value adjust_date_to_timezone(const Call& call) { return in_other_zone(call, AtomType::date); }
Value adjust_date_time_to_timezone(const Call& call) { return in_other_zone(call, AtomType::date_time); }

Value parse_ietf_date(const Call& call) {
  if (size_of(call.args[0]) == 0) return no_value();
  const std::string text = to_string(call.args[0]);
  AtomPtr moment = read_ietf_date(text);
  if (!moment)
    call.rules.fail("'" + excerpt(text) + "' is not a date such as 'Wed, 06 Jun 1994 07:29:35 GMT'");
  return moment;
}

}  // namespace xsift::runtime::functions
