#include "records/field_tree.hpp"

#include <algorithm>
#include <set>

namespace xsift::records {
namespace {

constexpr std::size_t kMostLatePaths = 1000;

}  // namespace

void FieldFacts::merge(const FieldFacts& other) {
  has_value = has_value || other.has_value;
  was_empty_leaf = was_empty_leaf || other.was_empty_leaf;
  has_children = has_children || other.has_children;
  repeats = repeats || other.repeats;
  is_list = is_list || other.is_list;
  types.merge(other.types);
}

FieldTree::Path FieldTree::resolve(Path written, std::string_view uri) {
  const bool is_new = written == nodes_.size();
  if (is_new) nodes_.push_back({.same = written});
  if (uri.empty()) return written;
  const std::string_view name = step(written);
  std::tuple key(parent(written), std::string(uri), std::string(name.starts_with('@') ? "@" : ""));
  std::get<2>(key) += name.substr(name.find(':') + 1);
  if (is_late(written)) {
    const auto found = by_namespace_.find(key);
    return found != by_namespace_.end() ? found->second : written;
  }
  nodes_[written].uri = uri;
  return nodes_[written].same = by_namespace_.try_emplace(std::move(key), written).first->second;
}

FieldTree::Path FieldTree::add(std::string_view text) {
  const auto path = static_cast<Path>(text == "." ? kTop : paths_.add(text));
  while (nodes_.size() < paths_.size()) nodes_.push_back({.same = static_cast<Path>(nodes_.size())});
  return path;
}

bool FieldTree::has_element(Path parent, std::string_view name) const {
  const std::size_t found = paths_.find(parent, name);
  return found != kTop && nodes_[found].facts.wants_column();
}

bool FieldTree::forget_late_paths() {
  if (nodes_.size() <= settled_ || nodes_.size() - settled_ <= kMostLatePaths) return false;
  nodes_.resize(settled_);
  paths_.truncate(settled_);
  return true;
}

std::vector<FieldTree::Path> FieldTree::add_paths(const FieldTree& copy) {
  std::vector<Path> here{kTop};
  for (Path path = 1; path < copy.size(); ++path) {
    const bool is_attribute = copy.step(path).starts_with('@');
    here.push_back(child(here[copy.parent(path)], is_attribute, copy.step(path).substr(is_attribute ? 1 : 0),
                         [&] { return std::string_view(copy.nodes_[path].uri); }));
  }
  return here;
}

bool FieldTree::may_merge(const FieldTree& copy) const {
  if (settled_ <= nodes_.size()) return true;
  if (!paths_.has_room_for(copy.paths_)) return false;
  if (by_namespace_.empty() && copy.by_namespace_.empty()) return true;
  const std::vector<Path> here = FieldTree(*this).add_paths(copy);
  std::set<Path> taken;
  for (Path path = 0; path < copy.size(); ++path) {
    const Path same = copy.nodes_[path].same;
    if (same == path ? !taken.insert(here[path]).second : here[path] != here[same]) return false;
  }
  return true;
}

std::vector<FieldTree::Path> FieldTree::merge(const FieldTree& copy) {
  if (settled_ <= nodes_.size()) {
    for (Path path = 0; path < settled_; ++path) facts(path).merge(copy.facts(path));
    return {};
  }
  std::vector<Path> here = add_paths(copy);
  for (const Path path : copy.order_) want(here[path], !copy.facts(path).has_value);
  for (Path path = 0; path < copy.size(); ++path) facts(here[path]).merge(copy.facts(path));
  return here;
}

}  // namespace xsift::records
