// A node test with its prefix resolved, narrowed to the kinds of node that its axis can reach.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace xsift::compiler {

using Kinds = std::uint8_t;
inline constexpr Kinds kRoot = 1U << 0U;
inline constexpr Kinds kElement = 1U << 1U;
inline constexpr Kinds kAttribute = 1U << 2U;
inline constexpr Kinds kText = 1U << 3U;
inline constexpr Kinds kComment = 1U << 4U;
inline constexpr Kinds kInstruction = 1U << 5U;
inline constexpr Kinds kNamespace = 1U << 6U;

inline constexpr Kinds kContainers = kRoot | kElement;
inline constexpr Kinds kContent = kElement | kText | kComment | kInstruction;  // what the child axis reaches
inline constexpr Kinds kInTag = kAttribute | kNamespace;
inline constexpr Kinds kAllKinds = kRoot | kContent | kInTag;

struct NodeTest {
  // How the part of the name before the local name is matched.
  enum class Space : std::uint8_t { any, prefix, uri };

  Kinds kinds = kAllKinds;
  Space space = Space::any;
  std::string space_name;            // the prefix as written, or the URI; empty for none
  std::optional<std::string> local;  // or an instruction's target, or a namespace node's prefix

  // Set for id(). An element passes only if it has an ID, which must be one of these unless the list is
  // empty.
  std::optional<std::vector<std::string>> ids;

  friend bool operator==(const NodeTest&, const NodeTest&) = default;
  friend bool operator<(const NodeTest& a, const NodeTest& b) {
    return std::tie(a.kinds, a.space, a.space_name, a.local, a.ids) <
           std::tie(b.kinds, b.space, b.space_name, b.local, b.ids);
  }
};

inline NodeTest of_kinds(Kinds kinds) { return NodeTest{.kinds = kinds}; }

// The same test on fewer kinds.
NodeTest limited(NodeTest test, Kinds kinds);

// Whether every node that passes `narrow` passes `wide`.
bool includes(const NodeTest& wide, const NodeTest& narrow);

// The test that passes what both pass, if one test can say that.
std::optional<NodeTest> meet(const NodeTest& a, const NodeTest& b);

// A test that passes at least what either passes.
NodeTest widen(const NodeTest& a, const NodeTest& b);

// The words of the argument of id(), sorted.
std::vector<std::string> split_ids(std::string_view text);

// The test as a label shows it: a, @id, text().
std::string to_string(const NodeTest& test);

}  // namespace xsift::compiler
