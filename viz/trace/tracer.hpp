// The network with a Recorder on it. It asks the tokenizer for every message, so that each is a step, and
// passes them on; those that the network did not ask for match none of its transducers.
#pragma once

#include <functional>
#include <memory>

#include "runtime/results/results.hpp"
#include "viz/trace/trace.hpp"

namespace xsift::viz {

// For one input. Text that is only white space is no step unless something happens at it.
std::unique_ptr<xml::Handler> make_tracer(const compiler::Plan& plan, runtime::Results& results,
                                          std::function<void(TraceStep&&)> take);

}  // namespace xsift::viz
