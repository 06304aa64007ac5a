// Numbers as XPath reads and writes them. Both directions are exact.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xsift::runtime {

// Reads a number from text that comes in pieces, in bounded memory however long the text is.
class NumberScanner {
 public:
  // Unless `strict`, a plus sign and an exponent are allowed.
  void reset(bool strict);
  void feed(std::string_view piece);
  // Whether no further text can make it a number.
  [[nodiscard]] bool failed() const { return state_ == State::failed; }
  // NaN if the text so far is not a number.
  [[nodiscard]] double value() const;

 private:
  enum class State : std::uint8_t {
    before,
    sign,
    whole,
    bare_point,
    fraction,
    exponent_mark,
    exponent_sign,
    exponent,
    after,
    failed,
  };

  State after_digit(char digit);
  State after_other(char character);

  std::string digits_;      // the significant ones
  std::int64_t scale_ = 0;  // the value is digits_ times ten to the power of this plus the exponent
  std::int64_t exponent_ = 0;
  State state_ = State::before;
  bool negative_ = false;
  bool negative_exponent_ = false;
  bool strict_ = false;
};

double parse_number(std::string_view text, bool strict);

// The fewest digits that read back as the same number, and never an exponent.
std::string format_number(double number);

// Halves go up, and a negative number that comes to zero keeps its sign.
double round_half_up(double number);

}  // namespace xsift::runtime
