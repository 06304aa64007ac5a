// All small trees and all small queries.
#include "tests/agreement/generate.hpp"

namespace xsift::agreement {
namespace {

using Texts = std::vector<std::string>;

// Every way to write one text from each list, in order.
Texts combinations(const std::vector<Texts>& lists) {
  Texts all = {""};
  for (const Texts& list : lists) {
    Texts longer;
    for (const std::string& head : all) {
      for (const std::string& tail : list) longer.push_back(head + tail);
    }
    all = std::move(longer);
  }
  return all;
}

void add_combinations(Texts& all, const std::vector<Texts>& lists) {
  for (std::string& text : combinations(lists)) all.push_back(std::move(text));
}

}  // namespace

std::vector<std::string> small_trees(std::size_t elements) {
  // Both are indexed by the number of elements. A forest is a tree and a smaller forest.
  std::vector<Texts> trees(elements + 1);
  std::vector<Texts> forests(elements + 1);
  forests[0] = {""};
  Texts all;
  for (std::size_t size = 1; size <= elements; ++size) {
    add_combinations(trees[size], {{"<a>"}, forests[size - 1], {"</a>"}});
    add_combinations(trees[size], {{"<b>"}, forests[size - 1], {"</b>"}});
    for (std::size_t first = 1; first <= size; ++first)
      add_combinations(forests[size], {trees[first], forests[size - first]});
    add_combinations(all, {trees[size]});
  }
  return all;
}

std::vector<std::string> small_queries(Features features) {
  // Swapping `a` and `b` maps the trees onto themselves, so no query needs to start with `b`.
  const Texts first = {"/a", "/*", "//a", "//*"};
  Texts axes = {"", "descendant::", "descendant-or-self::", "self::"};
  if ((features & kAxes) != 0) {
    add_combinations(axes, {{"parent", "ancestor", "ancestor-or-self", "following-sibling",
                             "preceding-sibling", "following", "preceding"},
                            {"::"}});
  }
  const Texts steps = combinations({axes, {"a", "b", "*"}});
  Texts qualifiers = combinations({{"["}, steps, {"]"}});
  add_combinations(qualifiers, {{"[not("}, steps, {")]"}});
  if ((features & kPositions) != 0) add_combinations(qualifiers, {{"[1]", "[2]", "[last()]"}});

  Texts all = first;
  add_combinations(all, {first, {"/"}, steps});
  add_combinations(all, {first, qualifiers, {"", "//b"}});
  if ((features & kRpeq) != 0) {
    const Texts repeats = {"", "*", "+", "?"};
    const Texts start = combinations({{"root.a", "root._"}, repeats});
    const Texts next = combinations({{"a", "b", "_"}, repeats});
    add_combinations(all, {start});
    add_combinations(all, {start, {"."}, next});
    add_combinations(all, {start, {"["}, next, {"]._"}});
    if ((features & kClosures) != 0) add_combinations(all, {{"root.(a.", "root.(_."}, next, {")+", ")*.b"}});
  }
  return all;
}

}  // namespace xsift::agreement
