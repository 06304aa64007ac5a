// The paths at which the rows have had fields, and what is known of each.
//
// Names with the same namespace and local name are one path, which is spelled as it was first. So are names
// that are spelled alike. Given columns and the keys of pivots are paths too, with steps that no name can be.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "output/columnar/column_types.hpp"
#include "records/path_tree.hpp"

namespace xsift::records {

struct FieldFacts {
  bool has_value = false;
  bool was_empty_leaf = false;
  bool has_children = false;
  bool repeats = false;  // under one parent
  bool is_list = false;  // a row has had several entries
  output::TypeEvidence types{};

  [[nodiscard]] bool wants_column() const { return has_value || (was_empty_leaf && !has_children); }
  void merge(const FieldFacts& other);
};

class FieldTree {
 public:
  using Path = std::uint32_t;
  static constexpr Path kTop = PathTree::kTop;
  static constexpr char kGiven = '\1';  // starts the step of a given column
  static constexpr char kKey = '\2';    // starts that of a pivot's key

  explicit FieldTree(std::uint64_t max_buffer) : paths_(max_buffer) {}

  // `uri` gives the name's namespace, and is seldom called. Throws LimitError.
  template <typename Uri>
  Path child(Path parent, bool is_attribute, std::string_view name, const Uri& uri) {
    const auto written = static_cast<Path>(paths_.child(parent, is_attribute, name));
    return written < settled_ && written < nodes_.size() ? nodes_[written].same : resolve(written, uri());
  }
  Path child(Path parent, std::string_view step) {
    return child(parent, false, step, [] { return std::string_view(); });
  }
  // From the XPath of a column.
  Path add(std::string_view text);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] Path parent(Path path) const { return static_cast<Path>(paths_.parent(path)); }
  [[nodiscard]] std::string_view step(Path path) const { return paths_.step(path); }
  [[nodiscard]] std::string text(Path path) const { return path == kTop ? "." : paths_.text(path); }
  // Whether it is only another spelling of a path, and so has no fields.
  [[nodiscard]] bool is_spelling(Path path) const { return nodes_[path].same != path; }
  [[nodiscard]] bool has_element(Path parent, std::string_view name) const;

  [[nodiscard]] const FieldFacts& facts(Path path) const { return nodes_[path].facts; }
  FieldFacts& facts(Path path) { return nodes_[path].facts; }
  void want(Path path, bool is_empty_leaf) {
    FieldFacts& known = facts(path);
    if (!known.has_value && !known.was_empty_leaf) order_.push_back(path);
    (is_empty_leaf ? known.was_empty_leaf : known.has_value) = true;
  }
  // Once the columns are chosen, this is no longer noted.
  void note_children(Path path) { facts(path).has_children = facts(path).has_children || settled_ > size(); }
  // The paths that have wanted a column, in the order in which they first did.
  [[nodiscard]] const std::vector<Path>& order() const { return order_; }

  // The columns are chosen. What a later name stands for then depends on no row but its own.
  void settle() { settled_ = nodes_.size(); }
  [[nodiscard]] bool is_late(Path path) const { return path >= settled_; }
  // Between rows, so that ever new names take no more memory. Returns whether it has forgotten any.
  bool forget_late_paths();

  // For a copy that has read later rows. It cannot be merged if it took two names for one path and this tree
  // would not have, or the other way round. merge() returns the path here for each path there.
  [[nodiscard]] bool may_merge(const FieldTree& copy) const;
  std::vector<Path> merge(const FieldTree& copy);

 private:
  struct Node {
    Path same = kTop;  // the path that it is a spelling of
    std::string uri{};
    FieldFacts facts{};
  };

  Path resolve(Path written, std::string_view uri);
  std::vector<Path> add_paths(const FieldTree& copy);

  PathTree paths_;
  std::vector<Node> nodes_ = std::vector<Node>(1);
  std::map<std::tuple<Path, std::string, std::string>, Path> by_namespace_;
  std::vector<Path> order_;
  std::size_t settled_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace xsift::records
