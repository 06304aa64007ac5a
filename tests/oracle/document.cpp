#include "tests/oracle/document.hpp"

#include <re2/re2.h>

#include <memory>
#include <rapidxml/rapidxml.hpp>
#include <set>
#include <utility>

#include "tests/oracle/characters.hpp"

namespace xsift::oracle {
namespace {

std::string with_line_feeds(std::string_view raw) {
  std::string text;
  for (std::size_t i = 0; i < raw.size(); ++i) {
    if (raw.substr(i).starts_with("\r\n")) continue;
    text += raw[i] == '\r' ? '\n' : raw[i];
  }
  return text;
}

std::string referent(const std::string& name) {
  static const std::map<std::string, std::string> kEntities = {
      {"lt", "<"}, {"gt", ">"}, {"amp", "&"}, {"apos", "'"}, {"quot", "\""}};
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x");
    return to_utf8(std::u32string(
        1, static_cast<char32_t>(std::stoul(name.substr(hex ? 2 : 1), nullptr, hex ? 16 : 10))));
  }
  if (!kEntities.contains(name)) throw Refusal("unknown entity " + name);
  return kEntities.at(name);
}

// Sections 2.11 and 3.3.3 of XML 1.0: white space is normalised first, so a reference escapes that.
std::string expanded(std::string_view raw, Kind kind) {
  const std::string source = with_line_feeds(raw);
  std::string text;
  for (std::size_t i = 0; i < source.size(); ++i) {
    if (source[i] == '&') {
      const std::size_t end = source.find(';', i);
      if (end == std::string::npos) throw Refusal("a bare &");
      text += referent(source.substr(i + 1, end - i - 1));
      i = end;
    } else {
      text += kind == Kind::attribute && kSpaces.find(source[i]) != std::string_view::npos ? ' ' : source[i];
    }
  }
  return text;
}

}  // namespace

// RapidXML drops text that is all white space. It parses in place here, without changing a byte, so a cursor
// follows its nodes through the input and takes the text between them from there.
class Document::Reader {
 public:
  Reader(Document& document, std::string xml) : document_(document), xml_(std::move(xml)) {}

  void read() {
    constexpr int kFlags = rapidxml::parse_non_destructive | rapidxml::parse_comment_nodes |
                           rapidxml::parse_pi_nodes | rapidxml::parse_doctype_node |
                           rapidxml::parse_validate_closing_tags;
    const auto tree = std::make_unique<rapidxml::xml_document<>>();
    try {
      tree->parse<kFlags>(xml_.data());
    } catch (const rapidxml::parse_error& error) {
      throw Refusal(error.what());
    }
    document_.nodes_.emplace_back();
    read_children(*tree, kRoot, {{"xml", std::string(kXmlNamespace)}});
  }

 private:
  using Scope = std::map<std::string, std::string>;
  using Source = rapidxml::xml_node<>;

  static std::string name_of(const rapidxml::xml_base<>& source) {
    return {source.name(), source.name_size()};
  }
  static std::string_view value_of(const rapidxml::xml_base<>& source) {
    return {source.value(), source.value_size()};
  }
  std::size_t offset_of(const char* at) const { return static_cast<std::size_t>(at - xml_.data()); }
  Node& node(NodeId id) { return document_.nodes_[id]; }
  void skip_past(std::string_view text, std::size_t from) { cursor_ = xml_.find(text, from) + text.size(); }

  NodeId add(Kind kind, NodeId parent, std::size_t offset, std::string name, std::string value) {
    const NodeId id = document_.size();
    const std::size_t place = kind == Kind::namespace_ ? node(parent).place : ++places_;
    document_.nodes_.push_back({.kind = kind,
                                .local = std::move(name),
                                .value = std::move(value),
                                .parent = parent,
                                .end = id + 1,
                                .place = place,
                                .offset = offset});
    if (kind == Kind::namespace_) node(parent).namespaces.push_back(id);
    if (kind == Kind::attribute) node(parent).attributes.push_back(id);
    if (node(id).is_child()) node(parent).children.push_back(id);
    return id;
  }

  static void resolve_name(Node& named, const Scope& scope) {
    if (const std::size_t colon = named.local.find(':'); colon != std::string::npos) {
      named.prefix = named.local.substr(0, colon);
      named.local.erase(0, colon + 1);
    }
    if (named.kind == Kind::attribute && named.prefix.empty()) return;
    if (const auto found = scope.find(named.prefix); found != scope.end()) named.uri = found->second;
  }

  // All character data and CDATA sections from the cursor on make one node. It starts at its first character.
  void read_text(NodeId parent) {
    constexpr std::string_view kOpen = "<![CDATA[";
    if (parent == kRoot) return;
    std::size_t start = cursor_;
    std::string text;
    while (true) {
      if (text.empty()) start = cursor_;
      const std::size_t markup = xml_.find('<', cursor_);
      text += expanded(std::string_view(xml_).substr(cursor_, markup - cursor_), Kind::text);
      cursor_ = markup;
      if (xml_.compare(markup, kOpen.size(), kOpen) != 0) break;
      const std::size_t inside = markup + kOpen.size();
      if (text.empty()) start = inside;
      skip_past("]]>", inside);
      text += with_line_feeds(std::string_view(xml_).substr(inside, cursor_ - 3 - inside));
    }
    if (!text.empty()) add(Kind::text, parent, start, {}, std::move(text));
  }

  void read_children(const Source& source, NodeId parent, const Scope& scope) {
    read_text(parent);
    for (const Source* child = source.first_node(); child != nullptr; child = child->next_sibling()) {
      switch (child->type()) {
        case rapidxml::node_element: read_element(*child, parent, scope); break;
        case rapidxml::node_comment:
          add(Kind::comment, parent, offset_of(child->value()) - 4, {}, with_line_feeds(value_of(*child)));
          skip_past("-->", offset_of(child->value()));
          break;
        case rapidxml::node_pi:
          add(Kind::instruction, parent, offset_of(child->name()) - 2, name_of(*child),
              with_line_feeds(value_of(*child)));
          skip_past("?>", offset_of(child->name()));
          break;
        case rapidxml::node_doctype: read_id_declarations(value_of(*child)); continue;
        default: continue;
      }
      read_text(parent);
    }
    node(parent).end = document_.size();
  }

  void read_element(const Source& source, NodeId parent, Scope scope) {
    const std::size_t offset = offset_of(source.name()) - 1;
    const NodeId id = add(Kind::element, parent, offset, name_of(source), {});
    std::vector<const rapidxml::xml_attribute<>*> attributes;
    cursor_ = offset;
    for (const auto* attribute = source.first_attribute(); attribute != nullptr;
         attribute = attribute->next_attribute()) {
      const std::string name = name_of(*attribute);
      if (name == "xmlns" || name.starts_with("xmlns:")) {
        scope[name == "xmlns" ? "" : name.substr(6)] = expanded(value_of(*attribute), Kind::attribute);
      } else {
        attributes.push_back(attribute);
      }
      cursor_ = offset_of(attribute->value()) + attribute->value_size();
    }
    resolve_name(node(id), scope);
    document_.elements_[node(id).local].push_back(id);
    for (const auto& [prefix, uri] : scope) {
      if (!uri.empty()) add(Kind::namespace_, id, offset, prefix, uri);
    }
    for (const auto* attribute : attributes) {
      Node& added = node(add(Kind::attribute, id, offset_of(attribute->name()), name_of(*attribute),
                             expanded(value_of(*attribute), Kind::attribute)));
      if (id_attributes_.contains({name_of(source), added.local})) document_.ids_.emplace(added.value, id);
      resolve_name(added, scope);
    }
    skip_past(">", cursor_);
    node(id).end = document_.size();
    if (xml_[cursor_ - 2] == '/') return;
    read_children(source, id, scope);
    skip_past(">", cursor_);
  }

  void read_id_declarations(std::string_view doctype) {
    static const RE2 kList(R"(<!ATTLIST\s+(\S+)[^>]*?\s(\S+)\s+ID\s)");
    re2::StringPiece rest(doctype.data(), doctype.size());
    for (std::string element, attribute; RE2::FindAndConsume(&rest, kList, &element, &attribute);) {
      id_attributes_.emplace(element, attribute);
    }
  }

  Document& document_;
  std::string xml_;
  std::size_t cursor_ = 0;
  std::size_t places_ = 0;
  std::set<std::pair<std::string, std::string>> id_attributes_;
};

Document::Document(const std::string& xml) { Reader(*this, xml).read(); }

std::string Document::string_value(NodeId id) const {
  std::string text = nodes_[id].value;
  for (NodeId inner = id + 1; inner < nodes_[id].end; ++inner) {
    if (nodes_[inner].kind == Kind::text) text += nodes_[inner].value;
  }
  return text;
}

Item Document::item(NodeId id) const {
  const Node& node = nodes_[id];
  return {node.kind, node.name(), string_value(id), node.place, node.offset};
}

std::string Document::shape(NodeId id) const {
  std::string text;
  for (NodeId inner = id; inner < nodes_[id].end; ++inner) {
    const Node& node = nodes_[inner];
    text += std::to_string(static_cast<int>(node.kind)) + ' ' + std::to_string(node.end - inner) + ' ' +
            node.name() + '\0' + node.uri + '\0' + node.value + '\0';
  }
  return text;
}

const Nodes& Document::elements(const std::string& local) const {
  static const Nodes kNone;
  const auto found = elements_.find(local);
  return found == elements_.end() ? kNone : found->second;
}

}  // namespace xsift::oracle
