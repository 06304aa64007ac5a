// How far from its context node an expression can look, and so how long its value stays undecided.
//
//   @k = ../@k                    known at the end of the context's start tag
//   b = preceding-sibling::a/b    known when the context ends; it sees two levels below the parent
//   b = ../a/b                    known when the parent ends
#pragma once

#include <cstdint>
#include <limits>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

struct Extent {
  static constexpr std::uint32_t kAnyLevels = std::numeric_limits<std::uint32_t>::max();

  bool content = false;          // it looks inside the context node, so it needs that node's end
  bool to_end_of_input = false;  // it needs the end of the root node
  std::uint32_t waits = 0;       // it needs the end of the ancestor this many levels up
  std::uint32_t own_reach = 0;   // how many levels below the context it can see
  std::uint32_t reach = 0;       // how many below an ancestor that it climbs to
};

Extent extent_of(const Expr& expr);

// Whether an expression needs the string values of the nodes of this argument.
bool reads_values(const Expr& parent, std::size_t argument);
// Whether the nodes of this argument may be among a call's result.
bool passes_nodes(const Expr& call, std::size_t argument);

// Adds, with kAnyLevels for infinity.
inline std::uint32_t add_levels(std::uint32_t a, std::uint32_t b) {
  return a > Extent::kAnyLevels - b ? Extent::kAnyLevels : a + b;
}

}  // namespace xsift::compiler
