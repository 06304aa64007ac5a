#include <memory>
#include <utility>

#include "base/wording.hpp"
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
  const std::string prolog = edit::prolog_of(records);
  edit::resolve_after(prolog, split.name, options, 1);
  return edit::compile_for_marker(
      {records, prolog + "(" + records.substr(prolog.size()) + ") ! string((" + split.name + ")[1])"},
      options);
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
