// A large file, read by several runs in relay.
//
//   | leader | draft | draft | draft | …
//            ^ if the leader rests here in the state that the draft began in, the draft is the new leader
//
// The leader is always the run that one thread would have had. If a draft does not join it, the draft is
// thrown away and the leader reads that part itself. When that keeps happening, it reads ever longer
// stretches alone.
#pragma once

#include <cstdint>
#include <string>

#include "engine/parallel/speculative_run.hpp"

namespace xsift::engine {

// It is called only on the thread of run_in_relay().
class Leader {
 public:
  virtual Run& run() = 0;
  // Reads on to this offset, unless the run is done first.
  virtual void read_to(std::uint64_t offset) = 0;
  // Writes the draft's output, and goes on with its run, which has taken over.
  virtual void accept(Draft& draft) = 0;

 protected:
  ~Leader() = default;
};

// Whether a state at a cut tells all about the query.
bool can_be_cut(const Query& query);
// Whether threads may help with a file of this size, and are sure to change nothing.
bool suits_relay(const Query& query, std::uint64_t size);

// Takes the leader from the start of the file to some place near its end.
void run_in_relay(const Query& query, const PrintOptions& options, const std::string& name,
                  input::Source& file, Leader& leader);

}  // namespace xsift::engine
