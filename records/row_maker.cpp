#include "records/row_maker.hpp"

#include <utility>

#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"
#include "output/json/json_scalar.hpp"

namespace xsift::records {
namespace {

constexpr std::size_t kRowsThatDecide = 1000;
constexpr std::size_t kMostLateNotices = 20;
// Paths without a column are kept only to report each once, and an endless stream may bring ever new ones.
constexpr std::size_t kMostLatePaths = 1000;

// What a path is, if not the number of a column.
constexpr std::size_t kNoColumn = ~std::size_t{0};
constexpr std::size_t kReportedLate = kNoColumn - 1;

}  // namespace

Query compile_table(std::string_view rows, const std::vector<Column>& columns, const Options& options) {
  std::set<std::string_view> names;
  std::vector<std::string> expressions;
  for (const Column& column : columns) {
    if (!names.insert(column.name).second)
      throw Error("two columns are named '" + column.name + "'; give each a name of its own");
    if (output::as_utf8(column.name) != column.name) throw Error("a column's name is not UTF-8");
    expressions.push_back(column.expression);
  }
  if (!columns.empty() && options.backend != Backend::network)
    throw Error("only the network backend evaluates columns");
  return engine::compile({std::string(rows)}, expressions, options);
}

RowMaker::RowMaker(const std::vector<Column>& columns, std::uint64_t max_buffer, LateField late)
    : max_buffer_(max_buffer), late_(std::move(late)), given_(!columns.empty()), paths_(max_buffer) {
  for (const Column& column : columns) names_.push_back(column.name);
}

RowMaker::RowMaker(const RowMaker& decided, LateField late)
    : max_buffer_(decided.max_buffer_),
      late_(std::move(late)),
      given_(decided.given_),
      names_(decided.names_),
      paths_(decided.paths_),
      column_of_(decided.column_of_) {}

const Row* RowMaker::add(const Match& match) {
  if (given_) {
    clear_row();
    const runtime::Result& result = detail::MatchState::of(match).result();
    for (std::size_t i = 0; i < result.cells.size(); ++i) {
      const runtime::CellSpan& cell = result.cells[i];
      row_[cell.column].push_back({cell.kind, runtime::cell_text(result.content, result.cells, i)});
    }
    return &row_;
  }
  const Record& record = record_of(match);
  if (names_.empty()) {
    hold(record);
    if (held_.size() == kRowsThatDecide) decide_columns();
    return nullptr;
  }
  for (const Field& field : record.fields) {
    if (!field.wants_column || column_of_[field.path] != kNoColumn) continue;
    column_of_[field.path] = kReportedLate;
    late_(std::string(match.input()), expression_for(field.path));
  }
  return row_of(record);
}

const Row* RowMaker::release() {
  if (held_.empty() || names_.empty()) return nullptr;
  released_ = std::move(held_.front());
  held_.pop_front();
  return row_of(released_);
}

void RowMaker::finish() {
  if (names_.empty() && !held_.empty()) decide_columns();
}

void RowMaker::set_fields(const std::vector<std::string>& fields) {
  if (!names_.empty() || !held_.empty()) throw Error("this table has its columns already");
  for (const std::string& field : fields) {
    const std::size_t path = field == "." ? PathTree::kTop : paths_.add(field);
    column_of_.resize(paths_.size(), kNoColumn);
    if (column_of_[path] == kNoColumn) add_column(path);
  }
  name_columns();
}

const Record& RowMaker::record_of(const Match& match) {
  // Held aside, so that one which throws is dropped.
  std::unique_ptr<FieldReader> reader = std::move(reader_);
  if (!reader) reader = std::make_unique<FieldReader>(paths_, max_buffer_);
  const Record& record = reader->read(match);
  reader_ = std::move(reader);
  column_of_.resize(paths_.size(), kNoColumn);
  return record;
}

void RowMaker::hold(const Record& record) {
  held_bytes_ += record.bytes();
  for (const Field& field : record.fields) {
    if (held_bytes_ > max_buffer_) break;
    if (field.wants_column && column_of_[field.path] == kNoColumn) add_column(field.path);
  }
  if (held_bytes_ > max_buffer_) {
    throw LimitError("the rows that decide the columns take more than " + remedy::max_buffer() + "; " +
                     remedy::columns());
  }
  held_.push_back(record);
}

void RowMaker::decide_columns() {
  if (found_.empty()) add_column(PathTree::kTop);
  name_columns();
}

// A header that starts with '@' would be taken for a formula.
void RowMaker::name_columns() {
  if (!found_.empty()) paths_.limit_growth(kMostLatePaths);
  const std::set<std::string_view> taken(found_.begin(), found_.end());
  for (const std::string& path : found_) {
    if (!path.starts_with('@')) {
      names_.push_back(path);
    } else {
      names_.push_back(taken.contains(path.substr(1)) ? "./" + path : path.substr(1));
    }
  }
}

void RowMaker::add_column(std::size_t path) {
  column_of_[path] = found_.size();
  held_bytes_ += found_.emplace_back(expression_for(path)).size();
}

std::string RowMaker::expression_for(std::size_t path) const {
  return path == PathTree::kTop ? "." : paths_.text(path);
}

void RowMaker::clear_row() {
  row_.resize(names_.size());
  for (auto& cell : row_) cell.clear();
}

const Row* RowMaker::row_of(const Record& record) {
  clear_row();
  for (const Field& field : record.fields) {
    if (const std::size_t column = column_of_[field.path]; column < row_.size())
      row_[column].push_back({.text = record.value(field)});
  }
  return &row_;
}

std::optional<Diagnostic> LateFields::notice(const std::string& input, const std::string& field) {
  if (told_.size() == kMostLateNotices || !told_.insert(field).second) return std::nullopt;
  return input + (input.empty() ? "" : ": ") + "the field '" + field +
         "' is in none of the first 1,000 rows, so it has no column; " + remedy::columns() +
         (told_.size() == kMostLateNotices ? " (further notices like this one are left out)" : "");
}

}  // namespace xsift::records
