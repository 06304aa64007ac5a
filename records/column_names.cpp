#include "records/column_names.hpp"

#include <algorithm>
#include <utility>

#include "base/unicode.hpp"
#include "base/wording.hpp"

namespace xsift::records {
namespace {

bool is_pivot_key(const FieldTree& tree, FieldTree::Path path) {
  return tree.step(path).starts_with(FieldTree::kKey);
}

}  // namespace

// A header that starts with '@' would be taken for a formula.
std::string plain_name(const FieldTree& tree, FieldTree::Path top, FieldTree::Path path) {
  if (path == top) return top == FieldTree::kTop ? "." : "text";
  const std::string_view step = tree.step(path);
  if (step.starts_with(FieldTree::kGiven)) return std::string(step.substr(1));
  if (is_pivot_key(tree, path)) return step.size() > 1 ? std::string(step.substr(1)) : "_";
  if (tree.parent(path) == top && step.starts_with('@'))
    return tree.has_element(top, step.substr(1)) ? "./" + std::string(step) : std::string(step.substr(1));
  return tree.text(path).substr(top == FieldTree::kTop ? 0 : tree.text(top).size() + 1);
}

std::string take_name(std::string name, std::set<std::string>& taken) {
  while (!taken.insert(name).second) name.insert(0, "./");
  return name;
}

void add_columns(output::TableSchema& schema, const FieldTree& tree, FieldTree::Path top,
                 std::span<const FieldTree::Path> paths, const TablePlan& plan) {
  std::set<std::string> taken;
  for (const output::ColumnSchema& column : schema.columns) taken.insert(column.name);
  const bool has_text = top != FieldTree::kTop && std::ranges::count(paths, top) > 0;
  if (has_text) taken.insert("text");
  for (const FieldTree::Path path : paths) {
    const std::string name = has_text && path == top ? "text" : take_name(plain_name(tree, top, path), taken);
    const FieldFacts& facts = tree.facts(path);
    schema.columns.push_back({.name = name,
                              .type = plan.chosen_type(name).value_or(facts.types.type()),
                              .is_list = facts.is_list,
                              .is_utc = facts.types.is_utc()});
  }
}

std::vector<FieldTree::Path> wanted_paths(const FieldTree& tree) {
  std::vector<FieldTree::Path> paths = tree.order();
  std::erase_if(paths, [&](FieldTree::Path path) { return !tree.facts(path).wants_column(); });
  std::ranges::stable_partition(paths, [&](FieldTree::Path path) { return !is_pivot_key(tree, path); });
  return paths;
}

void check_fit(const CellValue& value, ColumnType type, const std::string& column) {
  if (type == ColumnType::text || value.text.empty() || output::fits(type, value)) return;
  throw Misfit("'" + excerpt(value.text) + "' in the column '" + excerpt(column) + "' is no " +
               std::string(output::name_of(type)) + "; change " + remedy::types());
}

}  // namespace xsift::records
