#include "messaging/pubsub/store/document.hpp"

#include "base/wording.hpp"

namespace xsift::pubsub {

Item Node::item() const {
  return {.kind = static_cast<decltype(Item::kind)>(kind),
          .text = text,
          .xml = xml,
          .name = name,
          .uri = uri,
          .number = number};
}

void fail_for_room(std::string_view holder) {
  throw LimitError(std::string(holder) + " would hold more than " + remedy::max_buffer() +
                   "; raise it, or make " + remedy::window() + " smaller");
}

void Document::charge(std::size_t bytes) {
  bytes_ += bytes;
  if (bytes_ <= room_) return;
  if (is_passing_)
    throw LimitError("the results would hold more than " + remedy::max_buffer() + "; raise it");
  fail_for_room("the windows");
}

Node& Document::find_or_add(Kind kind, const Item& outline) {
  Node** known = nullptr;
  if (outline.offset != 0 || kind == Kind::root) {
    // An element's namespace nodes all have its offset, and are told apart by their names.
    constexpr std::uint64_t kNextNamespace = std::uint64_t{1} << 44U;
    for (std::uint64_t key = outline.offset + (kind == Kind::namespace_ ? kNextNamespace : 0);;
         key += kNextNamespace) {
      known = &by_offset_[key];
      if (*known == nullptr) break;
      if (kind != Kind::namespace_ || (*known)->name == outline.name) return **known;
    }
  }
  charge(sizeof(Node) + outline.name.size());
  Node& node = *nodes_.emplace_back(std::make_unique<Node>(Node{.kind = kind,
                                                                .document = number_,
                                                                .offset = outline.offset,
                                                                .number = outline.number,
                                                                .name = std::string(outline.name)}));
  if (known != nullptr) *known = &node;
  return node;
}

Node* Document::keep(const Match& match, Need need) {
  const Kind kind = match.kind();
  Node& node = find_or_add(kind, outline_of(match));
  const bool has_children = kind == Kind::root || kind == Kind::element;
  if (!node.has_text && (need.text || !has_children)) {
    charge(match.text().size());
    node.text = match.text();
    node.has_text = true;
  }
  if (need.xml && node.xml.empty() && (has_children || kind == Kind::comment || kind == Kind::instruction)) {
    charge(match.xml().size());
    node.xml = match.xml();
  }
  if (need.xml && kind == Kind::attribute && node.name.find(':') != std::string::npos) wants_uris_ = true;
  charge(sizeof(Node*));  // NOLINT(bugprone-sizeof-expression): its place in a table
  return &node;
}

void Document::set_uri(std::uint64_t offset, std::string_view uri) {
  const auto found = by_offset_.find(offset);
  if (found == by_offset_.end()) return;
  charge(uri.size());
  found->second->uri = uri;
}

Table& Document::add_table() {
  charge(sizeof(Table));
  return *tables_.emplace_back(std::make_unique<Table>(Table{.document = number_}));
}

ValueId Document::value_of(Node& node, bool is_numeric, const Residues& residues) {
  if (is_numeric) {
    if (node.as_number == kNoValue)
      node.as_number =
          values_.number(node.kind == Kind::number ? node.number : residues.number_of(node.text));
    return node.as_number;
  }
  if (node.as_text == kNoValue) {
    charge(node.text.size());
    node.as_text = values_.text(node.text);
  }
  return node.as_text;
}

}  // namespace xsift::pubsub
