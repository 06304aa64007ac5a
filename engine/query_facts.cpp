#include "engine/query_facts.hpp"

#include "engine/compiled/internals.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::engine {

std::vector<bool> footprint(const Query& query, std::span<const compiler::ElementPath> paths) {
  if (detail::Access::compiled(query).plan.uses_lines)
    throw Error("a broadcast does not keep the lines of its document, so line-number() cannot be used");
  std::vector<std::string> texts;
  for (const auto& compiled : detail::Access::compiled(query).plan.queries) texts.push_back(compiled.text);
  return compiler::footprint(texts, compile_options(detail::Access::compiled(query).options), paths);
}

std::vector<bool> selected_paths(std::string_view query, const Options& options,
                                 std::span<const compiler::ElementPath> paths) {
  return compiler::selected_paths(query, compile_options(options), paths);
}

std::string likeness_of(std::string_view name) {
  return runtime::lower_case(name.substr(name.find(':') + 1));
}

std::multimap<std::string, std::string> tested_names(const Query& query) {
  std::multimap<std::string, std::string> names;
  for (const compiler::Transducer& transducer : detail::Access::compiled(query).plan.transducers) {
    const auto* test = std::get_if<compiler::NodeTest>(&transducer.detail);
    if (test == nullptr || !test->local) continue;
    const bool has_prefix = test->space == compiler::NodeTest::Space::prefix && !test->space_name.empty();
    names.emplace(likeness_of(*test->local), (has_prefix ? test->space_name + ':' : "") + *test->local);
  }
  return names;
}

}  // namespace xsift::engine
