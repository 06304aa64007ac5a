// A sink is what a run hands its results to: the printer of XML and JSON, a table, or the path summary.
//
// The driver and its threads know nothing else of it. To read a chunk of a file, or a later file, ahead of
// its turn, they fork the sink and give the fork an outlet that keeps what is written. When the turn comes,
// the fork is merged back and its outlet is replayed, or both are dropped and that input is read again.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "engine/run/notices.hpp"
#include "output/buffer/output_buffer.hpp"
#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

// Where a sink's bytes and remarks go.
class Outlet {
 public:
  Outlet(const Query& query, std::function<void(std::string_view)> writer)
      : output(std::move(writer)), notices(query, [this] { output.flush(); }) {}
  virtual ~Outlet() = default;

  // Calls the action on the caller's thread, once the output so far has had its turn. This is how a fork
  // gives a notice: its action calls on the sink that it was forked from.
  virtual void in_turn(std::function<void()> action) { std::exchange(action, nullptr)(); }

  output::OutputBuffer output;
  Notices notices;
  // What current-dateTime() gives in every run that writes here.
  std::chrono::system_clock::time_point now = std::chrono::system_clock::now();
};

class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  // What a run must keep of each result. Limits and callbacks are left to the driver.
  [[nodiscard]] virtual runtime::RunSettings needs() const { return {.content = runtime::Content::none}; }
  // Whether it gives the input's own bytes back. Repairs are then spliced into them before the run reads
  // them.
  [[nodiscard]] virtual bool copies_input() const { return false; }
  // A sink that wants the stream messages themselves gives a handler, which stands in for the backend.
  virtual std::unique_ptr<xml::Handler> make_handler(runtime::Results& /*results*/) { return nullptr; }

  // For each input, and each member of an archive.
  virtual void start_input(const std::string& /*name*/) {}
  // Takes all the results that are ready.
  virtual void take(runtime::Results& /*results*/) {}
  // The input has ended well, with so many results for each query.
  virtual void end_input(std::span<const std::uint64_t> /*counts*/) {}
  // Instead of end_input(), after an error.
  virtual void abandon_input() {}
  // After that, for a fault of the input. If it returns true, the fault is its result and is not thrown.
  virtual bool take_fault(const std::string& /*name*/, const InputError& /*fault*/) { return false; }

  // A sink of the same kind, for use on another thread. Null while its output would depend on what this sink
  // has still to see. Only fork() and merge() may touch both sinks.
  virtual std::unique_ptr<Sink> fork(Outlet& outlet) = 0;
  // False if the fork has done something that this sink, in its present state, would not have done.
  [[nodiscard]] virtual bool may_merge(const Sink& /*fork*/) const { return true; }
  // Goes on as if it had taken the fork's results. The fork's run, if it has not ended, now feeds this sink.
  virtual void merge(Sink& fork) = 0;
};

}  // namespace xsift::engine
