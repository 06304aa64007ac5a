#include "output/json/json_element.hpp"

#include <algorithm>
#include <array>

#include "base/wording.hpp"
#include "output/json/json_scalar.hpp"

namespace xsift::output {
namespace {

// So many keys of an element are searched in turn; the rest are in a map.
constexpr std::size_t kEarlyKeys = 16;

// xmltodict strips all of Unicode's white space, not only XML's.
constexpr auto kUnicodeSpaces = std::to_array<std::string_view>(
    {" ",      "\n",     "\t",     "\r",     "\u0085", "\u00A0", "\u1680", "\u2000",
     "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007", "\u2008",
     "\u2009", "\u200A", "\u2028", "\u2029", "\u202F", "\u205F", "\u3000"});

bool may_be_space(char byte) { return byte < '!' || byte > '~'; }

std::string_view without_outer_spaces(std::string_view text) {
  while (!text.empty() && may_be_space(text.front())) {
    const auto* space = std::ranges::find_if(kUnicodeSpaces, [&](auto one) { return text.starts_with(one); });
    if (space == kUnicodeSpaces.end()) break;
    text.remove_prefix(space->size());
  }
  while (!text.empty() && may_be_space(text.back())) {
    const auto* space = std::ranges::find_if(kUnicodeSpaces, [&](auto one) { return text.ends_with(one); });
    if (space == kUnicodeSpaces.end()) break;
    text.remove_suffix(space->size());
  }
  return text;
}

}  // namespace

bool JsonElement::append(std::string& out, std::string_view markup, bool is_root) {
  nodes_.clear();
  late_keys_.clear();
  pool_.clear();
  mixed_ = false;
  read_snippet(markup, is_root);
  write(out);
  return mixed_;
}

void JsonElement::start_element(const xml::Name& name, std::uint32_t depth) {
  cursor().want_end(depth);
  const std::size_t index = nodes_.size();
  Node& node = nodes_.emplace_back();
  node.name = {pool_.size(), name.qualified.size()};
  pool_ += name.qualified;
  node.attributes.start = pool_.size();
  add_attributes(depth);
  node.attributes.size = pool_.size() - node.attributes.start;
  if (index != 0) link(index);
  open_.push_back({.node = index, .text_start = text_.size()});
  if (nodes_.size() * sizeof(Node) + pool_.size() > max_buffer_)
    throw LimitError("one result needs more than " + remedy::max_buffer() +
                     " to become JSON; select smaller elements");
}

// No name has a character that JSON would escape.
void JsonElement::add_attributes(std::uint32_t depth) {
  std::string_view opening = "\"@";
  const auto add = [&](std::string_view start, std::string_view name, std::string_view value) {
    pool_.append(std::exchange(opening, ", \"@")).append(start).append(name) += "\": ";
    append_json_string(pool_, value);
  };
  for (const xml::Binding& binding : cursor().own_declarations(depth))
    add(binding.prefix.empty() ? "xmlns" : "xmlns:", binding.prefix, binding.uri);
  for (const xml::Attribute& attribute : cursor().attributes())
    add("", attribute.name->qualified, attribute.value);
}

// The child itself, if it is the first of its name.
std::size_t JsonElement::key_of(std::size_t child) {
  const std::size_t parent = nodes_[child].parent;
  const std::string_view name = view(nodes_[child].name);
  std::size_t tried = 0;
  for (std::size_t key = nodes_[parent].first_key; key != 0; key = nodes_[key].next_key) {
    if (view(nodes_[key].name) == name) return key;
    if (++tried == kEarlyKeys)
      return late_keys_.try_emplace({parent, std::string(name)}, child).first->second;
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

void JsonElement::end_element(std::uint32_t /*depth*/) {
  const Open ended = open_.back();
  open_.pop_back();
  const std::string_view own = without_outer_spaces(std::string_view(text_).substr(ended.text_start));
  if (!own.empty()) {
    Node& node = nodes_[ended.node];
    node.text.start = pool_.size();
    append_json_string(pool_, own);
    node.text.size = pool_.size() - node.text.start;
    mixed_ = mixed_ || node.first_key != 0;
  }
  text_.resize(ended.text_start);
}

bool JsonElement::is_list(std::size_t key) const {
  return nodes_[key].next_namesake != 0 ||
         std::ranges::find(arrays_, view(nodes_[key].name)) != arrays_.end();
}

void JsonElement::open_key(std::string& out, std::size_t key) const {
  out.append("\"").append(view(nodes_[key].name)) += is_list(key) ? "\": [" : "\": ";
}

void JsonElement::close_object(std::string& out, const Node& node) const {
  if (node.text.size != 0) out.append(", \"#text\": ") += view(node.text);
  out += '}';
}

void JsonElement::write(std::string& out) const {
  for (std::size_t at = 0;;) {
    const Node& node = nodes_[at];
    if (node.first_key != 0) {
      out.append("{").append(view(node.attributes)) += node.attributes.size == 0 ? "" : ", ";
      at = node.first_key;
      open_key(out, at);
      continue;
    }
    if (node.attributes.size != 0) {
      out.append("{") += view(node.attributes);
      close_object(out, node);
    } else {
      out += node.text.size == 0 ? "null" : view(node.text);
    }
    // Climb until a node has something after it.
    while (at != 0 && nodes_[at].next_namesake == 0) {
      if (is_list(nodes_[at].key)) out += ']';
      if (nodes_[nodes_[at].key].next_key != 0) break;
      at = nodes_[at].parent;
      close_object(out, nodes_[at]);
    }
    if (at == 0) return;
    out += ", ";
    if (nodes_[at].next_namesake != 0) {
      at = nodes_[at].next_namesake;
    } else {
      at = nodes_[nodes_[at].key].next_key;
      open_key(out, at);
    }
  }
}

}  // namespace xsift::output
