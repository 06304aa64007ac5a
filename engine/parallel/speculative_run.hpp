// Work done ahead of its turn: a run over a chunk of a file, or over a later file, into a fork of the sink.
//
// It reports nothing itself. Its output is kept until it is replayed. After an error it is spoiled, and its
// input is read again in turn, so that messages never depend on threads.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "engine/parallel/cut_finder.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "engine/run/sink.hpp"
#include "runtime/results/name_hints.hpp"

namespace xsift::engine {

class SpeculativeRun final : Outlet {
 public:
  // The memory that it may use for its output, and again for what its run holds.
  static constexpr std::size_t kShare = std::size_t{6} << 20U;

  // On the leader's thread. It is spoiled from the start if the sink cannot be forked.
  SpeculativeRun(const Query& query, Sink& leader, Outlet& leaders_outlet, std::string name);

  // These three may be called on any thread. They throw nothing, and give up once `cancelled` is set.

  // Reads the cut's opening, and returns the state in which the chunk begins: see Run::resting_state().
  const std::string& open_chunk(const Cut& cut);
  // A notice or a repair spoils a chunk, since the lines before it are not known.
  void read_chunk(const input::Source& file, std::uint64_t end, const std::atomic<bool>& cancelled);
  // It pauses, with `run` and `source` ready to go on, when it is `wanted` or has used up its share.
  void read_file(unsigned threads, const std::atomic<bool>& wanted, const std::atomic<bool>& cancelled);

  // On the leader's thread.
  [[nodiscard]] bool may_merge() const { return !spoiled && leader_.may_merge(*fork_); }
  void merge();

  std::string kept_output;
  std::string first_state;
  runtime::NameHints name_hints;
  bool spoiled = false;
  bool outgrown = false;  // its share of memory

  // Of a file. The source counts the bytes read beneath all compression, and calls `watch` if that is set.
  std::uint64_t file_bytes = 0;
  InputMembers::Watch watch;
  std::unique_ptr<input::Source> source;
  RunTotals totals;

 private:
  void in_turn(std::function<void()> action) override;
  void keep(std::string_view bytes);
  void start_run(Notice notice);
  void attempt(const std::atomic<bool>& cancelled, const std::function<void()>& work);

  const Query& query_;
  Sink& leader_;
  Outlet& leaders_outlet_;
  std::string name_;
  std::vector<std::pair<std::size_t, std::function<void()>>> actions_;  // with their places in the output
  bool in_opening_ = false;
  std::unique_ptr<Sink> fork_;

 public:
  // Null once its file has ended. It refers to the above, until it takes over from the leader's.
  std::unique_ptr<Run> run;
};

}  // namespace xsift::engine
