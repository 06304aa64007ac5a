// Distinct paths, numbered in order of first appearance. Each is its parent's number and one step, so a
// deep document costs memory in proportion to its depth, not to the square of it.
//
//   <a><b k=""/><b/></a>    1 = (0, a)   2 = (1, b)   3 = (2, @k)
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace xsift::records {

class PathTree {
 public:
  static constexpr std::size_t kTop = 0;  // the empty path

  explicit PathTree(std::uint64_t max_buffer) : max_buffer_(max_buffer) {}
  PathTree(const PathTree& other);
  PathTree(PathTree&&) = default;
  PathTree& operator=(const PathTree&) = delete;
  PathTree& operator=(PathTree&&) = default;
  ~PathTree() = default;

  // Adds the path if it is new. Throws LimitError.
  std::size_t child(std::size_t parent, bool is_attribute, std::string_view name);

  // Forgets the paths from this number on.
  void truncate(std::size_t size);

  // kTop if there is no such element.
  [[nodiscard]] std::size_t find(std::size_t parent, std::string_view name) const {
    const auto found = numbers_.find({parent, std::string(name)});
    return found != numbers_.end() ? found->second : kTop;
  }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t parent(std::size_t path) const { return nodes_[path].parent; }
  // An attribute's starts with '@'.
  [[nodiscard]] std::string_view step(std::size_t path) const { return nodes_[path].step; }
  // The steps, with '/' between them.
  [[nodiscard]] std::string text(std::size_t path) const;
  // The inverse of text(). Throws as child() does.
  std::size_t add(std::string_view text);

  // Whether all of another tree's paths fit within this one's limits.
  [[nodiscard]] bool has_room_for(const PathTree& other) const;
  // Adds them, in their order, and returns the number here for each number there.
  std::vector<std::size_t> merge(const PathTree& other);

 private:
  struct Node {
    std::size_t parent = kTop;
    std::string_view step;        // in numbers_
    std::size_t follower = kTop;  // the path that was last asked for after this one; records are much alike
  };

  std::size_t add_step(std::size_t parent, std::string_view step);
  std::size_t find_or_add(std::size_t parent, bool is_attribute, std::string_view name);

  std::vector<Node> nodes_ = std::vector<Node>(1);
  std::map<std::pair<std::size_t, std::string>, std::size_t> numbers_;
  std::size_t last_ = kTop;
  std::uint64_t bytes_ = 0;
  std::uint64_t max_buffer_;
};

}  // namespace xsift::records
