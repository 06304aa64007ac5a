// The functions on strings.
#include "runtime/values/strings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/unicode.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/number.hpp"

namespace xsift::runtime::functions {

Value string(const Call& call) {
  if (auto* text = std::get_if<std::string>(call.args.data())) return std::move(*text);
  return to_string(call.args[0]);
}

Value concat(const Call& call) {
  std::string& text = call.text(0);
  for (std::size_t i = 1; i < call.args.size(); ++i) text += call.text(i);
  return std::move(text);
}

Value starts_with(const Call& call) { return call.text(0).starts_with(call.text(1)); }
Value ends_with(const Call& call) { return call.text(0).ends_with(call.text(1)); }
Value contains(const Call& call) { return find_text(call.text(0), call.text(1)) != std::string::npos; }

Value substring_before(const Call& call) {
  const std::size_t at = find_text(call.text(0), call.text(1));
  return at == std::string::npos ? std::string() : call.text(0).substr(0, at);
}

Value substring_after(const Call& call) {
  const std::size_t at = find_text(call.text(0), call.text(1));
  return at == std::string::npos ? std::string() : call.text(0).substr(at + call.text(1).size());
}

Value substring(const Call& call) {
  const double first = round_half_up(call.number(1));
  const double end =
      call.args.size() > 2 ? first + round_half_up(call.number(2)) : std::numeric_limits<double>::infinity();
  return runtime::substring(call.text(0), first, end);
}

Value string_length(const Call& call) { return static_cast<double>(count_characters(call.text(0))); }
Value normalize_space(const Call& call) { return runtime::normalize_space(call.text(0)); }
Value translate(const Call& call) { return runtime::translate(call.text(0), call.text(1), call.text(2)); }
Value lower_case(const Call& call) { return runtime::lower_case(call.text(0)); }
Value upper_case(const Call& call) { return runtime::upper_case(call.text(0)); }
Value language_matches(const Call& call) { return runtime::language_matches(call.text(0), call.text(1)); }

Value string_join(const Call& call) {
  const auto* items = std::get_if<SequencePtr>(call.args.data());
  if (items == nullptr) return to_string(call.args[0]);
  const std::string& separator = call.text_or_empty(1);
  // The items of a range take no memory, but their text does.
  std::optional<Charge> charge;
  if (call.budget != nullptr && (*items)->computed().any()) charge.emplace(*call.budget, call.holder);
  std::string joined;
  for (std::size_t i = 0; i < (*items)->size(); ++i) {
    const std::string_view text = (*items)->at(i);
    if (charge) charge->add(separator.size() + text.size());
    if (i > 0) joined += separator;
    joined += text;
  }
  return joined;
}

Value compare_strings(const Call& call) {
  if (size_of(call.args[0]) == 0 || size_of(call.args[1]) == 0) return no_value();
  return static_cast<double>(std::clamp(to_string(call.args[0]).compare(to_string(call.args[1])), -1, 1));
}

Value codepoint_equal(const Call& call) {
  if (size_of(call.args[0]) == 0 || size_of(call.args[1]) == 0) return no_value();
  return to_string(call.args[0]) == to_string(call.args[1]);
}

Value contains_token(const Call& call) {
  const std::string token = runtime::normalize_space(call.text(1));
  if (token.empty() || token.find(' ') != std::string::npos) return false;
  bool found = false;
  call.for_each(0, [&](const Value& item) {
    found = found || find_text(" " + runtime::normalize_space(to_string(item)) + " ", " " + token + " ") !=
                         std::string::npos;
  });
  return found;
}

Value string_to_codepoints(const Call& call) {
  auto codes = call.make_items();
  for (const char32_t code : characters_of(call.text(0))) codes->add(static_cast<double>(code));
  return codes;
}

Value codepoints_to_string(const Call& call) {
  constexpr double kLastCode = 0x10FFFF;
  std::string text;
  call.for_each(0, [&](const Value& item) {
    const double code = to_number(item, call.rules.strict());
    if (code != std::floor(code) || code < 0 || code > kLastCode ||
        !is_xml_character(static_cast<char32_t>(code)))
      call.rules.fail("'" + excerpt(to_string(item)) + "' is not the number of a character that XML allows");
    append_utf8(text, static_cast<char32_t>(code));
  });
  return text;
}

}  // namespace xsift::runtime::functions
