#include "xml/parser/state.hpp"

#include <algorithm>

#include "xml/lexical/lexer.hpp"
#include "xml/lexical/namespace_rules.hpp"

namespace xsift::xml {

State::State(Handler& receiver, const TokenizerOptions& limits, const Kernels& chosen)
    : handler(receiver),
      options(limits),
      kernels(chosen),
      input(chosen, options, options.strict),
      names(receiver) {
  frames.resize(std::min<std::size_t>(options.max_depth, 31) + 1);
  top = frames.data();
  top->entry = &no_name;
}

bool State::reserve_frame() {
  if (top != &frames.back()) return true;
  const std::uint32_t level = depth();
  if (level == options.max_depth) return false;
  frames.resize(std::min<std::size_t>(options.max_depth, 2 * frames.size()) + 1);
  top = &frames[level];
  return true;
}

std::uint64_t State::offset_after_delimiter(const char* place) {
  const std::shared_ptr<Charset>& charset = input.encoding().charset;
  if (!charset || !charset->is_stateful()) return input.offset(place);
  if (place == input.begin()) return settled;
  // A line end may stand for two bytes.
  const bool is_sure = byte_of(place[-1]) < 0x80 && (place[-1] != '\n' || byte_of(*place) >= 0x80);
  return is_sure ? input.offset(place - 1) + 1 : input.offset(place);
}

void State::settle() {
  const std::uint64_t next = in_wanted_body ? message_position().offset : offset_after_delimiter(at);
  settled = open_text == OpenText::none ? std::min(next, leading_section) : next;
}

bool State::passes_screen(NameEntry& element, std::span<const Attribute> given) {
  if (options.strict && !has_plainly_good_prefixes(namespaces, element.name, given)) return false;
  const ElementRules* const rules = doctype.rules_of(element);
  if (rules == nullptr) return true;
  const auto is_given = [given](const AttributeDefault& fallback) {
    return std::any_of(given.begin(), given.end(),
                       [&](const Attribute& one) { return one.name->qualified == fallback.name.view(); });
  };
  const auto is_normal = [rules](const Attribute& one) {
    return is_plainly_tokenised(one.value) || !rules->type_of(one.name->qualified).tokenised;
  };
  return std::all_of(rules->defaults.begin(), rules->defaults.end(), is_given) &&
         (!rules->tokenises || std::all_of(given.begin(), given.end(), is_normal));
}

void State::deliver_source_text(const char* from, const char* to) {
  std::string_view rest(from, to);
  std::size_t next = input.index().has_references ? rest.find('&') : std::string_view::npos;
  if (next == std::string_view::npos) {
    deliver_text(rest, from);
    return;
  }
  if (replaced_text.size() < rest.size()) replaced_text.resize(rest.size());
  char* out = replaced_text.data();
  for (; next != std::string_view::npos; next = rest.find('&')) {
    out += rest.copy(out, next);
    const PredefinedReference& reference = *predefined_reference(rest.substr(next));
    *out++ = reference.character;
    rest.remove_prefix(next + reference.source.size());
  }
  out += rest.copy(out, rest.size());
  deliver_text({replaced_text.data(), out}, from);
}

}  // namespace xsift::xml
