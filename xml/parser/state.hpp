// Where the tokenizer stands, and the steps that turn a checked token into messages. The walk (ordinary tags,
// with vectors) and the parser (everything, carefully) both work on this; a handler sees it through the
// Cursor.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xml/dtd/doctype.hpp"
#include "xml/events/handler.hpp"
#include "xml/events/options.hpp"
#include "xml/lexical/attributes.hpp"
#include "xml/lexical/name_table.hpp"
#include "xml/lexical/namespaces.hpp"
#include "xml/text/window.hpp"

namespace xsift::xml {

// An open element, or the root node.
struct Frame {
  NameEntry* entry = nullptr;
  Interest children = 0;  // includes `descendants`
  Interest descendants = 0;
  bool end_wanted = false;
  bool declares = false;  // namespaces
  bool listed = false;    // in OpenNames
};

inline constexpr Interest kAnyText = kCharacters | kTextNodes | kOverheard;

// How the text node that is being read is delivered. One that nobody wants needs no state: no message is sent
// while it lasts, so no wish can change.
enum class OpenText : std::uint8_t { none, characters, node };

struct State {
  State(Handler& receiver, const TokenizerOptions& limits, const Kernels& chosen);
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() = default;

  [[nodiscard]] std::uint32_t depth() const { return static_cast<std::uint32_t>(top - frames.data()); }
  Position message_position() { return message != nullptr ? input.position(message) : departed_message; }

  // Makes sure that there is a frame above `top`. False if the limit on depth forbids it.
  bool reserve_frame();

  // Delivers character data that is wanted, and whose source starts at `source`.
  void deliver_text(std::string_view piece, const char* source) {
    if (open_text == OpenText::none) {
      message = source;
      open_text = (top->children & kTextNodes) != 0 ? OpenText::node : OpenText::characters;
      if (open_text == OpenText::node) handler.start_text(depth() + 1);
    }
    if (!stopped) handler.text(piece);
  }
  // The same for the non-empty source between two marks, whose predefined references are yet to be replaced.
  void deliver_source_text(const char* from, const char* to);
  // Ends the text node, now that the markup that starts at `markup` is whole and well-formed.
  void end_text(const char* markup) {
    message = markup;
    const bool node = open_text == OpenText::node;
    open_text = OpenText::none;
    leading_section = kNoSection;
    if (node && !stopped) handler.end_text();
  }

  // Closes the innermost element by the tag [from, to).
  void end_element(const char* from, const char* to) {
    const std::uint32_t level = depth();
    const Frame& frame = *top--;
    if (frame.declares) namespaces.leave(level);
    if (!frame.end_wanted || stopped) return;
    message = from;
    tag_end = to;
    handler.end_element(level);
  }

  // Hands over what was recorded before `to`.
  void hand_over(const char* to) {
    const char* const from = recorded;
    recorded = to;
    if (recording && from != to && !stopped) handler.markup({from, to});
  }
  // Leaves [from, to) out of the recording.
  void omit(const char* from, const char* to) {
    hand_over(from);
    recorded = to;
  }

  // Moves on to `to`, leaving the source before it out of the recording.
  void skip_to(const char* to) {
    omit(at, to);
    at = to;
  }
  // Records text that is not in the source, at `at`.
  void insert_markup(std::string_view text) {
    hand_over(at);
    if (options.patch) inserted += text;
    if (recording && !stopped) handler.markup(text);
  }

  // The offset of what follows an ASCII character. A shift sequence there counts with what follows.
  std::uint64_t offset_after_delimiter(const char* place);
  // Works out `settled`, at the end of a block or at a fault.
  void settle();

  // Whether the DTD or strict mode may have something to say about a start tag.
  [[nodiscard]] bool screens_tags() const { return options.strict || doctype.affects_tags(); }
  // Whether neither objects to this tag. Its values must be source text, and it must declare no namespace.
  bool passes_screen(NameEntry& element, std::span<const Attribute> given);

  // chunk_boundary.cpp
  [[nodiscard]] std::vector<std::string> open_tags() const;
  bool describe_rest(std::string& out) const;

  Handler& handler;
  const TokenizerOptions options;
  const Kernels& kernels;

  const char* at = nullptr;              // the text before this is dealt with
  const std::uint32_t* mark = nullptr;   // the first of the block's marks that is not before `at`
  const std::uint32_t* quote = nullptr;  // the walk has no use for the block's quotes before this one
  Frame* top = nullptr;
  std::vector<Frame> frames;  // by depth; never more than the limit on depth allows
  std::uint64_t stamp = 0;    // new for each attempt to read a tag's attributes
  OpenText open_text = OpenText::none;
  bool stopped = false;
  bool plain_top_level = false;  // the next top-level element needs nothing done for its document
  bool in_stray_text = false;    // text outside all elements is being skipped

  const char* message = nullptr;  // the current message's first byte; null once that has left the window
  Position departed_message{1, 1, 0};
  const char* tag_end = nullptr;  // in end_element
  // The latest start tag that the fast route has delivered from this block, its end, and the next mark.
  const char* walked_tag = nullptr;
  const char* after_walked_tag = nullptr;
  const char* mark_after_walked_tag = nullptr;
  bool recording = false;
  const char* recorded = nullptr;  // the first byte that was not handed over

  // For a SourceMap.
  static constexpr std::uint64_t kNoSection = UINT64_MAX;
  std::uint64_t leading_section =
      kNoSection;  // the offset of the CDATA section that starts a wanted text node
  std::uint64_t settled = 0;
  std::uint64_t prologs = 0;
  bool in_wanted_body = false;  // of a comment or an instruction
  bool in_entity = false;
  bool entity_had_markup = false;

  Window input;
  Doctype doctype{input, options};
  AttributeList attributes;
  Namespaces namespaces;
  std::string replaced_text;
  std::string inserted;  // by insert_markup(), for a patch
  NameEntry no_name;     // the entry in the root node's frame
  NameTable names;
};

}  // namespace xsift::xml
