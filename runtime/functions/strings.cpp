// The functions on strings.
#include "runtime/values/strings.hpp"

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

Value matches(const Call& call) {
  return runtime::matches(call.text(0), call.rules.pattern(call.text(1), call.text_or_empty(2)));
}

Value replace(const Call& call) {
  std::optional<std::string> replaced =
      runtime::replace(call.text(0), call.rules.pattern(call.text(1), call.text_or_empty(3)), call.text(2));
  if (!replaced)
    call.rules.fail("replace() would cut a character in two; write its pattern without \\B and \\C");
  return std::move(*replaced);
}

}  // namespace xsift::runtime::functions
