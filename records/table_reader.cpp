// Rows. Columns that were given run in the network, and each match is a row's cells. Without them each match
// is a row's XML, and the first rows are held until their fields have decided the columns.

#include <deque>
#include <optional>
#include <set>
#include <utility>

#include "base/moved_from.hpp"
#include "base/wording.hpp"
#include "engine/extension.hpp"
#include "output/json/json_scalar.hpp"
#include "records/inferred_columns.hpp"
#include "records/path_tree.hpp"
#include "xsift/table.hpp"

namespace xsift {
namespace {

constexpr std::size_t kRowsThatDecide = 1000;
constexpr std::size_t kMostLateNotices = 20;
// Paths without a column are kept only to report each once, and an endless stream may bring ever new ones.
constexpr std::size_t kMostLatePaths = 1000;

// What a path is, if not the number of a column.
constexpr std::size_t kNoColumn = ~std::size_t{0};
constexpr std::size_t kReportedLate = kNoColumn - 1;

const std::vector<std::string> kNoNames;

Query compile_table(std::string_view rows, const std::vector<Column>& columns, const Options& options) {
  std::set<std::string_view> names;
  std::vector<std::string> expressions;
  for (const Column& column : columns) {
    if (!names.insert(column.name).second)
      throw Error("two columns are named '" + column.name + "'; give each a name of its own");
    if (output::as_utf8(column.name) != column.name) throw Error("a column's name is not UTF-8");
    expressions.push_back(column.expression);
  }
  return engine::compile_rows(rows, expressions, options);
}

}  // namespace

class TableReader::State {
 public:
  State(std::string_view rows, const std::vector<Column>& columns, const Options& options)
      : search_(compile_table(rows, columns, options)),
        notice_(options.notice),
        max_buffer_(options.max_buffer),
        given_(!columns.empty()),
        paths_(options.max_buffer) {
    for (const Column& column : columns) names_.push_back(column.name);
  }

  [[nodiscard]] const Query& query() const { return search_.query(); }

  void start(Input input, const Partition& partition) {
    if (selection_ || partition.begin > 0 || partition.end) may_hint_ = false;
    selection_.emplace(search_.select(std::move(input), partition));
    place_.reset();
  }

  void finish() { finished_ = true; }

  const Row* next() {
    try {
      const Row* row = given_ ? next_of_given() : next_of_found();
      if (row == nullptr && finished_) give_hints();
      return row;
    } catch (...) {
      may_hint_ = false;
      selection_.reset();
      reader_.reset();
      throw;
    }
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::vector<std::string>& fields() const { return found_; }

  void set_fields(const std::vector<std::string>& fields) {
    if (!names_.empty() || !held_.empty()) throw Error("this table has its columns already");
    for (const std::string& field : fields) {
      const std::size_t path = field == "." ? records::PathTree::kTop : paths_.add(field);
      column_of_.resize(paths_.size(), kNoColumn);
      if (column_of_[path] == kNoColumn) add_column(path);
    }
    name_columns();
  }

 private:
  const Match* next_match() {
    if (!selection_) return nullptr;
    place_ = place_ ? std::next(*place_) : selection_->begin();
    if (*place_ == Selection::end()) {
      selection_.reset();
      return nullptr;
    }
    may_hint_ = false;
    return &**place_;
  }

  void give_hints() {
    if (!std::exchange(may_hint_, false) || !notice_) return;
    for (const std::string& hint : search_.hints()) notice_(hint);
  }

  void clear_row() {
    row_.resize(names_.size());
    for (auto& cell : row_) cell.clear();
  }

  const Row* next_of_given() {
    const Match* match = next_match();
    if (match == nullptr) return nullptr;
    clear_row();
    engine::read_cells(*match, row_);
    return &row_;
  }

  const Row* next_of_found() {
    if (names_.empty() && !decide_columns()) return nullptr;
    if (!held_.empty()) {
      released_ = std::move(held_.front());
      held_.pop_front();
      return row_of(released_);
    }
    const Match* match = next_match();
    if (match == nullptr) return nullptr;
    const records::Record& record = record_of(*match);
    report_late_fields(record, *match);
    return row_of(record);
  }

  const records::Record& record_of(const Match& match) {
    if (!reader_) reader_.emplace(paths_, max_buffer_);
    const records::Record& record = reader_->read(match);
    column_of_.resize(paths_.size(), kNoColumn);
    return record;
  }

  // False if that has to wait for another input, or there are no rows.
  bool decide_columns() {
    while (held_.size() < kRowsThatDecide) {
      const Match* match = next_match();
      if (match == nullptr) break;
      hold(record_of(*match));
    }
    if (held_.empty() || (held_.size() < kRowsThatDecide && !finished_)) return false;
    if (found_.empty()) add_column(records::PathTree::kTop);
    name_columns();
    return true;
  }

  // A header that starts with '@' would be taken for a formula.
  void name_columns() {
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

  void hold(const records::Record& record) {
    held_bytes_ += record.bytes();
    for (const records::Field& field : record.fields) {
      if (held_bytes_ > max_buffer_) break;
      if (field.wants_column && column_of_[field.path] == kNoColumn) add_column(field.path);
    }
    if (held_bytes_ > max_buffer_) {
      throw LimitError("the rows that decide the columns take more than " + remedy::max_buffer() + "; " +
                       remedy::columns());
    }
    held_.push_back(record);
  }

  void add_column(std::size_t path) {
    column_of_[path] = found_.size();
    held_bytes_ += found_.emplace_back(expression_for(path)).size();
  }

  [[nodiscard]] std::string expression_for(std::size_t path) const {
    return path == records::PathTree::kTop ? "." : paths_.text(path);
  }

  void report_late_fields(const records::Record& record, const Match& match) {
    for (const records::Field& field : record.fields) {
      if (!field.wants_column || column_of_[field.path] != kNoColumn) continue;
      column_of_[field.path] = kReportedLate;
      if (!notice_ || ++late_fields_ > kMostLateNotices) continue;
      std::string line(match.input());
      line.append(line.empty() ? "" : ": ").append("the field '").append(expression_for(field.path));
      line += "' is in none of the first 1,000 rows, so it has no column; ";
      const char* const last =
          late_fields_ == kMostLateNotices ? " (further notices like this one are left out)" : "";
      give_notice(notice_, line + remedy::columns() + last);
    }
  }

  const Row* row_of(const records::Record& record) {
    clear_row();
    for (const records::Field& field : record.fields) {
      if (const std::size_t column = column_of_[field.path]; column < row_.size())
        row_[column].push_back({.text = record.value(field)});
    }
    return &row_;
  }

  engine::Search search_;
  std::function<void(std::string_view)> notice_;
  std::uint64_t max_buffer_;
  bool given_;
  bool finished_ = false;
  bool may_hint_ = true;  // every input so far was read whole, and had no row
  std::vector<std::string> names_;
  std::optional<Selection> selection_;
  std::optional<Selection::Iterator> place_;
  Row row_;

  // For columns that were not given.
  records::PathTree paths_;
  std::optional<records::FieldReader> reader_;
  std::vector<std::size_t> column_of_;  // for each path
  std::vector<std::string> found_;      // for each column, its XPath
  std::deque<records::Record> held_;
  records::Record released_;
  std::uint64_t held_bytes_ = 0;
  std::size_t late_fields_ = 0;
};

TableReader::TableReader(std::string_view rows, const std::vector<Column>& columns, const Options& options)
    : state_(std::make_unique<State>(rows, columns, options)) {}
TableReader::TableReader(TableReader&& other) noexcept = default;
TableReader& TableReader::operator=(TableReader&& other) noexcept = default;
TableReader::~TableReader() = default;

void TableReader::start(Input input, const Partition& partition) {
  alive(state_).start(std::move(input), partition);
}
std::vector<Partition> TableReader::partition(Input input, std::vector<std::uint64_t> offsets) const {
  return alive(state_).query().partition(std::move(input), std::move(offsets));
}
void TableReader::finish() { alive(state_).finish(); }
const Row* TableReader::next() { return alive(state_).next(); }
const std::vector<std::string>& TableReader::names() const noexcept {
  return state_ ? state_->names() : kNoNames;
}
const std::vector<std::string>& TableReader::fields() const noexcept {
  return state_ ? state_->fields() : kNoNames;
}
void TableReader::set_fields(const std::vector<std::string>& fields) { alive(state_).set_fields(fields); }

}  // namespace xsift
