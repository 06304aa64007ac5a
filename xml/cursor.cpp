#include "xml/cursor.hpp"

namespace xsift::xml {

void Cursor::want_everywhere(Interest interest) {
  if ((interest & ~state_.frames.front().descendants) == 0) return;
  for (Frame& frame : std::span(state_.frames).first(state_.depth() + std::size_t{1})) {
    frame.children |= interest;
    frame.descendants |= interest;
  }
}

bool Cursor::is_id(const Attribute& attribute) {
  if (attribute.name->qualified == "xml:id") return true;
  const ElementRules* const rules = state_.doctype.rules_of(*state_.top->entry);
  return rules != nullptr && rules->type_of(attribute.name->qualified).id;
}

std::uint64_t Cursor::offset() {
  return state_.message != nullptr ? state_.input.offset(state_.message) : state_.departed_message.offset;
}

std::uint64_t Cursor::offset_of(const Attribute& attribute) {
  return state_.input.offset(state_.attributes.source_of(attribute));
}

std::uint64_t Cursor::line() {
  return state_.message != nullptr ? state_.input.line(state_.message) : state_.departed_message.line;
}

std::uint64_t Cursor::line_of(const Attribute& attribute) {
  return state_.input.line(state_.attributes.source_of(attribute));
}

}  // namespace xsift::xml
