// The functions that take a regular expression.
#include <re2/re2.h>

#include <algorithm>
#include <vector>

#include "base/unicode.hpp"
#include "runtime/functions/call.hpp"
#include "runtime/values/strings.hpp"
#include "xml/events/escape.hpp"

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
  auto words = call.make_items();
  const std::string text = runtime::normalize_space(call.text(0));
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find(' ', begin), text.size());
    words->add(text.substr(begin, end - begin));
  }
  return words;
}

// Calls visit(text before, groups) for each match in the first argument, and returns the text after the last.
// The whole match is group 0.
template <typename Visit>
std::string_view split_at_matches(const Call& call, const RE2& pattern, int groups, const Visit& visit) {
  const auto fail_for_empty_match = [&] {
    call.rules.fail(call.name() + " cannot split at '" + excerpt(call.text(1)) +
                    "', which matches an empty string");
  };
  if (runtime::matches("", pattern)) fail_for_empty_match();
  const std::string& text = call.text(0);
  std::vector<re2::StringPiece> found(groups + 1);
  std::size_t done = 0;
  while (pattern.Match(text, done, text.size(), RE2::UNANCHORED, found.data(), groups + 1)) {
    call.rules.count_step();
    if (found[0].empty()) fail_for_empty_match();
    for (const re2::StringPiece group : found) {
      if (group.data() != nullptr &&
          (is_continuation(*group.data()) || is_continuation(*(group.data() + group.size()))))
        fail_for_cut_character(call);
    }
    const auto begin = static_cast<std::size_t>(found[0].data() - text.data());
    visit(std::string_view(text).substr(done, begin - done), found);
    done = begin + found[0].size();
  }
  return std::string_view(text).substr(done);
}

// For each group of a pattern, the groups that stand directly inside it.
using GroupNesting = std::vector<std::vector<std::size_t>>;

GroupNesting nesting_of_groups(const RE2& pattern) {
  static const RE2 kToken(
      R"((?s)(\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|\(\?P?<|\(\?|.))");
  GroupNesting inside(1);
  std::vector<std::size_t> open{0};
  re2::StringPiece rest(pattern.pattern());
  for (std::string token; RE2::Consume(&rest, kToken, &token);) {
    if (token == ")" && open.size() > 1) {
      open.pop_back();
    } else if (token == "(?") {
      open.push_back(open.back());
    } else if (token.starts_with('(')) {
      inside[open.back()].push_back(inside.size());
      open.push_back(inside.size());
      inside.emplace_back();
    }
  }
  return inside;
}

// The text of a group, with an element around each group in it. One that matched only in an earlier round of
// a repetition lies outside, and is left out.
void append_group(std::string& out, std::size_t group, const GroupNesting& nesting,
                  const std::vector<re2::StringPiece>& found) {
  std::vector<std::size_t> inner = nesting[group];
  std::erase_if(inner, [&](std::size_t one) { return found.at(one).data() == nullptr; });
  std::ranges::stable_sort(inner, {}, [&](std::size_t one) { return found[one].data(); });
  const char* done = found[group].data();
  const char* const end = done + found[group].size();
  for (const std::size_t one : inner) {
    if (found[one].data() < done || found[one].data() + found[one].size() > end) continue;
    xml::append_escaped_text(out, {done, found[one].data()});
    out += "<fn:group nr=\"" + std::to_string(one) +
           (found[one].empty() && nesting[one].empty() ? "\"/>" : "\">");
    append_group(out, one, nesting, found);
    if (!found[one].empty() || !nesting[one].empty()) out += "</fn:group>";
    done = found[one].data() + found[one].size();
  }
  xml::append_escaped_text(out, {done, end});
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
  auto tokens = call.make_items();
  const std::string_view rest = split_at_matches(
      call, pattern, 0,
      [&](std::string_view before, const auto& /*found*/) { tokens->add(std::string(before)); });
  if (!call.text(0).empty()) tokens->add(std::string(rest));
  return tokens;
}

Value analyze_string(const Call& call) {
  const std::string name = "fn:analyze-string-result";
  const std::string uri = "http://www.w3.org/2005/xpath-functions";
  const RE2& pattern = call.rules.pattern(call.text(1), call.text_or_empty(2));
  const GroupNesting nesting = nesting_of_groups(pattern);
  Charge charge(*call.budget, call.holder);
  std::string out = "<" + name + " xmlns:fn=\"" + uri + "\">";
  const auto append_non_match = [&](std::string_view text) {
    if (text.empty()) return;
    xml::append_escaped_text(out += "<fn:non-match>", text);
    out += "</fn:non-match>";
  };
  const auto append_match = [&](std::string_view before, const std::vector<re2::StringPiece>& found) {
    const std::size_t size = out.size();
    append_non_match(before);
    append_group(out += "<fn:match>", 0, nesting, found);
    out += "</fn:match>";
    charge.add(out.size() - size);
  };
  append_non_match(split_at_matches(call, pattern, pattern.NumberOfCapturingGroups(), append_match));
  out += "</" + name + ">";
  return (*call.make_node)(
      {.kind = Kind::element, .text = call.text(0), .xml = out, .name = name, .uri = uri});
}

}  // namespace xsift::runtime::functions
