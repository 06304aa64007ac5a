// XPath's data model (section 5 of the specification), built from RapidXML's tree.
//
//   <a x="1">t<![CDATA[u]]></a>    0 root, 1 a, 2 the namespace xml, 3 @x, 4 the text "tu"
//
// Nodes are numbered in document order. The input is UTF-8 and uses only the predefined entities.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tests/oracle/answer.hpp"

namespace xsift::oracle {

using NodeId = std::size_t;
using Nodes = std::vector<NodeId>;

inline constexpr NodeId kRoot = 0;
inline constexpr std::string_view kXmlNamespace = "http://www.w3.org/XML/1998/namespace";

struct Node {
  Kind kind = Kind::root;
  std::string prefix;
  std::string local;
  std::string uri;
  std::string value;  // empty for the root and elements
  NodeId parent = kRoot;
  NodeId end = 0;  // the first node that is not this one or inside it
  Nodes namespaces;
  Nodes attributes;
  Nodes children;
  std::size_t place = 0;
  std::uint64_t offset = 0;

  [[nodiscard]] std::string name() const { return prefix.empty() ? local : prefix + ":" + local; }
  [[nodiscard]] bool is_child() const {
    return kind != Kind::root && kind != Kind::attribute && kind != Kind::namespace_;
  }
};

class Document {
 public:
  // Throws Refusal, though RapidXML lets much ill-formed input pass.
  explicit Document(const std::string& xml);

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::string string_value(NodeId id) const;
  [[nodiscard]] Item item(NodeId id) const;
  // A text that two nodes share just if they are the same tree, with the same namespaces in scope.
  [[nodiscard]] std::string shape(NodeId id) const;
  // The elements with this local name.
  [[nodiscard]] const Nodes& elements(const std::string& local) const;
  // By the values of the attributes that the internal subset declares as ID.
  [[nodiscard]] const std::map<std::string, NodeId>& ids() const { return ids_; }

 private:
  class Reader;

  std::vector<Node> nodes_;
  std::map<std::string, Nodes> elements_;
  std::map<std::string, NodeId> ids_;
};

}  // namespace xsift::oracle
