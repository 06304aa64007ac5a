#include "records/linked_tables.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "records/column_names.hpp"

namespace xsift::records {
namespace {

using Path = FieldTree::Path;

// With a number and two suffixes it still fits the name of a file.
constexpr std::size_t kLongestTableName = 200;

// The local names of the path's steps, with '_' between them.
std::string name_of_table(const FieldTree& tree, Path path, std::set<std::string>& taken) {
  std::string name;
  for (Path at = path; at != FieldTree::kTop && name.size() < kLongestTableName; at = tree.parent(at))
    name.insert(0,
                std::string(tree.step(at).substr(tree.step(at).rfind(':') + 1)) + (name.empty() ? "" : "_"));
  std::size_t cut = std::min(name.size(), kLongestTableName);
  while (cut < name.size() && (static_cast<unsigned char>(name[cut]) & 0xC0U) == 0x80U) --cut;
  name.resize(cut);
  const auto folded = [](std::string text) {
    for (char& byte : text) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
    return text;
  };
  // SQLite keeps such names for itself.
  if (name.empty() || name.starts_with('.') || folded(name).starts_with("sqlite_")) name.insert(0, "_");
  std::string unique = name;
  for (int number = 2; !taken.insert(folded(unique)).second; ++number)
    unique = name + '_' + std::to_string(number);
  return unique;
}

}  // namespace

LinkedTables::LinkedTables(const FieldTree& tree, const TablePlan& plan)
    : with_filename_(plan.options.with_filename), places_(tree.size()) {
  const std::vector<Path> wanted = wanted_paths(tree);
  std::vector<bool> has_columns(tree.size());
  for (Path path : wanted) {
    for (; !has_columns[path]; path = tree.parent(path)) has_columns[path] = true;
  }
  std::vector<Path> tops;
  std::set<std::string> taken;
  for (Path path = 1; path < tree.size(); ++path) {
    const std::uint32_t parent = places_[path].table = places_[tree.parent(path)].table;
    if (tree.is_spelling(path) || (parent != kNowhere && !(tree.facts(path).repeats && has_columns[path])))
      continue;
    places_[path] = {.table = static_cast<std::uint32_t>(tables_.size()), .starts_row = true};
    tables_.push_back({.parent = parent});
    tops.push_back(path);
    output::TableSchema schema{.name = name_of_table(tree, path, taken), .is_linked = true};
    schema.columns.push_back({.name = "_id", .type = ColumnType::integer});
    if (parent != kNowhere) {
      schema.parent = schemas_[parent].name;
      schema.columns.push_back({.name = "_parent", .type = ColumnType::integer});
    } else if (with_filename_) {
      schema.columns.push_back({.name = "file"});
    }
    schemas_.push_back(std::move(schema));
  }
  std::vector<std::vector<Path>> columns(tables_.size());
  for (const Path path : wanted) columns[places_[path].table].push_back(path);
  for (std::size_t table = 0; table < tables_.size(); ++table) {
    auto column = static_cast<std::uint32_t>(schemas_[table].columns.size());
    add_columns(schemas_[table], tree, tops[table], columns[table], plan);
    for (const Path path : columns[table]) {
      places_[path].is_checked = plan.chosen_type(schemas_[table].columns[column].name).has_value();
      places_[path].column = column++;
    }
    tables_[table].row.resize(column);
  }
}

// Elements of one path do not nest, so a table's row is complete when its next one starts.
void LinkedTables::add(const Record& record, std::string_view input,
                       std::span<const std::unique_ptr<output::RowWriter>> writers) {
  for (const Field& field : record.fields) {
    const Place place = places_[field.path];
    if (!place.is_checked || !field.is_entry()) continue;
    const output::TableSchema& schema = schemas_[place.table];
    try {
      check_fit(record.value(field), schema.columns[place.column].type, schema.columns[place.column].name);
    } catch (const InputError& error) {
      throw InputError(std::string(input) + ": in the table " + schema.name + ", after row " +
                       std::to_string(tables_[place.table].rows) + ", " + error.cause());
    }
  }
  for (const Field& field : record.fields) {
    const Place place = places_[field.path];
    if (field.role == Field::Role::start && place.starts_row) {
      if (std::exchange(tables_[place.table].is_open, true)) {
        writers[place.table]->add(tables_[place.table].row);
      } else {
        open_.push_back(place.table);
      }
      start_row(place.table, input);
    } else if (field.is_entry() && place.column != kNowhere) {
      tables_[place.table].row[place.column].push_back(record.value(field));
    }
  }
  for (; !open_.empty(); open_.pop_back()) {
    tables_[open_.back()].is_open = false;
    writers[open_.back()]->add(tables_[open_.back()].row);
  }
}

void LinkedTables::start_row(std::uint32_t index, std::string_view input) {
  Table& table = tables_[index];
  for (auto& cell : table.row) cell.clear();
  table.id = std::to_string(++table.rows);
  table.row[0].push_back({Kind::number, table.id});
  if (table.parent != kNowhere) {
    table.parent_id = tables_[table.parent].id;
    table.row[1].push_back({Kind::number, table.parent_id});
  } else if (with_filename_) {
    table.row[1].push_back({.text = input});
  }
}

}  // namespace xsift::records
