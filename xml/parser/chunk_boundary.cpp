// Supports reading an input in chunks: compares two tokenizers at a cut, and lets the second carry on as if
// it had read all that the first did.
#include <algorithm>

#include "xml/events/escape.hpp"
#include "xml/parser/state.hpp"

namespace xsift::xml {

// The line of `from` goes on at `to`; later lines only get new numbers.
Position moved(Position place, const Position& from, const Position& to) {
  if (place.line == from.line) place.column += to.column - from.column;
  place.line += to.line - from.line;
  place.offset += to.offset - from.offset;
  return place;
}

// In other encodings a byte may mean something else after the bytes before it.
bool Window::describe_rest(std::string& out) const {
  const Encoding& encoding = decoder_.encoding;
  if (!decoder_.extends_ascii() || (encoding.charset && !encoding.charset->single_byte())) return false;
  out += encoding.name();
  return started_ && begin_ == end_ && unread_ == 0 && fault_.text.empty() && !next_encoding_ &&
         padding_ == 0 && !decoder_.after_carriage_return && end_[-1] == '>';
}

void Window::move(const Position& from, const Position& to) {
  begin_position_ = moved(begin_position_, from, to);
  known_position_ = moved(known_position_, from, to);
  measured_offset_ += to.offset - from.offset;
  received_ += to.offset - from.offset;
}

void Window::inherit(const Window& earlier) {
  head_ = earlier.head_;
  repairs_ = earlier.repairs_;
}

bool Doctype::may_follow(const Doctype& earlier, std::uint64_t offset) const {
  return earlier.expanded_ + expanded_ <= std::max(earlier.allowance_, kExpansionFactor * offset);
}

void Doctype::inherit(const Doctype& earlier) {
  expanded_ += earlier.expanded_;
  skipped_ = earlier.skipped_;
}

std::string Namespaces::declared_at(std::uint32_t depth) const {
  std::string text;
  for (auto one = std::ranges::lower_bound(stack_, depth, {}, &Declaration::depth);
       one != stack_.end() && one->depth == depth; ++one) {
    append_declaration(text, one->prefix, one->uri);
  }
  return text;
}

std::vector<std::string> State::open_tags() const {
  std::vector<std::string> tags;
  for (std::uint32_t level = 1; level <= depth(); ++level)
    tags.push_back("<" + std::string(frames[level].entry->name.qualified) + namespaces.declared_at(level) +
                   ">");
  return tags;
}

bool State::describe_rest(std::string& out) const {
  // Between records that have no root, no document's own declarations may be in force.
  if ((depth() == 0 && !plain_top_level) || stopped || recording || open_text != OpenText::none ||
      !input.describe_rest(out))
    return false;
  out += ' ' + std::to_string(doctype.epoch());
  if (doctype.allows_controls()) out += " 1.1";
  for (const std::string& tag : open_tags()) out += tag;
  return handler.describe_rest(out);
}

}  // namespace xsift::xml
