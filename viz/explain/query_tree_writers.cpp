#include "viz/explain/query_tree_writers.hpp"

#include <algorithm>
#include <utility>

#include "viz/explain/dot_label.hpp"
#include "viz/sanitize.hpp"

namespace xsift::viz {
namespace {

std::string edge_in_words(const backends::QueryTree::Node& node) {
  if (!node.axis.empty()) return node.axis;
  switch (node.edge) {
    case backends::QueryTree::Edge::child: return "child";
    case backends::QueryTree::Edge::descendant: return "descendant";
    case backends::QueryTree::Edge::predicate: break;
  }
  return "predicate";
}

std::string edge_attributes(const backends::QueryTree::Node& node) {
  std::string attributes;
  if (node.edge == backends::QueryTree::Edge::descendant) attributes += " [color=\"black:invis:black\"]";
  if (node.edge == backends::QueryTree::Edge::predicate) attributes += " [style=dashed]";
  if (!node.axis.empty()) attributes += " [label=" + dot_label(node.axis) + "]";
  return attributes;
}

}  // namespace

std::string describe(const backends::QueryTree& tree) {
  std::vector<std::vector<std::size_t>> children(tree.nodes.size());
  std::vector<std::pair<std::size_t, std::size_t>> pending;  // a node and its level; the next is last
  for (std::size_t id = tree.nodes.size(); id-- > 0;) {
    if (tree.nodes[id].parent == backends::QueryTree::kNoParent) {
      pending.emplace_back(id, 1);
    } else {
      children[tree.nodes[id].parent].push_back(id);
    }
  }
  std::string text = tree.title + ":\n";
  while (!pending.empty()) {
    const auto [id, level] = pending.back();
    pending.pop_back();
    const backends::QueryTree::Node& node = tree.nodes[id];
    const std::string line = sanitized(
        node.parent == backends::QueryTree::kNoParent ? node.label : edge_in_words(node) + " " + node.label);
    text += std::string(2 * level, ' ') + line + (node.output ? "  (output)\n" : "\n");
    for (const std::size_t child : children[id]) pending.emplace_back(child, level + 1);
  }
  return tree.holdings.empty() ? text : text + "\n" + tree.holdings;
}

std::string to_dot(const backends::QueryTree& tree) {
  std::string dot = "digraph query_tree {\n  label=" + dot_label(tree.title) + ";\n  node [shape=box];\n";
  for (std::size_t id = 0; id < tree.nodes.size(); ++id) {
    const backends::QueryTree::Node& node = tree.nodes[id];
    const std::string name = "q" + std::to_string(id + 1);
    dot += "  " + name + " [label=" + dot_label(node.label) + (node.output ? ", peripheries=2];\n" : "];\n");
    if (node.parent != backends::QueryTree::kNoParent)
      dot += "  q" + std::to_string(node.parent + 1) + " -> " + name + edge_attributes(node) + ";\n";
  }
  return dot + "}\n";
}

}  // namespace xsift::viz
