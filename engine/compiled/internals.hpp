// What lies behind the public Query and Input, and the engine's way to it.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/options.hpp"
#include "compiler/ir/plan.hpp"
#include "input/source/source.hpp"
#include "runtime/backend.hpp"
#include "runtime/context/result.hpp"
#include "xsift/error.hpp"
#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {
compiler::CompileOptions compile_options(const Options& options);
}  // namespace xsift::engine

namespace xsift::detail {

// For tests, which need tiny parts and must know that some were used.
struct Tuning {
  std::uint64_t part_size = std::uint64_t{4} << 20U;
  std::atomic<std::uint64_t> accepted_drafts = 0;
};

struct Compiled {
  compiler::Plan plan;
  Options options;  // its `threads` is never 0
  std::shared_ptr<const std::string> dtd;
  std::unique_ptr<const runtime::Backend> backend{};  // it refers to the plan
  std::unique_ptr<Tuning> tuning = std::make_unique<Tuning>();
};

struct InputState {
  std::unique_ptr<input::Source> source;
};

struct Access {
  static Query compile(const std::vector<std::string>& queries, const std::vector<std::string>& columns,
                       const Options& options);
  // With `shared`, which must outlast the selection, hints are left to the caller.
  static Selection select(const Query& query, Input input, const Partition& partition,
                          runtime::NameHints* shared);
  static const Compiled& compiled(const Query& query) { return *query.compiled_; }
  static std::unique_ptr<input::Source> take_source(Input& input) {
    if (!input.state_ || !input.state_->source) throw Error("an Input is read only once; make another");
    return std::move(input.state_->source);
  }
  static Input input(std::unique_ptr<input::Source> source, std::string name) {
    return {std::make_unique<InputState>(InputState{std::move(source)}), std::move(name)};
  }
};

}  // namespace xsift::detail
