// The parser's start tags and end tags.
#include <algorithm>
#include <span>
#include <utility>

#include "base/wording.hpp"
#include "xml/lexical/namespace_rules.hpp"
#include "xml/parser/parser.hpp"

namespace xsift::xml {

bool Parser::start_tag() {
  const char* const start = state_.at;
  Lexer reader = bounded_reader(start + 1);
  read_start_tag(reader);
  if (reader.starved()) return wait(Wait::end_of_tag, reader);
  accepted_ = true;
  if (state_.depth() == 0) begin_top_level_element();
  open_element({start, reader.at()});
  return true;
}

// Reads from after the '<'. It changes nothing but element_ and given_.
void Parser::read_start_tag(Lexer& reader) {
  const std::string_view name = reader.name("a name after '<' (write a plain '<' as &lt;)");
  if (reader.starved()) {
    reader.expected("'>' to close the start tag");
    return;
  }
  element_ = &state_.names.intern(name, FirstUse::element);
  read_attributes(reader);
  reader.accept('/');
  reader.expect('>', "'>' after '/'");
}

Fault Parser::too_many_attributes(const char* at) {
  return {at, "an element has more than the limit of 100,000 attributes", Fault::Kind::limit};
}

// Reads up to the '>' or '/' that ends the tag.
void Parser::read_attributes(Lexer& reader) {
  given_.clear();
  const std::uint64_t stamp = ++state_.stamp;
  while (true) {
    const bool spaced = reader.skip_space();
    if (reader.peek() == '>' || reader.peek() == '/') return;
    if (!spaced) reader.expected("a space, '>' or '/>' in the start tag");
    const std::string_view name = reader.name("an attribute's name, '>' or '/>'");
    if (reader.starved()) return;
    if (given_.size() == kMaxAttributes) throw too_many_attributes(name.data());
    NameEntry& entry = state_.names.intern(name, FirstUse::attribute);
    const bool repeated = std::exchange(entry.stamp, stamp) == stamp;
    if (repeated && !mends(Repair::repeated_attribute)) {
      throw Fault(name.data(), "the attribute '" + excerpt(name) + "' is repeated; " + remedy::recover() +
                                   " keeps the first");
    }
    reader.equals();
    const std::string_view value = reader.value();
    given_.push_back({&entry, name.data(), value, reader.irregular(), repeated});
  }
}

void Parser::begin_top_level_element() {
  if (std::exchange(stage_, Stage::element) == Stage::element) {
    if (state_.options.strict) {
      throw Fault(state_.at, "a second top-level element; leave out " + remedy::strict() +
                                 " to read records or documents in a row");
    }
    state_.doctype.begin_document(false);
  }
  state_.doctype.begin_element(state_.at);
  state_.plain_top_level = !state_.options.strict && !state_.doctype.lapses();
}

// Turns given_ into the tag's attributes and declarations. True if the tag had to be written anew for that.
bool Parser::settle_attributes(std::string_view source) {
  state_.attributes.reset(0);
  declarations_.clear();
  const ElementRules* const rules =
      state_.doctype.affects_tags() ? state_.doctype.rules_of(*element_) : nullptr;
  if (rules != nullptr || !entities_.empty() ||
      std::any_of(given_.begin(), given_.end(),
                  [](const Given& one) { return one.irregular || one.repeated; })) {
    rewrite_tag(source, rules);
    return true;
  }
  for (const Given& given : given_) add_attribute(*given.entry, given.value);
  return false;
}

void Parser::add_attribute(NameEntry& entry, std::string_view source) {
  if (entry.declares_namespace) {
    declarations_.push_back({&entry.name, source});
  } else {
    state_.attributes.add(entry.name, source);
  }
}

// Acts on the start tag that was just read, which is at state.at or in the entity that is referred to there.
void Parser::open_element(std::string_view source) {
  const std::uint64_t faults = state_.doctype.faults();
  const bool rewritten = settle_attributes(source);
  if (!state_.reserve_frame()) {
    throw Fault(state_.at,
                "elements are nested deeper than the depth limit of " +
                    std::to_string(state_.options.max_depth) + "; raise it with " + remedy::max_depth(),
                Fault::Kind::limit);
  }
  state_.end_text(state_.at);
  const Frame& parent = *state_.top;
  *++state_.top = {element_, parent.descendants, parent.descendants};
  if (!declarations_.empty()) declare_namespaces();
  if (state_.options.strict) {
    check_prefixes(state_.namespaces, element_->name, state_.attributes.as_given(), state_.at);
  }
  if ((parent.children & element_->interest) != 0 && !state_.stopped) {
    state_.handler.start_element(element_->name, state_.depth());
  }

  const char* const end = state_.at + (entities_.empty() ? source.size() : 0);
  if (rewritten) {
    state_.attributes.forget_origins();
    const std::string_view tag(tag_.data(), tag_.size() - PaddedText::kPadding);
    state_.insert_markup(tag);
    if (entities_.empty()) {
      if (state_.doctype.needs_patch(faults)) state_.input.patch(state_.at, end, tag);
      state_.inserted.clear();
    }
    state_.omit(state_.at, end);
  }
  if (source.ends_with("/>")) state_.end_element(state_.at, end);
  state_.at = end;
  if (state_.names.crowded()) forget_names();
}

void Parser::declare_namespaces() {
  state_.top->declares = true;
  for (const auto& [name, source] : declarations_) {
    scratch_.clear();
    append_normalised(scratch_, source);
    if (state_.options.strict) check_binding(*name, scratch_, state_.at);
    state_.namespaces.declare(state_.depth(), name->local_start == 0 ? "" : name->local(), scratch_);
  }
  if (state_.namespaces.bytes() > state_.options.max_buffer) {
    throw too_large(state_.at, "the text of the namespace declarations in scope");
  }
}

// Only the names of the open elements are still needed.
void Parser::forget_names() {
  for (const Frame& frame : std::span(state_.frames).subspan(1, state_.depth())) frame.entry->kept = true;
  state_.no_name.first_child = &state_.no_name;
  if (state_.names.sweep() > state_.options.max_buffer) {
    throw too_large(state_.at, "the text of the names of the open elements");
  }
}

bool Parser::end_tag() {
  const char* const start = state_.at;
  Lexer reader = bounded_reader(start + 2);
  const std::string_view name = read_end_tag(start, reader, !mends(Repair::stray_end_tag));
  if (reader.starved()) return wait(Wait::end_of_tag, reader);
  if (name != state_.top->entry->name.qualified && !unmatched_end_tag(name, reader.at())) return true;

  state_.end_text(start);
  state_.end_element(start, reader.at());
  state_.at = reader.at();
  return true;
}

// Reads from after the "</".
std::string_view Parser::read_end_tag(const char* start, Lexer& reader, bool must_match) {
  const std::string_view name = reader.name("a name after '</'");
  const std::string_view open = state_.top->entry->name.qualified;
  if (must_match && !reader.starved() && name != open) {
    const std::string found = "</" + excerpt(name) + ">";
    if (!open.empty())
      throw Fault(start, "mismatched end tag: expected </" + excerpt(open) + "> but found " + found);
    throw Fault(start,
                "the end tag " + found +
                    " has no start tag; if the input begins inside a record, as the tail of a log may, use " +
                    remedy::salvage());
  }
  reader.skip_space();
  reader.expect('>', "'>' to close the end tag");
  return name;
}

}  // namespace xsift::xml
