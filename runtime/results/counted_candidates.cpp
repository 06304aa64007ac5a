#include "runtime/results/counted_candidates.hpp"

#include <map>

namespace xsift::runtime {

void CountedCandidates::add(std::uint32_t query, Formula formula, std::uint64_t count) {
  const std::uint32_t slot = tallies_.take();
  tallies_[slot] = {count, query, formulas_.watch(formula, watcher_, slot)};
}

void CountedCandidates::determined(std::uint32_t token, bool value) {
  if (value) accept_(tallies_[token].query, tallies_[token].count);
  free(token);
}

void CountedCandidates::regroup() {
  std::map<std::pair<std::uint32_t, Formula>, std::uint32_t> groups;
  for (std::uint32_t slot = 0; slot < tallies_.slots(); ++slot) {
    const Tally tally = tallies_[slot];
    if (tally.count == 0) continue;
    const auto [group, is_new] = groups.try_emplace({tally.query, formulas_.watched(tally.watch)}, slot);
    if (is_new) continue;
    tallies_[group->second].count += tally.count;
    formulas_.cancel(tally.watch);
    free(slot);
  }
}

void CountedCandidates::free(std::uint32_t slot) {
  tallies_[slot].count = 0;
  tallies_.give_back(slot);
}

}  // namespace xsift::runtime
