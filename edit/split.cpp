#include <algorithm>
#include <memory>
#include <utility>

#include "base/wording.hpp"
#include "compiler/syntax/parse.hpp"
#include "edit/editor/edit_plan.hpp"
#include "edit/split/splitter.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"

namespace xsift {
namespace {

Query compile_split(const std::string& records, const SplitOptions& split, const Options& options) {
  if (split.records.value_or(1) == 0 || split.size.value_or(1) == 0 || (!split.records && !split.size))
    throw Error("say how large a part is, with " + remedy::part_records() + " or " + remedy::part_size());
  edit::check_path(records, options, 0);
  if (split.name.empty()) return edit::compile_for_marker({records}, options);
  // What the records' query declares holds for the name too.
  const compiler::Ast ast = compiler::parse(records, compiler::Syntax::xpath);
  const std::size_t body =
      ast.op == compiler::Ast::Op::module ? records.rfind(';', ast.args.back().span.begin) + 1 : 0;
  const std::string prolog = records.substr(0, body);
  try {
    edit::compile_for_marker({records, prolog + split.name}, options);
  } catch (const QueryError& error) {
    if (error.query() == 0) throw;
    throw QueryError(error.cause(), error.position() - std::min(error.position(), body), 1);
  }
  return edit::compile_for_marker(
      {records, prolog + "(" + records.substr(body) + ") ! string((" + split.name + ")[1])"}, options);
}

}  // namespace

Statistics split(std::string_view records, Input input, std::string_view pattern, const SplitOptions& parts,
                 const Options& options) {
  const Query query = compile_split(std::string(records), parts, options);
  edit::SplitJob job{.query = query,
                     .roles = {{.values = parts.name.empty() ? std::nullopt : std::optional(1U)}},
                     .options = parts,
                     .files = {std::string(pattern), parts, detail::Access::compiled(query).options.threads},
                     .max_buffer = options.max_buffer};
  engine::Outlet outlet(query, [&job](std::string_view bytes) { job.write(bytes); });
  edit::RewriteSink sink(
      [&](edit::RewriteSink& own, runtime::Results& results) {
        return std::make_unique<edit::Splitter>(own, results, job, outlet.output);
      },
      1, outlet, false);
  engine::Driver driver(query, sink, outlet, {.progress = parts.progress});
  driver.read(std::move(input));
  if (job.files.count() == 0) driver.give_hints();
  Statistics statistics = driver.statistics();
  statistics.results = job.files.count();
  return statistics;
}

}  // namespace xsift
