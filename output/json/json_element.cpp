#include "output/json/json_element.hpp"

#include <algorithm>
#include <array>

#include "base/wording.hpp"
#include "output/json/json_scalar.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

// So many keys of an element are searched in turn; the rest are in a map.
constexpr std::size_t kEarlyKeys = 32;

// xmltodict strips all of Unicode's white space, not only XML's.
constexpr auto kUnicodeSpaces = std::to_array<std::string_view>(
    {"\u0085", "\u00A0", "\u1680", "\u2000", "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006",
     "\u2007", "\u2008", "\u2009", "\u200A", "\u2028", "\u2029", "\u202F", "\u205F", "\u3000"});

bool is_ascii_space(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; }
bool is_beyond_ascii(char byte) { return static_cast<unsigned char>(byte) > 0x7F; }

std::string_view without_leading_spaces(std::string_view text) {
  for (;;) {
    while (!text.empty() && is_ascii_space(text.front())) text.remove_prefix(1);
    if (text.empty() || !is_beyond_ascii(text.front())) return text;
    const auto* space = std::ranges::find_if(kUnicodeSpaces, [&](auto one) { return text.starts_with(one); });
    if (space == kUnicodeSpaces.end()) return text;
    text.remove_prefix(space->size());
  }
}

std::string_view without_trailing_spaces(std::string_view text) {
  for (;;) {
    while (!text.empty() && is_ascii_space(text.back())) text.remove_suffix(1);
    if (text.empty() || !is_beyond_ascii(text.back())) return text;
    const auto* space = std::ranges::find_if(kUnicodeSpaces, [&](auto one) { return text.ends_with(one); });
    if (space == kUnicodeSpaces.end()) return text;
    text.remove_suffix(space->size());
  }
}

}  // namespace

std::string_view JsonElement::convert(const runtime::Result& result) {
  nodes_.clear();
  late_keys_.clear();
  joined_.clear();
  bytes_ = 0;
  mixed_ = false;
  out_.clear();
  read(tokens_.of(result));
  write();
  return out_.view();
}

void JsonElement::read(std::string_view tokens) {
  tokens_size_ = tokens.size();
  for (runtime::TokenReader reader(tokens); !reader.at_end();) {
    if (reader.peek() == runtime::TokenKind::start) {
      start_element(reader);
    } else if (reader.peek() == runtime::TokenKind::text) {
      add_text(reader.next().value);
    } else {
      reader.next();
      end_element();
    }
  }
}

void JsonElement::start_element(runtime::TokenReader& reader) {
  const std::size_t index = nodes_.size();
  const std::string_view name = reader.next().name;
  const char* const attributes = reader.place();
  while (reader.in_tag()) reader.next();
  const Node& node = nodes_.emplace_back(Node{.name = name, .attributes = {attributes, reader.place()}});
  if (index != 0) link(index);
  open_.push_back({.node = index, .text_start = later_text_.size()});
  bytes_ += sizeof(Node) + name.size() + node.attributes.size();
  if (bytes_ > max_buffer_)
    throw LimitError("one result needs more than " + remedy::max_buffer() +
                     " to become JSON; select smaller elements");
}

// A piece is made of whole characters, so indentation is dropped here and never joined.
void JsonElement::add_text(std::string_view piece) {
  if (std::string_view& first = open_.back().first_text; first.empty()) {
    first = without_leading_spaces(piece);
  } else {
    later_text_ += piece;
  }
}

// The child itself, if it is the first of its name.
std::size_t JsonElement::key_of(std::size_t child) {
  const std::size_t parent = nodes_[child].parent;
  const std::string_view name = nodes_[child].name;
  std::size_t tried = 0;
  for (std::size_t key = nodes_[parent].first_key; key != 0; key = nodes_[key].next_key) {
    if (nodes_[key].name == name) return key;
    if (++tried == kEarlyKeys) return late_keys_.try_emplace({parent, name}, child).first->second;
  }
  return child;
}

void JsonElement::link(std::size_t child) {
  Open& parent = open_.back();
  nodes_[child].parent = parent.node;
  const std::size_t key = nodes_[child].key = key_of(child);
  if (key == child) {
    (parent.last_key == 0 ? nodes_[parent.node].first_key : nodes_[parent.last_key].next_key) = child;
    parent.last_key = child;
  } else {
    nodes_[nodes_[key].last_namesake].next_namesake = child;
  }
  nodes_[key].last_namesake = child;
}

void JsonElement::end_element() {
  const Open ended = open_.back();
  open_.pop_back();
  std::string_view text = ended.first_text;
  if (text.empty()) return;
  if (later_text_.size() > ended.text_start) {
    // With room for all of the result's text, it does not move under the views that nodes have of it.
    if (joined_.empty()) joined_.reserve(tokens_size_);
    const std::size_t start = joined_.size();
    joined_.append(text).append(later_text_, ended.text_start);
    later_text_.resize(ended.text_start);
    text = std::string_view(joined_).substr(start);
  }
  Node& node = nodes_[ended.node];
  node.text = without_trailing_spaces(text);
  bytes_ += node.text.size();
  mixed_ = mixed_ || node.first_key != 0;
}

bool JsonElement::is_list(std::size_t key) const {
  return nodes_[key].next_namesake != 0 ||
         (!arrays_.empty() && std::ranges::find(arrays_, nodes_[key].name) != arrays_.end());
}

// No name has a character that JSON would escape.
void JsonElement::write_attributes(std::string_view tokens) {
  for (runtime::TokenReader reader(tokens); !reader.at_end();) {
    const runtime::Token token = reader.next();
    out_ += "\"@";
    if (token.kind == runtime::TokenKind::declaration) out_ += token.name.empty() ? "xmlns" : "xmlns:";
    out_ += token.name;
    out_ += "\": ";
    append_json_string(out_, token.value);
    if (!reader.at_end()) out_ += ", ";
  }
}

void JsonElement::open_key(std::size_t key) {
  out_ += '"';
  out_ += nodes_[key].name;
  out_ += "\": ";
  if (is_list(key)) out_ += '[';
}

void JsonElement::close_object(const Node& node) {
  if (!node.text.empty()) {
    out_ += ", \"#text\": ";
    append_json_string(out_, node.text);
  }
  out_ += '}';
}

void JsonElement::write() {
  for (std::size_t at = 0;;) {
    const Node& node = nodes_[at];
    if (node.first_key != 0 || !node.attributes.empty()) {
      out_ += '{';
      write_attributes(node.attributes);
      if (node.first_key != 0) {
        if (!node.attributes.empty()) out_ += ", ";
        at = node.first_key;
        open_key(at);
        continue;
      }
      close_object(node);
    } else if (node.text.empty()) {
      out_ += "null";
    } else {
      append_json_string(out_, node.text);
    }
    // Climb until a node has something after it.
    while (at != 0 && nodes_[at].next_namesake == 0) {
      if (is_list(nodes_[at].key)) out_ += ']';
      if (nodes_[nodes_[at].key].next_key != 0) break;
      at = nodes_[at].parent;
      close_object(nodes_[at]);
    }
    if (at == 0) return;
    out_ += ", ";
    if (nodes_[at].next_namesake != 0) {
      at = nodes_[at].next_namesake;
    } else {
      at = nodes_[nodes_[at].key].next_key;
      open_key(at);
    }
  }
}

}  // namespace xsift::output
