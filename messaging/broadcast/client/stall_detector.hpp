// Tells when an edition that is repeated for ever has gone round too often with nothing new for a client.
//
// Messages may come in any order, so a cycle has gone by only if its tag structure and a filler were heard,
// and then the next cycle, with nothing of an earlier one in between. Sorted or shuffled messages do not pass
// for that. Of several servers, the one that is furthest behind is counted:
//
//   heard  5 90 6 91 7      kept  5 6 7      gone by  2
#pragma once

#include <cstdint>
#include <vector>

#include "messaging/broadcast/format/message.hpp"

namespace xsift::fragments {

class StallDetector {
 public:
  static constexpr unsigned kCycles = 10;

  void renew() { cycles_.clear(); }
  // The message must be a tag structure or a filler.
  void hear(const Message& message);
  [[nodiscard]] bool has_run_out() const { return !cycles_.empty() && cycles_.back().gone_by >= kCycles; }

 private:
  struct Cycle {
    std::uint64_t number = 0;
    unsigned gone_by = 0;  // the cycles that had gone by just before this one
    bool has_structure = false;
    bool has_filler = false;
  };

  std::vector<Cycle> cycles_;  // their numbers rise
};

}  // namespace xsift::fragments
