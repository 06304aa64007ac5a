#include "cli/options/table_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>

namespace xsift::cli {
namespace {

Column column_of(const GivenOption& given) {
  if (!given.text.empty() && given.text.find('=') == std::string::npos) return {given.text, given.text};
  const auto [name, expression] = given.binding("NAME=EXPR");
  // In `tag[@k="name"]` the first '=' is the expression's own.
  if (name.empty()) given.refuse("NAME=EXPR");
  if (std::ranges::count(name, '[') > std::ranges::count(name, ']'))
    given.refuse("NAME=EXPR where EXPR has a '=' in it, so put a name and '=' first");
  return {name, expression};
}

void add_type(const GivenOption& given, TableOptions& options) {
  static const std::map<std::string, ColumnType> kTypes{
      {"text", ColumnType::text},    {"integer", ColumnType::integer},
      {"float", ColumnType::float_}, {"boolean", ColumnType::boolean},
      {"date", ColumnType::date},    {"timestamp", ColumnType::timestamp}};
  // The name of a column may have a '=' in it, and that of a type has none.
  const std::size_t sign = given.text.rfind('=');
  const auto type = kTypes.find(given.text.substr(sign + 1));
  if (sign == std::string::npos || sign == 0 || type == kTypes.end())
    given.refuse("NAME=TYPE, where TYPE is text, integer, float, boolean, date or timestamp");
  options.types[given.text.substr(0, sign)] = type->second;
}

std::optional<TableFormat> format_by_suffix(const std::filesystem::path& path) {
  static const std::map<std::string, TableFormat> kFormats{
      {".csv", TableFormat::csv},       {".tsv", TableFormat::tsv},
      {".jsonl", TableFormat::jsonl},   {".ndjson", TableFormat::jsonl},
      {".json", TableFormat::jsonl},    {".db", TableFormat::sqlite},
      {".sqlite", TableFormat::sqlite}, {".parquet", TableFormat::parquet},
      {".sqlite3", TableFormat::sqlite}};
  constexpr auto kPackings = std::to_array<std::string_view>({".gz", ".bz2", ".xz", ".zst"});
  const bool is_packed = std::ranges::count(kPackings, path.extension().string()) > 0;
  const auto found = kFormats.find((is_packed ? path.stem() : path).extension().string());
  if (found == kFormats.end()) return std::nullopt;
  if (is_packed && found->second == TableFormat::sqlite)
    throw Error(fmt::format("{}: a database cannot be written compressed", path.string()));
  return found->second;
}

}  // namespace

TableArguments::TableArguments(const Arguments& arguments, const std::string& rows)
    : queries{{.text = rows, .role = "query"}},
      options{.verbatim = arguments.has("--verbatim"),
              .linked = arguments.has("--linked"),
              .typed = arguments.has("--typed"),
              .force = arguments.has("--force"),
              .with_filename = arguments.print.with_filename,
              .max_count = arguments.print.max_count,
              .header = !arguments.has("--no-header")} {
  for (const GivenOption& given : arguments.all("-C")) {
    const Column& column = columns.emplace_back(column_of(given));
    queries.push_back({.text = column.expression, .role = "column " + column.name});
  }
  const std::vector<std::string> parts = arguments.texts("--pivot");
  for (std::size_t at = 0; at + 2 < parts.size(); at += 3) {
    options.pivots.push_back({parts[at], parts[at + 1], parts[at + 2]});
    queries.push_back({.text = parts[at], .role = "--pivot PATH"});
    queries.push_back({.text = parts[at + 1], .role = "--pivot KEY"});
    queries.push_back({.text = parts[at + 2], .role = "--pivot VALUE"});
  }
  for (const GivenOption& given : arguments.all("--type")) add_type(given, options);
  if (const auto join = arguments.last("--join")) options.join = join->text;
  if (const auto name = arguments.last("--table")) options.name = name->filled();
  if (const auto sample = arguments.last("--sample")) {
    options.sample = sample->text == "all" ? kAllRows : whole_number(sample->text);
    if (options.sample.value_or(0) == 0) sample->refuse("a number of rows from 1 up, or all");
  }
  if (const auto given = arguments.last("--output")) output = given->filled();
  const std::optional<TableFormat> by_suffix = output ? format_by_suffix(*output) : std::nullopt;
  options.format = by_suffix.value_or(TableFormat::csv);
  if (const auto format = arguments.last("--format")) {
    options.format = format->choice(
        {TableFormat::csv, TableFormat::tsv, TableFormat::jsonl, TableFormat::parquet, TableFormat::sqlite});
  }
  if (options.linked && by_suffix && options.format != TableFormat::sqlite)
    throw Error(
        fmt::format("--linked makes several tables, and {} would be one; name a database, or a folder such "
                    "as out/ and choose with --format",
                    *output));
  if (!options.name.empty() && options.format != TableFormat::sqlite)
    throw Error("--table names a table in SQLite; add -o FILE.db");
}

}  // namespace xsift::cli
