// The parser's start tags that do not stand alone. Such a tag is written anew, and from then on the new text
// is its source, for the values of its attributes as for the recording. With <!ATTLIST a d CDATA "1">:
//
//   <a x='&nbsp;&e;' y='2' y='3'>   becomes   <a x=" text of e" y='2' d="1">
#include <algorithm>

#include "xml/events/escape.hpp"
#include "xml/parser/parser.hpp"

namespace xsift::xml {

void Parser::rewrite_tag(std::string_view source, const ElementRules* rules) {
  const bool in_entity = !entities_.empty();
  const auto place_of = [&](const char* at) { return in_entity ? state_.at : at; };
  if (!in_entity) state_.doctype.reach(source.data() + source.size());
  tag_.clear();
  written_.clear();

  const char* copied = source.data();
  const char* previous_end = copied + 1 + element_->name.qualified.size();
  for (const Given& given : given_) {
    const char* const end = given.value.data() + given.value.size() + 1;
    if (given.repeated) {
      state_.input.repair(Repair::repeated_attribute, place_of(given.at));
      tag_.append(copied, previous_end);
    } else {
      tag_.append(copied, given.value.data());
      const std::size_t start = tag_.size();
      const bool tokenised = rules != nullptr && rules->type_of(given.entry->name.qualified).tokenised;
      write_value(given, tokenised);
      written_.push_back({given.entry, start, tag_.size() - start, place_of(given.at)});
      tag_ += tag_[start - 1];
    }
    copied = previous_end = end;
  }
  tag_.append(copied, previous_end);
  if (rules != nullptr) write_defaults(*rules);
  tag_.append(previous_end, source.data() + source.size());
  if (tag_.size() > state_.options.max_buffer)
    throw too_large(state_.at, "a tag with its entities and defaults");

  tag_.append(PaddedText::kPadding, '\0');
  for (const Written& written : written_) {
    const std::string_view value = std::string_view(tag_).substr(written.start, written.size);
    add_attribute(*written.entry, value);
    state_.attributes.note_origin(value.data(), written.origin);
  }
}

// The opening quote is the last byte of tag_.
void Parser::write_value(const Given& given, bool tokenised) {
  // An entity's text may hold characters that are read back only from references.
  const auto needs_reference = [](char c) { return c == '\r' || is_restricted_control(byte_of(c)); };
  const bool changes = given.irregular || (tokenised && !is_plainly_tokenised(given.value)) ||
                       (!entities_.empty() && std::ranges::any_of(given.value, needs_reference));
  if (!changes) {
    tag_ += given.value;
    return;
  }
  scratch_.clear();
  state_.doctype.expand_value(scratch_, given.value, Doctype::Context::value,
                              entities_.empty() ? nullptr : state_.at);
  if (tokenised) collapse_spaces(scratch_);
  tag_.back() = '"';
  append_escaped_attribute(tag_, scratch_);
  if (tag_.size() > state_.options.max_buffer) throw too_large(state_.at, "a tag with its entities");
}

void Parser::write_defaults(const ElementRules& rules) {
  for (const AttributeDefault& fallback : rules.defaults) {
    NameEntry& entry = state_.names.intern(fallback.name.view(), FirstUse::attribute);
    if (entry.stamp == state_.stamp) continue;
    if (written_.size() >= kMaxAttributes) throw too_many_attributes(state_.at);
    const std::size_t before = tag_.size();
    tag_.append(" ").append(entry.name.qualified).append("=\"");
    written_.push_back({&entry, tag_.size(), fallback.source.size(), state_.at});
    tag_.append(fallback.source).append("\"");
    state_.doctype.charge(tag_.size() - before, state_.at);
  }
}

}  // namespace xsift::xml
