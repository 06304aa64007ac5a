// The functions that take a regular expression.
#include <re2/re2.h>

#include "base/unicode.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime::functions {
namespace {

[[noreturn]] void fail_for_cut_character(const Call& call) {
  call.rules.fail(call.name() + " would cut a character in two; write its pattern without \\B and \\C");
}

// The replacement that stands for this very text, as the flag q asks.
std::string literal_replacement(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    if (character == '$' || character == '\\') escaped += '\\';
    escaped += character;
  }
  return escaped;
}

Value words_of(const Call& call) {
  const auto words = call.make_items();
  const std::string text = runtime::normalize_space(call.text(0));
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find(' ', begin), text.size());
    words->add(text.substr(begin, end - begin));
  }
  return words;
}

}  // namespace

Value matches(const Call& call) {
  return runtime::matches(call.text(0), call.rules.pattern(call.text(1), call.text_or_empty(2)));
}

Value replace(const Call& call) {
  const std::string& flags = call.text_or_empty(3);
  if (flags.find('q') != std::string::npos) call.text(2) = literal_replacement(call.text(2));
  std::optional<std::string> replaced =
      runtime::replace(call.text(0), call.rules.pattern(call.text(1), flags), call.text(2));
  if (!replaced) fail_for_cut_character(call);
  return std::move(*replaced);
}

Value tokenize(const Call& call) {
  if (call.args.size() == 1) return words_of(call);
  const RE2& pattern = call.rules.pattern(call.text(1), call.text_or_empty(2));
  const auto fail_for_empty_match = [&] {
    call.rules.fail("tokenize() cannot split at '" + excerpt(call.text(1)) +
                    "', which matches an empty string");
  };
  if (runtime::matches("", pattern)) fail_for_empty_match();
  const std::string& text = call.text(0);
  if (text.empty()) return no_value();
  const auto tokens = call.make_items();
  std::size_t done = 0;
  for (re2::StringPiece match; pattern.Match(text, done, text.size(), RE2::UNANCHORED, &match, 1);) {
    call.rules.count_step();
    if (match.empty()) fail_for_empty_match();
    const auto begin = static_cast<std::size_t>(match.data() - text.data());
    if (is_continuation(text[begin]) || is_continuation(text[begin + match.size()]))
      fail_for_cut_character(call);
    tokens->add(text.substr(done, begin - done));
    done = begin + match.size();
  }
  tokens->add(text.substr(done));
  return tokens;
}

}  // namespace xsift::runtime::functions
