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

std::uint64_t key_bit(std::string_view name) {
  const std::size_t hash = name.size() * 11 + std::size_t{static_cast<unsigned char>(name.front())} * 5 +
                           static_cast<unsigned char>(name.back());
  return std::uint64_t{1} << (hash % 64);
}

bool is_ascii_space(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; }
bool may_be_space(char byte) { return byte < '!' || byte > '~'; }

// The size of the white space character that the text starts with, or ends with; 0 if there is none.
[[gnu::noinline]] std::size_t unicode_space_at(std::string_view text, bool at_front) {
  for (const std::string_view space : kUnicodeSpaces) {
    if (at_front ? text.starts_with(space) : text.ends_with(space)) return space.size();
  }
  return 0;
}

std::string_view without_leading_spaces(std::string_view text) {
  while (!text.empty() && may_be_space(text.front())) {
    const std::size_t size = is_ascii_space(text.front()) ? 1 : unicode_space_at(text, true);
    if (size == 0) break;
    text.remove_prefix(size);
  }
  return text;
}

std::string_view without_trailing_spaces(std::string_view text) {
  while (!text.empty() && may_be_space(text.back())) {
    const std::size_t size = is_ascii_space(text.back()) ? 1 : unicode_space_at(text, false);
    if (size == 0) break;
    text.remove_suffix(size);
  }
  return text;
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
  Node& node = nodes_.emplace_back(name, std::string_view(attributes, reader.place()));
  if (index != 0) link(index, name);
  bytes_ += sizeof(Node) + name.size() + node.attributes.size();
  if (bytes_ > max_buffer_)
    throw LimitError("one result needs more than " + remedy::max_buffer() +
                     " to become JSON; select smaller elements");

  // Most elements end after one piece of text, and need never be open.
  const std::string_view text =
      reader.peek() == runtime::TokenKind::text ? without_leading_spaces(reader.next().value) : "";
  if (reader.peek() == runtime::TokenKind::end) {
    reader.next();
    set_text(node, text);
  } else {
    open_.push_back({.node = index, .first_text = text, .text_start = later_text_.size()});
  }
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
std::size_t JsonElement::key_of(std::size_t child, std::string_view name) {
  const std::size_t parent = nodes_[child].parent;
  if (const std::size_t latest = open_.back().last_key; nodes_[latest].name == name) return latest;
  std::size_t tried = 0;
  for (std::size_t key = nodes_[parent].first_key; key != 0; key = nodes_[key].next_key) {
    const std::string_view other = nodes_[key].name;
    if (other.size() == name.size() && other.front() == name.front() && other == name) return key;
    if (++tried == kEarlyKeys) return late_keys_.try_emplace({parent, name}, child).first->second;
  }
  return child;
}

void JsonElement::link(std::size_t child, std::string_view name) {
  Open& parent = open_.back();
  nodes_[child].parent = parent.node;
  const std::uint64_t bit = key_bit(name);
  const std::size_t key = nodes_[child].key = (parent.key_bits & bit) == 0 ? child : key_of(child, name);
  if (key == child) {
    (parent.last_key == 0 ? nodes_[parent.node].first_key : nodes_[parent.last_key].next_key) = child;
    parent.last_key = child;
    // Each of the late keys must get into the map, so from then on every name is looked up.
    parent.key_bits |= ++parent.keys < kEarlyKeys ? bit : ~std::uint64_t{0};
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
  set_text(node, text);
  mixed_ = mixed_ || node.first_key != 0;
}

void JsonElement::set_text(Node& node, std::string_view text) {
  text = without_trailing_spaces(text);
  node.text = text;
  bytes_ += text.size();
}

bool JsonElement::is_list(std::size_t key) const {
  return nodes_[key].next_namesake != 0 ||
         (!arrays_.empty() && std::ranges::find(arrays_, nodes_[key].name) != arrays_.end());
}

// No name has a character that JSON would escape.
void JsonElement::write_attributes(std::string_view tokens) {
  for (runtime::TokenReader reader(tokens); !reader.at_end();) {
    const runtime::Token token = reader.next();
    if (token.kind == runtime::TokenKind::attribute) {
      out_.append("\"@", token.name, "\": ");
    } else {
      out_.append(token.name.empty() ? "\"@xmlns" : "\"@xmlns:", token.name, "\": ");
    }
    append_json_string(out_, token.value);
    if (!reader.at_end()) out_ += ", ";
  }
}

void JsonElement::open_key(std::size_t key) {
  out_.append("\"", nodes_[key].name, "\": ");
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
