#include "records/path_tree.hpp"

#include <algorithm>
#include <limits>

#include "base/wording.hpp"

namespace xsift::records {
namespace {

// About what a path costs besides its step, with what the tree's user keeps for it.
constexpr std::uint64_t kBytesForPath = 256;

}  // namespace

// Each step is a view of its tree's own key, so the paths are added anew.
PathTree::PathTree(const PathTree& other) : max_buffer_(other.max_buffer_) { merge(other); }

void PathTree::truncate(std::size_t size) {
  for (; nodes_.size() > size; nodes_.pop_back()) {
    const std::string_view name = nodes_.back().step;
    bytes_ -= kBytesForPath + name.size() - (name.starts_with('@') ? 1 : 0);
    numbers_.erase({nodes_.back().parent, std::string(name)});
  }
  for (Node& node : nodes_) node.follower = node.follower < size ? node.follower : kTop;
  last_ = kTop;
}

bool PathTree::has_room_for(const PathTree& other) const {
  constexpr std::size_t kAbsent = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> here{kTop};
  std::size_t added = 0;
  std::uint64_t bytes = bytes_;
  for (std::size_t path = 1; path < other.size(); ++path) {
    const std::size_t found = find(here[other.parent(path)], other.step(path));
    here.push_back(found == kTop ? kAbsent : found);
    added += found == kTop ? 1 : 0;
    bytes += found == kTop ? kBytesForPath + other.step(path).size() : 0;
  }
  return added == 0 || bytes <= max_buffer_;
}

std::vector<std::size_t> PathTree::merge(const PathTree& other) {
  std::vector<std::size_t> here{kTop};
  for (std::size_t path = 1; path < other.size(); ++path)
    here.push_back(add_step(here[other.parent(path)], other.step(path)));
  return here;
}

std::size_t PathTree::add_step(std::size_t parent, std::string_view step) {
  return child(parent, step.starts_with('@'), step.substr(step.starts_with('@') ? 1 : 0));
}

std::size_t PathTree::child(std::size_t parent, bool is_attribute, std::string_view name) {
  std::size_t path = nodes_[last_].follower;
  const Node& guess = nodes_[path];
  if (path == kTop || guess.parent != parent || guess.step.starts_with('@') != is_attribute ||
      guess.step.substr(is_attribute ? 1 : 0) != name) {
    path = find_or_add(parent, is_attribute, name);
    nodes_[last_].follower = path;
  }
  last_ = path;
  return path;
}

std::size_t PathTree::find_or_add(std::size_t parent, bool is_attribute, std::string_view name) {
  std::pair<std::size_t, std::string> key(parent, is_attribute ? "@" : "");
  key.second += name;
  if (const auto found = numbers_.find(key); found != numbers_.end()) return found->second;
  if (bytes_ + kBytesForPath + name.size() > max_buffer_)
    throw LimitError("the distinct paths take more than " + remedy::max_buffer() + "; raise it");
  bytes_ += kBytesForPath + name.size();
  const auto added = numbers_.emplace(std::move(key), nodes_.size()).first;
  nodes_.push_back({.parent = parent, .step = added->first.second});
  return added->second;
}

std::size_t PathTree::add(std::string_view text) {
  std::size_t path = kTop;
  while (!text.empty()) {
    const std::string_view step = text.substr(0, text.find('/'));
    text.remove_prefix(std::min(step.size() + 1, text.size()));
    path = add_step(path, step);
  }
  return path;
}

std::string PathTree::text(std::size_t path) const {
  std::size_t size = 0;
  for (std::size_t at = path; at != kTop; at = parent(at)) size += step(at).size() + 1;
  std::string steps(size, '/');
  for (std::size_t at = path; at != kTop; at = parent(at)) {
    size -= step(at).size() + 1;
    step(at).copy(&steps[size], step(at).size());
  }
  if (!steps.empty()) steps.pop_back();
  return steps;
}

}  // namespace xsift::records
