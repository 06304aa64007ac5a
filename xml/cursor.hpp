// The handler's view of the tokenizer: what it wants to hear of, and the details of the current message.
// Details are worked out only when they are asked for.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/events/handler.hpp"
#include "xml/parser/state.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

class Cursor {
 public:
  explicit Cursor(State& state) : state_(state) {}

  // Wishes only add up, and lapse when their node ends. `depth` is that of an open node: 0 is the root node,
  // and in end_element(d) the element at d is no longer open.

  // Asks for that node's children from here on.
  void want_children(std::uint32_t depth, Interest interest) { state_.frames[depth].children |= interest; }
  // Asks for everything below the element just started, or below the root node in start_input.
  void want_descendants(Interest interest) {
    state_.top->children |= interest;
    state_.top->descendants |= interest;
  }
  // Asks for everything from here to the end of the input. New bits cost a step for each open element.
  void want_everywhere(Interest interest);
  // Asks for end_element for that open element, whether or not its start was delivered.
  void want_end(std::uint32_t depth) { state_.frames[depth].end_wanted = true; }
  // What is wanted of the children of the node that is open at this depth. Nothing if there is no such node.
  [[nodiscard]] Interest wanted_children(std::uint32_t depth) const {
    const Frame* const frame = state_.frames.data() + depth;
    return frame <= state_.top ? frame->children : 0;
  }

  // In start_element: the attributes in source order, without the xmlns declarations.
  std::span<const Attribute> attributes() { return state_.attributes.normalised(); }
  // The same for a handler that reads few of the values, each of which it must get through value_of().
  [[nodiscard]] std::span<const Attribute> attribute_names() const { return state_.attributes.as_given(); }
  std::string_view value_of(const Attribute& attribute) { return state_.attributes.value_of(attribute); }

  // In start_element: the element's whole text, in the input block, if it is already known to have nothing
  // but characters that stand for themselves, and a good end tag. The messages about it come as they would
  // have.
  [[nodiscard]] std::optional<std::string_view> leaf_text() const {
    const std::optional<std::string_view> source = leaf_source();
    return source && !has_reference(*source) ? source : std::nullopt;
  }
  // The same, but it may also have the five predefined references, which are not replaced.
  [[nodiscard]] std::optional<std::string_view> leaf_source() const {
    if (state_.walked_tag != state_.message) return std::nullopt;
    const char* const text = state_.after_walked_tag;
    if (text[-2] == '/') return "";
    const char* const end = state_.mark_after_walked_tag;
    // The walk takes only names that fit a key with their '>', and the window's padding covers a key.
    const NameEntry& entry = *state_.top->entry;
    if (std::memcmp(end, "</", 2) != 0 || !starts_with_key(end + 2, entry)) return std::nullopt;
    return std::string_view(text, end);
  }
  // For a leaf_source().
  [[nodiscard]] bool has_reference(std::string_view source) const {
    return state_.input.index().has_references && source.find('&') != std::string_view::npos;
  }

  // In start_element, and in text(): whether the message would have come without kOverheard.
  [[nodiscard]] bool is_element_wanted() const {
    return (state_.top[-1].children & state_.top->entry->interest & ~kOverheard) != 0;
  }
  [[nodiscard]] bool is_text_wanted() const { return (state_.top->children & kAnyText & ~kOverheard) != 0; }
  // In text(): the depth of the element that the text is in.
  [[nodiscard]] std::uint32_t depth() const { return state_.depth(); }

  // Whether one of attributes() is xml:id, or is declared to be an ID.
  bool is_id(const Attribute& attribute);
  // In start_element: an ATTLIST for each attribute that the document's DTD declares to be an ID.
  [[nodiscard]] std::string id_declarations() const { return state_.doctype.id_declarations(); }
  // Whether the document declares XML 1.1, so that its recording may refer to control characters.
  [[nodiscard]] bool allows_controls() const { return state_.doctype.allows_controls(); }

  // The offset in the input of the current message's first byte: a '<', or a text node's first character.
  // For end_text it is that of the markup that ends the text. Whatever comes from an entity has the offset
  // of the reference, and a default attribute that of its tag.
  std::uint64_t offset();
  // The offset of the name of one of attributes().
  std::uint64_t offset_of(const Attribute& attribute);
  // The lines at those offsets, from 1. A run that wants them says so, and only then do nodes keep theirs.
  void count_lines() { counts_lines_ = true; }
  [[nodiscard]] bool counts_lines() const { return counts_lines_; }
  std::uint64_t line();
  std::uint64_t line_of(const Attribute& attribute);
  // The place of the current message, for errors. It is slower than offset().
  Position position() { return state_.message_position(); }

  // The namespace of a prefix at the current element, in constant time: "" if unbound. "xml" is always bound.
  std::string_view uri_of(std::string_view prefix) { return state_.namespaces.uri_of(prefix); }
  // The bindings in scope, each prefix once, outermost first, without "xml" and without xmlns="".
  std::vector<Binding> bindings() { return state_.namespaces.bindings(); }
  // In start_element: the declarations that the tag makes itself, but for one of "xml".
  std::vector<Binding> own_declarations(std::uint32_t depth) {
    return state_.top->declares ? state_.namespaces.own(depth) : std::vector<Binding>();
  }
  // ` xmlns="…" xmlns:p="…"`: the declarations in scope that the current start tag does not make itself,
  // escaped; null if there are none. A million records under one root share one string.
  const std::shared_ptr<const std::string>& inherited_declarations() {
    return state_.namespaces.inherited(state_.depth());
  }

  // Recording hands the source text (UTF-8, line ends normalised, otherwise byte for byte) to
  // Handler::markup() in large pieces: at the calls below, and at the end of each block or feed() up to the
  // last whole tag or reference, or piece of text, comment or instruction. The XML declaration, the DOCTYPE
  // and white space outside all elements are never part of it. It stands alone: entities are expanded,
  // defaults added and repairs applied, so it reads back the same with no DTD (but see allows_controls()).

  // In start_element or start_input: hands over all that precedes this tag if recording is on, then turns it
  // on, starting at this tag's '<'.
  void record() {
    state_.omit(state_.message, state_.message);
    state_.recording = true;
  }
  // In end_element or end_input: hands over everything through this end tag (for <a/>, through that tag).
  void flush() { state_.hand_over(state_.tag_end); }
  // In any message. What was not handed over is dropped.
  void stop_recording() { state_.recording = false; }

  // No further message is sent and no later error is reported: feed() returns at once.
  void stop() { state_.stopped = true; }

 private:
  friend class SourceMap;

  // Whether the name and a '>' stand here. Most names take one compare of words.
  static bool starts_with_key(const char* at, const NameEntry& entry) {
    if (std::endian::native != std::endian::little || entry.size >= 8)
      return std::memcmp(at, entry.key.data(), entry.size + 1) == 0;
    std::uint64_t found = 0;
    std::uint64_t key = 0;
    std::memcpy(&found, at, sizeof found);
    std::memcpy(&key, entry.key.data(), sizeof key);
    return (found ^ key) << (8 * (7 - entry.size)) == 0;
  }

  State& state_;
  bool counts_lines_ = false;
};

}  // namespace xsift::xml
