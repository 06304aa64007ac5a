// format-number(), with the default decimal format. The rules are in section 4.7 of "XPath and XQuery
// Functions and Operators 3.1".
#include <algorithm>
#include <cmath>

#include "base/unicode.hpp"
#include "runtime/atoms/arithmetic.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/functions/numbering.hpp"
#include "runtime/values/number.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime::functions {
namespace {

constexpr std::string_view kPictureDigits = "0123456789";
constexpr std::string_view kActiveCharacters = "0123456789#.,";

// The half of a picture that is for one sign.
struct NumberPicture {
  std::string prefix;
  std::string suffix;
  DigitPattern whole;
  DigitPattern fraction;  // from the point to the right
  std::size_t exponent_digits = 0;
  int whole_digits_before_exponent = 0;
  int power = 0;  // 2 for per cent and 3 for per mille
};

// The signs for per cent and per mille. False if there is more than one.
bool read_scale(NumberPicture& picture) {
  for (const char32_t code : characters_of(picture.prefix + picture.suffix)) {
    if (code != '%' && code != U'‰') continue;
    if (picture.power != 0 || picture.exponent_digits > 0) return false;
    picture.power = code == '%' ? 2 : 3;
  }
  return true;
}

// Some digit is always shown.
void settle_sizes(NumberPicture& picture) {
  DigitPattern& whole = picture.whole;
  DigitPattern& fraction = picture.fraction;
  const bool has_exponent = picture.exponent_digits > 0;
  picture.whole_digits_before_exponent = static_cast<int>(whole.required);
  if (whole.required == 0 && fraction.places == 0) {
    if (has_exponent) fraction.required = fraction.places = 1;
    if (!has_exponent) whole.required = 1;
  }
  if (has_exponent && whole.required == 0 && whole.places > 0) whole.required = 1;
  if (whole.required == 0 && fraction.required == 0) fraction.required = 1;
}

std::optional<NumberPicture> read_number_picture(std::string_view text) {
  const std::size_t begin = text.find_first_of(kActiveCharacters);
  if (begin == std::string_view::npos) return std::nullopt;
  const std::size_t end = text.find_last_of(kActiveCharacters) + 1;
  NumberPicture picture{.prefix = std::string(text.substr(0, begin)),
                        .suffix = std::string(text.substr(end))};
  std::string_view mantissa = text.substr(begin, end - begin);
  if (const std::size_t mark = mantissa.find('e'); mark != std::string_view::npos) {
    if (mantissa.find_first_not_of(kPictureDigits, mark + 1) != std::string_view::npos) return std::nullopt;
    picture.exponent_digits = mantissa.size() - mark - 1;
    mantissa = mantissa.substr(0, mark);
  }
  if (mantissa.find_first_not_of(kActiveCharacters) != std::string_view::npos ||
      std::ranges::count(mantissa, '.') > 1) {
    return std::nullopt;
  }
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  std::u32string after_point = characters_of(mantissa.substr(std::min(point + 1, mantissa.size())));
  std::ranges::reverse(after_point);
  const std::optional<DigitPattern> whole = read_digit_pattern(characters_of(mantissa.substr(0, point)));
  const std::optional<DigitPattern> fraction = read_digit_pattern(after_point);
  if (!whole || !fraction || whole->places + fraction->places == 0 || !read_scale(picture))
    return std::nullopt;
  picture.whole = *whole;
  picture.fraction = *fraction;
  settle_sizes(picture);
  return picture;
}

// The power of ten that makes the number at least 0.1 and less than 1. The number is not zero.
int magnitude_in_digits(std::string_view number) {
  const auto point = static_cast<int>(std::min(number.find('.'), number.size()));
  const auto first = static_cast<int>(number.find_first_not_of("0."));
  return first < point ? point : point + 1 - first;
}

std::string write_magnitude(const std::string& magnitude, const NumberPicture& picture) {
  const bool has_exponent = picture.exponent_digits > 0;
  const int exponent = has_exponent && magnitude != "0"
                           ? magnitude_in_digits(magnitude) - picture.whole_digits_before_exponent
                           : 0;
  const std::string number = round_decimal(shift_decimal(magnitude, -exponent),
                                           static_cast<int>(picture.fraction.places), Rounding::half_to_even);
  const std::size_t point = std::min(number.find('.'), number.size());
  std::string written = picture.whole.write(number.starts_with('0') ? "" : number.substr(0, point));
  std::string fraction = number.substr(std::min(point + 1, number.size()));
  std::ranges::reverse(fraction);
  std::string grouped = utf8_of(picture.fraction.apply(fraction, false));
  if (!grouped.empty()) written.append(".").append(grouped.rbegin(), grouped.rend());
  if (!has_exponent) return written;
  return written + (exponent < 0 ? "e-" : "e") +
         DigitPattern{.required = picture.exponent_digits}.write(std::to_string(std::abs(exponent)));
}

}  // namespace

Value format_number_by_picture(const Call& call) {
  const std::string& text = call.text(1);
  const std::size_t split = text.find(';');
  const std::optional<NumberPicture> positive = read_number_picture(text.substr(0, split));
  std::optional<NumberPicture> negative = read_number_picture(text.substr(split + 1));
  if (!positive || !negative || split != text.rfind(';'))
    call.rules.fail("'" + excerpt(text) + "' is not a picture for format-number(), such as '#,##0.00'");
  if (split == std::string::npos) negative->prefix.insert(0, "-");

  const std::optional<Value> item = call.first(0);
  if (!item) return std::string("NaN");
  const Value number = as_number(as_written(call.expr.args[0], *item, call.rules), call.rules);
  const double nearest = to_number(number, false);
  if (std::isnan(nearest)) return std::string("NaN");
  const NumberPicture& picture = std::signbit(nearest) ? *negative : *positive;
  // A double is scaled as a double, and so may overflow.
  std::string magnitude = type_of(number) == AtomType::double_
                              ? format_number(nearest * std::pow(10.0, picture.power))
                              : shift_decimal(to_string(number), picture.power);
  if (magnitude.starts_with('-')) magnitude.erase(0, 1);
  return picture.prefix + (is_digit(magnitude[0]) ? write_magnitude(magnitude, picture) : magnitude) +
         picture.suffix;
}

}  // namespace xsift::runtime::functions
