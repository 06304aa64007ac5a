// What the engine offers the layers above it, beyond the public headers.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/visible_paths.hpp"
#include "input/source/source.hpp"
#include "runtime/results/name_hints.hpp"
#include "xml/events/handler.hpp"
#include "xsift/printer.hpp"
#include "xsift/query.hpp"
#include "xsift/table.hpp"

namespace xsift::engine {

// The same input. `before_read` is called ahead of each read of its own bytes, and told if that may wait.
Input watched(Input input, std::function<void(const Progress&, bool may_block)> before_read);

Input input_from(std::unique_ptr<input::Source> source, std::string name);
// Its bytes, with any compression undone.
std::unique_ptr<input::Source> unpacked(Input input, const Options& options);

const Options& options_of(const Query& query);
// As in compiler/visible_paths.hpp.
std::vector<bool> footprint(const Query& query, std::span<const compiler::ElementPath> paths);
std::vector<bool> selected_paths(std::string_view query, const Options& options,
                                 std::span<const compiler::ElementPath> paths);

// What names that a hint calls near misses have in common: the local part, in lower case.
std::string likeness_of(std::string_view name);
// The query's names by their likeness. A prefix is there if it is matched as written.
std::multimap<std::string, std::string> tested_names(const Query& query);

// With columns, each match of the query holds the cells of one row. Throws as Query::compile does, with the
// columns counted from 1.
Query compile_rows(std::string_view rows, const std::vector<std::string>& columns, const Options& options);
// Adds the values of such a match to a row that has a cell for each column. They last as long as the match.
void read_cells(const Match& match, Row& row);

// One query over several inputs, with the hints about near misses for all of them together.
class Search {
 public:
  explicit Search(Query query);

  [[nodiscard]] const Query& query() const { return query_; }
  // It gives no hints itself, and must not outlast the search.
  [[nodiscard]] Selection select(Input input, const Partition& partition);
  [[nodiscard]] std::vector<std::string> hints() const { return name_hints_.hints(); }

 private:
  Query query_;
  runtime::NameHints name_hints_;
};

// Reads inputs as a query with these options would, but hands the stream messages to a handler.
class Scanner {
 public:
  // Throws Error if the options cannot be used.
  explicit Scanner(const Options& options);

  // Each member of an archive gets a new handler. Throws InputError or LimitError.
  void scan(Input input, const std::function<std::unique_ptr<xml::Handler>()>& make_handler) const;

 private:
  Query query_;
};

}  // namespace xsift::engine
