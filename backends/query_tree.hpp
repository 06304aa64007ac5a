// The picture of a backend that runs a tree, not a network: plain data that the backend fills in.
//
//   //a[.//b]     {"/"}, {"a", parent 0, descendant, output}, {"b", parent 1, descendant}
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace xsift::backends {

struct QueryTree {
  static constexpr std::size_t kNoParent = std::numeric_limits<std::size_t>::max();

  // What joins a node to its parent. It is drawn as a single, a double or a dashed line.
  enum class Edge : std::uint8_t { child, descendant, predicate };

  struct Node {
    std::string label;
    std::size_t parent = kNoParent;  // an earlier node
    Edge edge = Edge::child;
    std::string axis{};   // written on the edge, if the kind of line does not say enough
    bool output = false;  // its matches are results
  };

  std::string title;
  std::vector<Node> nodes;
  std::string holdings;  // what a run keeps in memory, in whole lines
};

}  // namespace xsift::backends
