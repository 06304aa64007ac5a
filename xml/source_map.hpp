// Where the parts of the current message lie in the input's own bytes, for handlers that give the input back.
//
//   <a k="1" />      begin 0, name_end 2, attributes_end 8, close 9, end 11
//
// A shift sequence counts with the characters that it encloses, so a range can be cut out in any encoding.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "xml/cursor.hpp"

namespace xsift::xml {

struct TagPlaces {
  std::uint64_t begin = 0;
  std::uint64_t name_end = 0;
  std::uint64_t attributes_end = 0;  // of a start tag, before any white space
  std::uint64_t close = 0;           // of a start tag: its '/' or '>'
  std::uint64_t end = 0;
  bool is_empty = false;  // <a/>
};

struct AttributePlaces {
  std::uint64_t gap = 0;  // the white space before it
  std::uint64_t name = 0;
  std::uint64_t name_end = 0;
  std::uint64_t value = 0;  // inside the quotes
  std::uint64_t value_end = 0;
  char quote = '"';
};

class SourceMap {
 public:
  explicit SourceMap(Cursor& cursor) : state_(cursor.state_) {}

  // The message then has no place of its own, and none may be asked for.
  [[nodiscard]] bool is_in_entity() const { return state_.in_entity; }
  // In an entity: whether it has had a tag, a comment or an instruction so far.
  [[nodiscard]] bool follows_entity_markup() const { return state_.entity_had_markup; }

  // In start_element.
  TagPlaces start_tag();
  // Nothing for a default from the DTD.
  std::optional<AttributePlaces> attribute(const Attribute& given);
  [[nodiscard]] bool is_written(const Attribute& given) const {
    return state_.attributes.source_of(given) != state_.message;
  }
  // The namespace declarations that the tag has only as defaults from the DTD, as text for a tag.
  std::string default_declarations(std::uint32_t depth);
  // In end_element, unless the element is an empty tag.
  TagPlaces end_tag();
  // In start_element or end_element: where the tag ends. It is quicker than the above.
  std::uint64_t tag_end(bool is_start);
  // In start_text. The text ends at Cursor::offset() in end_text.
  std::uint64_t text_begin();
  // In comment or instruction, which begins at Cursor::offset().
  std::uint64_t markup_end() { return state_.offset_after_delimiter(state_.at); }

  // Between blocks, and after a fault: no later message begins before this offset.
  [[nodiscard]] std::uint64_t settled() const { return state_.settled; }
  // Of the current message. Between blocks it is that of the latest.
  [[nodiscard]] const Encoding& encoding() const { return state_.input.encoding(); }
  // How many XML declarations and DOCTYPEs there have been.
  [[nodiscard]] std::uint64_t prologs() const { return state_.prologs; }

 private:
  State& state_;
};

}  // namespace xsift::xml
