// The GIL is let go before each block of input, and taken back when Python is needed again.
//
// A block holds many results, so most calls for the next one never touch the lock, and no result waits for
// a batch to fill.
#pragma once

#include "base/cancellation.hpp"

namespace xsift::python {

// Each does nothing if the lock is already so.
void release_gil();
void hold_gil();

// Before a block: runs Python's signal handlers now and then, throws what they raise, and lets the lock go.
void before_block();

// Around a call into the engine, which may leave the lock released. Long work counts as many blocks.
class EngineCall {
 public:
  EngineCall() = default;
  EngineCall(const EngineCall&) = delete;
  EngineCall& operator=(const EngineCall&) = delete;
  ~EngineCall() { hold_gil(); }

 private:
  Cancellation pulse_{before_block};
};

template <typename Work>
auto without_gil(Work work) {
  const EngineCall call;
  release_gil();
  return work();
}

}  // namespace xsift::python
