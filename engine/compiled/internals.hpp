// What lies behind the public Query and Input, and the engine's way to it.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "compiler/ir/options.hpp"
#include "compiler/ir/plan.hpp"
#include "input/source/source.hpp"
#include "runtime/backend.hpp"
#include "xsift/error.hpp"
#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

compiler::CompileOptions compile_options(const Options& options);
// With columns, each result is a table's row. Throws as Query::compile does, with the columns counted from 1.
Query compile(const std::vector<std::string>& queries, const std::vector<std::string>& columns,
              const Options& options, bool ends_with_fields = false);
// Throws QueryError if the backend cannot run the plan.
Query query_of(compiler::Plan plan, const Options& options);
// Only the checked options and the DTD, for runs that bring a handler of their own. Throws Error.
Query without_queries(const Options& options);

}  // namespace xsift::engine

namespace xsift::detail {

struct Compiled {
  compiler::Plan plan;
  Options options;  // its `threads` is never 0
  std::shared_ptr<const std::string> dtd;
  std::unique_ptr<const runtime::Backend> backend{};  // it refers to the plan
};

struct InputState {
  std::unique_ptr<input::Source> source;
};

struct Access {
  static Query query(std::shared_ptr<const Compiled> compiled) { return Query(std::move(compiled)); }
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
