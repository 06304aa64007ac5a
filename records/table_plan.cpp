#include "records/table_plan.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "output/json/json_scalar.hpp"

namespace xsift::records {
namespace {

void check_columns(const std::vector<Column>& columns, const TableOptions& table) {
  std::set<std::string_view> names;
  if (table.with_filename) names.insert("file");
  for (const Column& column : columns) {
    if (!names.insert(column.name).second)
      throw Error("two columns are named '" + column.name + "'; give each a name of its own");
    if (output::as_utf8(column.name) != column.name) throw Error("a column's name is not UTF-8");
  }
  if (columns.empty() || !table.pivots.empty()) return;
  for (const auto& [name, type] : table.types) {
    if (name != "*" && !names.contains(name))
      throw Error(remedy::types() + " names '" + name + "', but there is no such column");
  }
}

TableOptions settled(TableOptions table, const std::vector<Column>& columns, bool to_file) {
  check_columns(columns, table);
  if (output::as_utf8(table.join) != table.join) throw Error("the text that joins values is not UTF-8");
  if (output::as_utf8(table.name) != table.name) throw Error("the table's name is not UTF-8");
  if (table.sample == 0U) throw Error(remedy::sample() + " must be at least 1");
  if (table.format == TableFormat::sqlite && !to_file)
    throw Error("SQLite is written to a database; name one with " + remedy::output());
  if (table.typed && table.format < TableFormat::jsonl)
    throw Error(remedy::typed() + " is for JSON lines; CSV and TSV have no types");
  if (table.linked) {
    if (!to_file)
      throw Error(remedy::linked() + " makes several tables; name a database or a folder with " +
                  remedy::output());
    if (!columns.empty()) throw Error(remedy::linked() + " finds the columns itself, so none can be given");
    if (table.sample.value_or(kAllRows) != kAllRows)
      throw Error(remedy::linked() + " looks at every row, so " + remedy::sample() + " does not apply");
    if (!table.name.empty()) throw Error(remedy::linked() + " names each table by its path");
  }
  table.typed = table.typed || table.format > TableFormat::jsonl ||
                (table.format == TableFormat::jsonl && !table.types.empty());
  if (!table.sample && (table.typed || to_file)) table.sample = kAllRows;
  return table;
}

// A pivot is one column, whose values are, for each node: its key, the number of its values, and those.
Query compile_table(std::string_view rows, const std::vector<Column>& columns, const TableOptions& table,
                    const Options& options) {
  std::vector<std::string> expressions;
  expressions.reserve(columns.size());
  for (const Column& column : columns) expressions.push_back(column.expression);
  for (const Pivot& pivot : table.pivots)
    expressions.insert(expressions.end(), {pivot.path, pivot.key, pivot.value});
  if (!expressions.empty() && options.backend != Backend::network)
    throw Error("only the network backend evaluates columns");
  // Each part is compiled alone first, so that an error has its place in the user's own text.
  Query query = engine::compile({std::string(rows)}, expressions, options);
  if (table.pivots.empty()) return query;

  expressions.resize(columns.size());
  std::string picked;
  for (const auto& [path, key, value] : table.pivots) {
    std::string& column = expressions.emplace_back("(" + path);
    column.append(") ! (string((").append(key).append(")), count((").append(value);
    column.append(")), (").append(value).append("))");
    picked.append(picked.empty() ? "(" : ", (").append(path) += ')';
  }
  if (columns.empty()) expressions.push_back("., (" + picked + ")");
  try {
    return engine::compile({std::string(rows)}, expressions, options, columns.empty());
  } catch (const QueryError& error) {
    const std::size_t pivot = std::min(error.query() - columns.size() - 1, table.pivots.size() - 1);
    throw QueryError(error.cause(), 0, 1 + columns.size() + 3 * pivot);
  }
}

// The name that the last step tests for.
std::string name_of_rows(const Query& query) {
  const compiler::CompiledQuery& compiled = detail::Access::compiled(query).plan.queries[0];
  const compiler::Expr* last = compiled.contexts ? compiled.contexts.get() : compiled.expr.get();
  while (last->op == compiler::Expr::Op::path || last->op == compiler::Expr::Op::filter)
    last = last->op == compiler::Expr::Op::path ? &last->args.back() : &last->args.front();
  return last->op == compiler::Expr::Op::step ? last->test.local.value_or("rows") : "rows";
}

}  // namespace

TablePlan::TablePlan(std::string_view rows, const std::vector<Column>& columns, const Options& settings,
                     TableOptions given, bool to_file)
    : options(settled(std::move(given), columns, to_file)),
      is_to_file(to_file),
      max_buffer(settings.max_buffer),
      query(compile_table(rows, columns, options, settings)) {
  for (const Column& column : columns) {
    names.push_back(column.name);
    std::string expression = column.expression;
    std::erase(expression, ' ');
    has_bare_position = has_bare_position || expression == "position()";
  }
  if (options.name.empty()) options.name = name_of_rows(query);
}

std::optional<ColumnType> TablePlan::chosen_type(const std::string& column) const {
  auto found = options.types.find(column);
  if (found == options.types.end()) found = options.types.find("*");
  return found != options.types.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace xsift::records
