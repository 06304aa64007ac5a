#include "xml/source_map.hpp"

#include <cstring>
#include <set>
#include <string_view>

#include "base/unicode.hpp"
#include "xml/events/escape.hpp"

namespace xsift::xml {
namespace {

// The tags that these read are whole and well-formed.

const char* end_of_name(const char* at) {
  while (!is_space(*at) && *at != '>' && *at != '/' && *at != '=') ++at;
  return at;
}

const char* before_spaces(const char* at) {
  while (is_space(at[-1])) --at;
  return at;
}

const char* closing_bracket(const char* at) {
  for (; *at != '>'; ++at) {
    if (*at == '"' || *at == '\'') at = std::strchr(at + 1, *at);
  }
  return at;
}

}  // namespace

TagPlaces SourceMap::start_tag() {
  const char* const name_end = end_of_name(state_.message + 1);
  const char* const last =
      state_.walked_tag == state_.message ? state_.after_walked_tag - 1 : closing_bracket(name_end);
  const char* const close = last[-1] == '/' ? last - 1 : last;
  Window& input = state_.input;
  return {.begin = input.offset(state_.message),
          .name_end = input.offset(name_end),
          .attributes_end = input.offset(before_spaces(close)),
          .close = input.offset(close),
          .end = input.offset(last) + encoding().unit(),
          .is_empty = close != last};
}

std::optional<AttributePlaces> SourceMap::attribute(const Attribute& given) {
  if (!is_written(given)) return std::nullopt;
  const char* const name = state_.attributes.source_of(given);
  const char* const name_end = end_of_name(name);
  const char* const quote = std::strpbrk(name_end, "\"'");
  Window& input = state_.input;
  return AttributePlaces{.gap = input.offset(before_spaces(name)),
                         .name = state_.offset_after_delimiter(name),
                         .name_end = input.offset(name_end),
                         .value = input.offset(quote) + encoding().unit(),
                         .value_end = input.offset(std::strchr(quote + 1, *quote)),
                         .quote = *quote};
}

std::string SourceMap::default_declarations(std::uint32_t depth) {
  if (!state_.top->declares || !state_.doctype.affects_tags()) return {};
  std::set<std::string_view> written;
  for (const char* at = end_of_name(state_.message + 1);;) {
    while (is_space(*at)) ++at;
    if (*at == '>' || *at == '/') break;
    written.emplace(at, end_of_name(at));
    const char* const quote = std::strpbrk(at, "\"'");
    at = std::strchr(quote + 1, *quote) + 1;
  }
  std::string text;
  for (const Binding& binding : state_.namespaces.own(depth)) {
    if (!written.contains(binding.prefix.empty() ? "xmlns" : "xmlns:" + std::string(binding.prefix)))
      append_declaration(text, binding.prefix, binding.uri);
  }
  return text;
}

TagPlaces SourceMap::end_tag() {
  return {.begin = state_.input.offset(state_.message),
          .name_end = state_.input.offset(end_of_name(state_.message + 2)),
          .end = tag_end(false)};
}

std::uint64_t SourceMap::tag_end(bool is_start) {
  const char* const last = !is_start                             ? state_.tag_end - 1
                           : state_.walked_tag == state_.message ? state_.after_walked_tag - 1
                                                                 : closing_bracket(state_.message);
  return state_.input.offset(last) + encoding().unit();
}

std::uint64_t SourceMap::text_begin() {
  return state_.leading_section != State::kNoSection ? state_.leading_section
                                                     : state_.offset_after_delimiter(state_.message);
}

}  // namespace xsift::xml
