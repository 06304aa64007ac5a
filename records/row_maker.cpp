#include "records/row_maker.hpp"

#include <charconv>
#include <map>
#include <span>
#include <utility>

#include "base/wording.hpp"
#include "records/column_names.hpp"

namespace xsift::records {
namespace {

constexpr std::size_t kMostLateNotices = 20;
constexpr std::uint32_t kNoColumn = UINT32_MAX;

}  // namespace

// The path of a given column is its number plus one.
RowMaker::RowMaker(const TablePlan& plan, Listener listener)
    : plan_(plan),
      listener_(std::move(listener)),
      tree_(plan.finds_columns() ? plan.max_buffer : UINT64_MAX) {
  for (const std::string& name : plan.names)
    tree_.want(tree_.child(FieldTree::kTop, FieldTree::kGiven + name), false);
  if (!plan.finds_columns()) decide();
}

RowMaker::RowMaker(const RowMaker& origin, Listener listener)
    : plan_(origin.plan_), listener_(std::move(listener)), tree_(origin.tree_) {
  if (origin.decided_) use_columns(origin.paths_);
  names_ = origin.names_;
}

const Record& RowMaker::read(const runtime::Result& result) {
  if (tree_.forget_late_paths()) states_.resize(tree_.size());
  record_.fields.clear();
  text_.clear();
  if (plan_.has_cells()) {
    read_cells(result);
  } else {
    read_fields(result);
    record_.text = text_;
  }
  states_.resize(tree_.size());
  if (plan_.finds_columns()) note_columns();
  if (plan_.options.typed || !plan_.options.types.empty()) note_values();
  return record_;
}

RowMaker::Path RowMaker::read_fields(const runtime::Result& result) {
  // Held aside, so that one which throws is dropped.
  std::unique_ptr<FieldReader> reader = std::move(reader_);
  if (!reader) reader = std::make_unique<FieldReader>(tree_, plan_.max_buffer, plan_.options.linked);
  const Path top = reader->read(result, record_.fields, text_);
  reader_ = std::move(reader);
  if (const auto path = reader_->unaligned(); path && !std::exchange(told_of_unaligned_, true))
    listener_({FieldRemark::About::unaligned, tree_.text(*path)});
  return top;
}

void RowMaker::read_cells(const runtime::Result& result) {
  std::span<const runtime::CellSpan> cells = result.cells;
  const auto text_of = [&](std::size_t index) {
    return runtime::cell_text(result.content, result.cells, index);
  };
  Path top = FieldTree::kTop;
  std::size_t shift = 0;  // of the cells' texts, in the record's
  record_.text = result.content;
  if (plan_.is_automatic()) {
    cells = cells.first(cells.size() - 1);
    top = read_fields({.content = text_of(cells.size()), .is_tokens = true});
    shift = text_.size();
    record_.text = text_.append(result.content.substr(0, cells.empty() ? 0 : cells.back().end));
  }
  const auto add = [&](Path path, std::size_t index) {
    const std::size_t start = index == 0 ? 0 : cells[index - 1].end;
    record_.fields.push_back(
        {.path = path, .kind = cells[index].kind, .start = shift + start, .size = cells[index].end - start});
  };
  std::size_t index = 0;
  for (; index < cells.size() && cells[index].column < plan_.names.size(); ++index)
    add(cells[index].column + 1, index);
  while (index < cells.size()) {
    const Path path = tree_.child(top, key_.assign(1, FieldTree::kKey).append(text_of(index++)));
    const std::string_view digits = text_of(index++);
    std::size_t count = 0;
    std::from_chars(digits.begin(), digits.end(), count);
    if (count == 0) record_.fields.push_back({.path = path, .role = Field::Role::key});
    for (; count > 0; --count) add(path, index++);
  }
}

bool RowMaker::asks_for_column(const Field& field) const {
  return field.role == Field::Role::value || field.role == Field::Role::key ||
         (field.role == Field::Role::empty_leaf && !(decided_ && tree_.facts(field.path).has_children));
}

void RowMaker::note_columns() {
  if (decided_ && plan_.options.format == TableFormat::jsonl && !plan_.options.typed) return;
  for (const Field& field : record_.fields) {
    if (!decided_) {
      if (asks_for_column(field)) tree_.want(field.path, field.role == Field::Role::empty_leaf);
    } else if (PathState& state = states_[field.path]; state.column == kNoColumn && asks_for_column(field) &&
                                                       !std::exchange(state.is_reported, true)) {
      const bool is_key = tree_.step(field.path).starts_with(FieldTree::kKey);
      listener_({FieldRemark::About::late,
                 is_key ? plain_name(tree_, FieldTree::kTop, field.path) : tree_.text(field.path)});
    }
  }
  // The numbers of late paths do not last, so a record that is held must not have them.
  if (decided_ && plan_.options.typed)
    std::erase_if(record_.fields,
                  [&](const Field& field) { return states_[field.path].column == kNoColumn; });
}

// A linked column has no name until all rows are read, so its chosen type is checked when it is written.
void RowMaker::note_values() {
  const bool checks_types = !plan_.options.types.empty() && !plan_.options.linked;
  for (const Field& field : record_.fields) {
    if (!checks_types || field.role != Field::Role::value) continue;
    PathState& state = states_[field.path];
    if (decided_ && state.column == kNoColumn) continue;
    if (!std::exchange(state.has_looked_for_type, true))
      state.chosen_type =
          plan_.chosen_type(plain_name(tree_, FieldTree::kTop, field.path)).value_or(ColumnType::text);
    if (state.chosen_type != ColumnType::text && field.size > 0 &&
        !output::fits(state.chosen_type, record_.value(field)))
      check_fit(record_.value(field), state.chosen_type, plain_name(tree_, FieldTree::kTop, field.path));
  }
  ++rows_;
  for (const Field& field : record_.fields) {
    if (!field.is_entry()) continue;
    FieldFacts& facts = tree_.facts(field.path);
    facts.types.add(record_.value(field));
    const bool is_again = std::exchange(states_[field.path].last_row, rows_) == rows_;
    if (is_again && (!plan_.options.linked || tree_.step(field.path).starts_with(FieldTree::kKey)))
      facts.is_list = true;
  }
}

void RowMaker::decide() {
  std::vector<Path> paths = wanted_paths(tree_);
  if (paths.empty()) paths.push_back(FieldTree::kTop);
  use_columns(std::move(paths));
  for (output::ColumnSchema& column : schema().columns) names_.push_back(std::move(column.name));
  if (plan_.has_cells()) return;
  for (const Path path : paths_) found_.push_back(tree_.text(path));
}

void RowMaker::set_fields(const std::vector<std::string>& fields) {
  if (decided_ || tree_.size() > 1 || !tree_.order().empty())
    throw Error("this table has its columns already");
  if (fields.empty()) return;
  for (const std::string& field : fields) tree_.want(tree_.add(field), false);
  decide();
}

void RowMaker::use_columns(std::vector<Path> paths) {
  decided_ = true;
  paths_ = std::move(paths);
  tree_.settle();
  states_.resize(tree_.size());
  std::uint32_t column = plan_.options.with_filename ? 1 : 0;
  for (const Path path : paths_) states_[path].column = column++;
}

output::TableSchema RowMaker::schema() const {
  output::TableSchema schema{.name = plan_.options.name};
  if (plan_.options.with_filename) schema.columns.push_back({.name = "file"});
  add_columns(schema, tree_, FieldTree::kTop, paths_, plan_);
  return schema;
}

void RowMaker::clear_row(std::string_view input) {
  row_.resize(names_.size());
  for (auto& cell : row_) cell.clear();
  if (plan_.options.with_filename) row_[0].push_back({.text = input});
}

const Row& RowMaker::row_of(const Record& record, std::string_view input) {
  clear_row(input);
  late_names_.clear();
  bool has_late = false;
  for (const Field& field : record.fields) {
    if (const std::uint32_t column = states_[field.path].column; column == kNoColumn) {
      has_late = has_late || asks_for_column(field);
    } else if (field.is_entry()) {
      row_[column].push_back(record.value(field));
    }
  }
  if (has_late && plan_.options.format == TableFormat::jsonl && !plan_.options.typed) add_late_cells(record);
  return row_;
}

const Row& RowMaker::row_of(const runtime::Result& result, std::string_view input) {
  if (plan_.finds_columns() || !plan_.options.types.empty()) return row_of(read(result), input);
  clear_row(input);
  const std::size_t first = plan_.options.with_filename ? 1 : 0;
  std::size_t start = 0;
  for (const runtime::CellSpan& cell : result.cells) {
    row_[first + cell.column].push_back({cell.kind, {result.content.data() + start, cell.end - start}});
    start = cell.end;
  }
  return row_;
}

void RowMaker::add_late_cells(const Record& record) {
  std::set<std::string> taken(names_.begin(), names_.end());
  std::map<Path, std::size_t> columns;
  for (const Field& field : record.fields) {
    if (states_[field.path].column != kNoColumn || !asks_for_column(field) ||
        !columns.emplace(field.path, row_.size()).second)
      continue;
    late_names_.push_back(take_name(plain_name(tree_, FieldTree::kTop, field.path), taken));
    row_.emplace_back();
  }
  for (const Field& field : record.fields) {
    if (const auto found = columns.find(field.path); found != columns.end() && field.is_entry())
      row_[found->second].push_back(record.value(field));
  }
}

std::string first_rows(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return "the first " + digits + " rows";
}

std::optional<Diagnostic> FieldNotices::notice(const std::string& input, const FieldRemark& remark,
                                               const std::string& sample, const Diagnostic& remedy) {
  const std::string start = input + (input.empty() ? "" : ": ") + "the field '" + remark.field + "' ";
  if (remark.about == FieldRemark::About::unaligned) {
    if (std::exchange(told_of_unaligned_, true)) return std::nullopt;
    return start +
           "is in a repeat inside a repeat, so its cell does not show which outer element each value is "
           "from; " +
           remedy::linked() + " keeps them apart";
  }
  if (told_.size() == kMostLateNotices || !told_.insert(remark.field).second) return std::nullopt;
  return start + "is in none of " + sample + ", so it has no column; " + remedy +
         (told_.size() == kMostLateNotices ? " (further notices like this one are left out)" : "");
}

}  // namespace xsift::records
