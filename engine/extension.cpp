#include "engine/extension.hpp"

#include <exception>
#include <utility>

#include "engine/compiled/internals.hpp"
#include "engine/run/input_members.hpp"
#include "engine/run/run.hpp"
#include "runtime/values/row_encoding.hpp"
#include "runtime/values/strings.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

Input watched(Input input, std::function<void(const Progress&, bool may_block)> before_read) {
  auto watch = [tell = std::move(before_read)](const input::Source& source, std::uint64_t bytes) {
    tell({.bytes = bytes, .size = source.size()}, source.may_block());
  };
  return input_from(watch_source(detail::Access::take_source(input), std::move(watch)), input.name());
}

Input input_from(std::unique_ptr<input::Source> source, std::string name) {
  return detail::Access::input(std::move(source), std::move(name));
}

std::unique_ptr<input::Source> unpacked(Input input, const Options& options) {
  return input::unpack(detail::Access::take_source(input), options.max_buffer, options.threads);
}

const Options& options_of(const Query& query) { return detail::Access::compiled(query).options; }

std::vector<bool> footprint(const Query& query, std::span<const compiler::ElementPath> paths) {
  std::vector<std::string> texts;
  for (const auto& compiled : detail::Access::compiled(query).plan.queries) texts.push_back(compiled.text);
  return compiler::footprint(texts, compile_options(options_of(query)), paths);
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

Query compile_rows(std::string_view rows, const std::vector<std::string>& columns, const Options& options) {
  if (!columns.empty() && options.backend != Backend::network)
    throw Error("only the network backend evaluates columns");
  return detail::Access::compile({std::string(rows)}, columns, options);
}

void read_cells(const Match& match, Row& row) {
  runtime::for_each_cell_value(match.text(),
                               [&](std::size_t column, runtime::ResultKind kind, std::string_view text) {
                                 CellValue& value = row.at(column).emplace_back(CellValue{.text = text});
                                 if (kind == runtime::ResultKind::number) value.kind = Kind::number;
                                 if (kind == runtime::ResultKind::boolean) value.kind = Kind::boolean;
                               });
}

Search::Search(Query query) : query_(std::move(query)), name_hints_(detail::Access::compiled(query_).plan) {}

Selection Search::select(Input input, const Partition& partition) {
  return detail::Access::select(query_, std::move(input), partition, &name_hints_);
}

// The query only carries the options: the handler takes the place of its backend.
Scanner::Scanner(const Options& options) : query_(Query::compile("/*", options)) {}

void Scanner::scan(Input input, const std::function<std::unique_ptr<xml::Handler>()>& make_handler) const {
  Notices notices(query_);
  InputMembers members(query_, std::move(input), notices);
  while (members.next()) {
    try {
      Run run(query_, {.content = runtime::Content::none, .notice = notices.about(members.name())},
              [&](runtime::Results& /*results*/) { return make_handler(); });
      while (!run.done()) run.step(members.source());
    } catch (const Error&) {
      members.fail(std::current_exception());
    }
  }
  members.finish();
}

}  // namespace xsift::engine
