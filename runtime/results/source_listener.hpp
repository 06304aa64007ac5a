// For a sink that gives the input back. It is shown the input's own bytes, and takes the network's candidates
// at once, with their formulas, where any other sink gets results in their turn.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/context/message.hpp"
#include "runtime/formulas/formulas.hpp"

namespace xsift::runtime {

class SourceListener {
 public:
  // A block, after decompression, is about to be tokenized. The opening of a chunk is not shown.
  virtual void block_read(std::uint64_t offset, std::string_view bytes) = 0;
  // All its messages have been sent.
  virtual void block_ended() = 0;
  // As Results::offer(). Computed results still wait in the Results.
  virtual void offer(std::uint32_t /*query*/, Formula /*formula*/, const Message& /*message*/) {}

 protected:
  ~SourceListener() = default;
};

}  // namespace xsift::runtime
