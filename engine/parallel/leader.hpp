// The run that one thread would have had, as those who work ahead of it see it. It is called only on the
// caller's thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <future>
#include <memory>
#include <string>

#include "base/cancellation.hpp"
#include "engine/parallel/speculative_run.hpp"

namespace xsift::engine {

class Leader {
 public:
  virtual std::unique_ptr<SpeculativeRun> speculate(const std::string& name) = 0;
  virtual Run& run() = 0;
  // Reads on to this offset of a plain file, unless the run is done first.
  virtual void read_to(std::uint64_t offset) = 0;
  // Writes the chunk's output, and goes on with its run, which has taken over.
  virtual void accept(SpeculativeRun& chunk) = 0;

 protected:
  ~Leader() = default;
};

// Waits for work on another thread, in a way that the caller can cancel.
inline void await(std::future<void>& work) {
  constexpr std::chrono::milliseconds kBetweenPolls{50};
  while (work.wait_for(kBetweenPolls) == std::future_status::timeout) Cancellation::poll();
  work.get();
}

}  // namespace xsift::engine
