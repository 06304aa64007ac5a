#include "records/summary_tree.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "base/unicode.hpp"

namespace xsift::records {
namespace {

// A path and all that lies below it.
struct Subtree {
  std::uint64_t nodes = 0;
  std::size_t paths = 0;
  std::size_t child_elements = 0;  // counted as paths
  bool has_collection = false;     // one of those repeats, or has fields of its own
};

struct OutlineRow {
  std::size_t path;
  std::size_t indent;
};

// Each path comes before those below it, and attributes come before elements.
std::vector<OutlineRow> outline_rows(const PathTree& tree) {
  std::vector<std::vector<std::size_t>> children(tree.size());
  for (const bool attributes : {false, true}) {
    for (std::size_t path = tree.size() - 1; path != PathTree::kTop; --path) {
      if (tree.step(path).starts_with('@') == attributes) children[tree.parent(path)].push_back(path);
    }
  }
  std::vector<OutlineRow> rows;
  std::vector<OutlineRow> pending{{PathTree::kTop, 0}};
  while (!pending.empty()) {
    const OutlineRow row = pending.back();
    pending.pop_back();
    const bool is_top = row.path == PathTree::kTop;
    if (!is_top) rows.push_back(row);
    for (const std::size_t child : children[row.path])
      pending.push_back({child, is_top ? 0 : row.indent + 2});
  }
  return rows;
}

}  // namespace

// A record repeats within its parent, holds much of the input, and has many fields. Its count matters only up
// to a point: five acts lose to a thousand speeches, but a thousand ways do not lose to their many more
// nodes.
std::size_t likely_record(const SummarySink& summary) {
  constexpr std::uint64_t kMany = 100;
  const PathTree& tree = summary.tree();
  std::vector<Subtree> subtrees(tree.size());
  std::size_t best = PathTree::kTop;
  std::pair<bool, double> best_rank(false, 0);
  // A path's number is greater than its parent's, so its subtree is whole when its turn comes.
  for (std::size_t path = tree.size() - 1; path != PathTree::kTop; --path) {
    const std::uint64_t count = summary.facts(path).count;
    Subtree& own = subtrees[path];
    Subtree& parent = subtrees[tree.parent(path)];
    own.nodes += count;
    ++own.paths;
    parent.nodes += own.nodes;
    parent.paths += own.paths;
    if (tree.step(path).starts_with('@')) continue;
    const bool repeats = count > std::max<std::uint64_t>(1, summary.facts(tree.parent(path)).count);
    ++parent.child_elements;
    parent.has_collection = parent.has_collection || repeats || own.paths > 1;
    const bool is_wrapper = own.child_elements == 1 && own.has_collection &&
                            (!repeats || tree.parent(path) == PathTree::kTop || own.paths == 2);
    const std::pair rank(repeats, static_cast<double>(own.nodes) * static_cast<double>(own.paths) *
                                      std::sqrt(static_cast<double>(std::min(count, kMany))));
    if (is_wrapper || rank < best_rank) continue;
    best = path;
    best_rank = rank;
  }
  return best;
}

void write_outline(const SummarySink& summary, bool is_complete,
                   const std::function<void(std::string_view)>& write) {
  // A longer name pushes only its own count aside.
  constexpr std::size_t kWidestAligned = 60;
  const PathTree& tree = summary.tree();
  const std::vector<OutlineRow> rows = outline_rows(tree);
  const auto width_of = [&](const OutlineRow& row) {
    return row.indent + count_characters(tree.step(row.path));
  };
  const auto count_of = [&](const OutlineRow& row) {
    return is_complete ? std::to_string(summary.facts(row.path).count) : "?";
  };
  std::size_t name_width = 0;
  std::size_t count_width = 0;
  for (const OutlineRow& row : rows) {
    if (width_of(row) <= kWidestAligned) name_width = std::max(name_width, width_of(row));
    count_width = std::max(count_width, count_of(row).size());
  }
  const std::size_t record = likely_record(summary);
  std::string line;
  for (const OutlineRow& row : rows) {
    const std::string count = count_of(row);
    const std::string& sample = summary.facts(row.path).sample;
    line.assign(row.indent, ' ').append(tree.step(row.path));
    line.append(name_width - std::min(name_width, width_of(row)) + 2 + count_width - count.size(), ' ');
    line += count;
    if (!sample.empty()) line.append("  ").append(sample);
    if (row.path == record) line += "  <- record";
    write(line += '\n');
  }
}

}  // namespace xsift::records
