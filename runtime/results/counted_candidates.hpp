// Candidates that are only counted. Those that wait for the same formula become one number.
#pragma once

#include <functional>

#include "runtime/formulas/formulas.hpp"

namespace xsift::runtime {

class CountedCandidates final : Watcher {
 public:
  using Accept = std::function<void(std::uint32_t query, std::uint64_t count)>;

  CountedCandidates(Formulas& formulas, Accept accept)
      : formulas_(formulas), accept_(std::move(accept)), watcher_(formulas.add_watcher(*this)) {}

  // The formula must be undetermined.
  void add(std::uint32_t query, Formula formula, std::uint64_t count);

 private:
  struct Tally {
    std::uint64_t count;  // 0 in a free slot
    std::uint32_t query;
    Formulas::Watch watch;
  };

  void determined(std::uint32_t token, bool value) override;
  void regroup() override;
  void free(std::uint32_t slot);

  Formulas& formulas_;
  Accept accept_;
  std::uint32_t watcher_;
  Pool<Tally> tallies_;
};

}  // namespace xsift::runtime
