// Work done ahead of its turn: a run over a part of a file, or a whole small one, with its output kept.
//
// A draft reports nothing. At any error, notice or repair, or when it outgrows its share of memory, it is
// spoiled, and its input is read again in turn. So messages never depend on threads.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "engine/parallel/cut_finder.hpp"
#include "engine/run/run.hpp"
#include "runtime/results/name_hints.hpp"
#include "xsift/printer.hpp"

namespace xsift::engine {

struct Draft {
  // For its output, and again for what its run holds.
  static constexpr std::size_t kShare = std::size_t{6} << 20U;

  explicit Draft(const Query& query);

  // From the cut up to `end`. Without a cut, it reads the whole source and ends the input.
  void write(const Query& query, const PrintOptions& options, const std::string& name, input::Source& source,
             const Cut* cut, std::uint64_t end, const std::atomic<bool>& cancelled);

  std::string output;
  std::optional<std::size_t> first_mixed;  // the place in `output` for the notice about mixed content
  std::string first_state;                 // see Run::resting_state()
  runtime::NameHints name_hints;
  bool in_result = false;
  bool spoiled = false;
  bool too_large = false;
  std::unique_ptr<Run> run;  // it refers to the above, until it takes over from another
};

}  // namespace xsift::engine
