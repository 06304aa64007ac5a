#include "xml/recovery/repairs.hpp"

#include <algorithm>
#include <string_view>
#include <vector>

namespace xsift::xml {
namespace {

struct RepairWords {
  std::string_view one;
  std::string_view many;
  std::string_view remedy;
};

// In the order of Repair.
constexpr std::array<RepairWords, Repairs::kKinds> kRepairWords{{
    {"control character", "control characters", "replaced with U+FFFD"},
    {"reference to a control character", "references to control characters", "replaced with U+FFFD"},
    {"pair of references to surrogates", "pairs of references to surrogates", "joined"},
    {"reference to a lone surrogate", "references to lone surrogates", "replaced with U+FFFD"},
    {"invalid byte", "invalid bytes", "replaced with U+FFFD"},
    {"bare '&'", "bare '&'", "kept as text"},
    {"unknown entity", "unknown entities", "kept as text"},
    {"external entity", "external entities", "kept as text"},
    {"']]>'", "']]>'", "kept as text"},
    {"malformed DTD", "malformed DTDs", "skipped"},
    {"repeated attribute", "repeated attributes", "skipped"},
    {"text outside any element", "texts outside any element", "skipped"},
    {"end in mid-document", "ends in mid-document", "closed"},
    {"missing end tag", "missing end tags", "added"},
    {"end tag without a start tag", "end tags without a start tag", "skipped"},
    {"bare '<'", "bare '<'", "kept as text"},
    {"misplaced XML declaration", "misplaced XML declarations", "skipped"},
    {"malformed entity", "malformed entities", "cut short"},
}};

std::string line_and_column(const Position& position) {
  return std::to_string(position.line) + ":" + std::to_string(position.column);
}

}  // namespace

std::string Repairs::summary() const {
  std::vector<std::size_t> kinds;
  for (std::size_t kind = 0; kind < kKinds; ++kind) {
    if (tallies_[kind].count > 0) kinds.push_back(kind);
  }
  if (kinds.empty()) return {};
  std::stable_sort(kinds.begin(), kinds.end(), [this](std::size_t a, std::size_t b) {
    return tallies_[a].first.offset < tallies_[b].first.offset;
  });

  std::string text = line_and_column(tallies_[kinds.front()].first) + ": repaired the input: ";
  for (const std::size_t kind : kinds) {
    const Tally& tally = tallies_[kind];
    const RepairWords& words = kRepairWords[kind];
    if (kind != kinds.front()) text += "; ";
    text.append(std::to_string(tally.count)).append(" ").append(tally.count == 1 ? words.one : words.many);
    text.append(" ").append(words.remedy).append(tally.count == 1 ? " (at " : " (first at ");
    text.append(line_and_column(tally.first)).append(")");
  }
  return text;
}

}  // namespace xsift::xml
