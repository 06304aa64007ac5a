// The query trees Q of a query set, as one forest whose nodes are numbered for bit sets.
//
//   //a[b/c = 'x'][.//d]      a → b → c → 'x'      → is a c-edge (child)
//                             a ⇒ d                ⇒ is a d-edge (descendant)
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::twig {

inline constexpr std::uint32_t kNoParent = std::numeric_limits<std::uint32_t>::max();

// A node of a pattern. It points into the plan's expressions.
struct PatternNode {
  const compiler::NodeTest* test = nullptr;  // null for a text leaf
  const compiler::Expr* text = nullptr;      // the constant of a text leaf, which its parent's value equals
  std::uint32_t parent = kNoParent;          // an earlier node
  std::uint32_t query = 0;
  bool descendant = false;  // a d-child; for a root, that it may match at any depth
};

struct Patterns {
  std::vector<PatternNode> nodes;
  std::vector<bool> counted;  // for each query, whether it is count(pattern)
};

// Throws QueryError, naming the construct, for a query that does not select the root of a tree pattern.
Patterns build_patterns(const compiler::Plan& plan);

}  // namespace xsift::twig
