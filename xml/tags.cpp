// The parser's start tags and end tags.
#include <span>

#include "xml/parser.hpp"

namespace xsift::xml {

bool Parser::start_tag() {
  const char* const start = state_.at;
  Reader reader = bounded_reader(start + 1);
  const std::string_view name = reader.name("a name after '<' (write a plain '<' as &lt;)");
  if (reader.starved()) return wait(Wait::end_of_tag, reader);
  NameEntry& entry = state_.names.intern(name);
  read_attributes(reader);
  const bool empty = reader.accept('/');
  reader.expect('>', "'>' after '/'");
  if (reader.starved()) return wait(Wait::end_of_tag, reader);

  open_element(entry);
  if (empty) state_.end_element(start, reader.at());
  state_.at = reader.at();
  if (state_.names.crowded()) forget_names();
  return true;
}

// Reads up to the '>' or '/' that ends the tag.
void Parser::read_attributes(Reader& reader) {
  constexpr std::size_t kMaxAttributes = 100000;
  state_.attributes.reset(0);
  declarations_.clear();
  const std::uint64_t stamp = ++state_.stamp;
  for (std::size_t count = 0;; ++count) {
    const bool spaced = reader.skip_space();
    if (reader.peek() == '>' || reader.peek() == '/') return;
    if (!spaced) reader.expected("a space, '>' or '/>' in the start tag");
    const std::string_view name = reader.name("an attribute's name, '>' or '/>'");
    if (reader.starved()) return;
    if (count == kMaxAttributes) {
      throw Fault(name.data(), "an element has more than the limit of 100,000 attributes",
                  Fault::Kind::limit);
    }
    NameEntry& entry = state_.names.intern(name);
    if (entry.stamp == stamp) throw Fault(name.data(), "the attribute '" + excerpt(name) + "' is repeated");
    entry.stamp = stamp;
    reader.equals();
    const std::string_view value = reader.value();
    if (entry.declares_namespace) {
      declarations_.push_back({&entry.name, value});
    } else {
      state_.attributes.add(entry.name, value);
    }
  }
}

void Parser::open_element(NameEntry& entry) {
  if (!state_.reserve_frame()) {
    throw Fault(state_.at,
                "elements are nested deeper than the depth limit of " +
                    std::to_string(state_.options.max_depth) + "; raise it with --max-depth",
                Fault::Kind::limit);
  }
  state_.end_text(state_.at);
  state_.after_doctype = false;
  const Frame& parent = *state_.top;
  *++state_.top = {&entry, parent.descendants, parent.descendants};
  if (!declarations_.empty()) declare_namespaces();
  if ((parent.children & entry.interest) != 0 && !state_.stopped) {
    state_.handler.start_element(entry.name, state_.depth());
  }
}

void Parser::declare_namespaces() {
  state_.top->declares = true;
  for (const auto& [name, source] : declarations_) {
    scratch_.clear();
    append_normalised(scratch_, source);
    state_.namespaces.declare(state_.depth(), name->local_start == 0 ? "" : name->local(), scratch_);
  }
  if (state_.namespaces.bytes() > state_.options.max_buffer) {
    throw too_large(state_.at, "the text of the namespace declarations in scope");
  }
}

// Only the names of the open elements are still needed.
void Parser::forget_names() {
  for (const Frame& frame : std::span(state_.frames).subspan(1, state_.depth())) frame.entry->kept = true;
  if (state_.names.sweep() > state_.options.max_buffer) {
    throw too_large(state_.at, "the text of the names of the open elements");
  }
}

bool Parser::end_tag() {
  const char* const start = state_.at;
  Reader reader = bounded_reader(start + 2);
  const std::string_view name = reader.name("a name after '</'");
  const std::string_view open = state_.top->entry->name.qualified;
  if (!reader.starved() && name != open) {
    const std::string found = "</" + excerpt(name) + ">";
    throw Fault(start, open.empty()
                           ? "the end tag " + found + " has no start tag"
                           : "mismatched end tag: expected </" + excerpt(open) + "> but found " + found);
  }
  reader.skip_space();
  reader.expect('>', "'>' to close the end tag");
  if (reader.starved()) return wait(Wait::end_of_tag, reader);

  state_.end_text(start);
  state_.end_element(start, reader.at());
  state_.at = reader.at();
  return true;
}

}  // namespace xsift::xml
