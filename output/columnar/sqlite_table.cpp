#include "output/columnar/sqlite_table.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "output/columnar/typed_json.hpp"
#include "output/columnar/typed_values.hpp"

namespace xsift::output {
namespace {

// A statement inserts as many rows as have about so many values, which shares out the cost of starting it.
constexpr std::size_t kValuesInBatch = 256;
constexpr std::size_t kTextInBatch = std::size_t{256} << 10U;

std::string ascii_lower_case(std::string name) {
  for (char& byte : name) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return name;
}

// SQLite ignores the case of ASCII letters. A name that is changed avoids all the names that are not.
std::vector<std::string> distinct_sql_names(std::span<const ColumnSchema> columns) {
  std::set<std::string> taken;
  std::vector<bool> clashes;
  for (const ColumnSchema& column : columns)
    clashes.push_back(!taken.insert(ascii_lower_case(column.name)).second);
  std::vector<std::string> names;
  for (const ColumnSchema& column : columns) {
    std::string name = column.name;
    for (int number = 2; clashes[names.size()] && !taken.insert(ascii_lower_case(name)).second; ++number)
      name = column.name + '_' + std::to_string(number);
    names.push_back(sql_name(name));
  }
  return names;
}

std::string create_table_sql(const TableSchema& schema) {
  constexpr std::array kTypes{" TEXT", " INTEGER", " REAL", " BOOLEAN", " DATE", " TIMESTAMP"};
  const std::vector<std::string> names = distinct_sql_names(schema.columns);
  std::string sql = "CREATE TABLE " + sql_name(schema.name) + " (";
  for (std::size_t index = 0; index < names.size(); ++index) {
    const ColumnSchema& column = schema.columns[index];
    sql.append(index == 0 ? "" : ", ").append(names[index]);
    sql += kTypes.at(static_cast<std::size_t>(column.is_list ? ColumnType::text : column.type));
    if (index == 0 && schema.is_linked) sql += " PRIMARY KEY";
    if (index == 1 && !schema.parent.empty()) sql += " REFERENCES " + sql_name(schema.parent) + " (\"_id\")";
  }
  return sql + ')';
}

class SqliteTable final : public RowWriter {
 public:
  SqliteTable(SqliteConnection& connection, TableSchema schema)
      : connection_(connection),
        schema_(std::move(schema)),
        batch_rows_(std::max<std::size_t>(kValuesInBatch / width(), 1)) {}

  void add(const Row& row) override {
    for (std::size_t column = 0; column < width(); ++column)
      values_.push_back(hold(schema_.columns[column], row[column]));
    if (values_.size() == batch_rows_ * width() || text_.size() >= kTextInBatch) insert_held();
  }

  void finish() override { insert_held(); }

 private:
  struct HeldText {
    std::size_t start;  // in `text_`
    std::size_t size;
  };
  using Value = std::variant<std::monostate, std::int64_t, double, HeldText>;

  [[nodiscard]] std::size_t width() const { return schema_.columns.size(); }

  Value hold(const ColumnSchema& column, std::span<const CellValue> cell) {
    if (cell.empty() || (!column.is_list && is_null(column.type, cell[0]))) return {};
    const std::size_t start = text_.size();
    if (column.is_list) {
      append_typed_json(text_, column, cell);
    } else {
      const std::string_view text = cell[0].text;
      switch (column.type) {
        case ColumnType::integer: return value_in<read_integer>(column, text);
        case ColumnType::float_: return value_in<read_float>(column, text);
        case ColumnType::boolean: return std::int64_t{value_in<read_boolean>(column, text)};
        case ColumnType::text: text_ += text; break;
        case ColumnType::date:
        case ColumnType::timestamp: append_iso_8601(text_, column, text);
      }
    }
    return HeldText{start, text_.size() - start};
  }

  void insert_held() {
    if (!one_row_) {
      connection_.run("DROP TABLE IF EXISTS " + sql_name(schema_.name));
      connection_.run(create_table_sql(schema_));
      one_row_ = prepare_insert(1);
    }
    if (values_.size() == batch_rows_ * width()) {
      if (!batch_) batch_ = prepare_insert(batch_rows_);
      insert(batch_, values_);
    } else {
      for (std::size_t at = 0; at < values_.size(); at += width())
        insert(one_row_, std::span(values_).subspan(at, width()));
    }
    values_.clear();
    text_.clear();
  }

  // With OR FAIL, SQLite keeps no journal to undo the one statement.
  SqliteConnection::Statement prepare_insert(std::size_t rows) {
    std::string sql = "INSERT OR FAIL INTO " + sql_name(schema_.name) + " VALUES (?";
    for (std::size_t place = 1; place < rows * width(); ++place) sql += place % width() == 0 ? "),(?" : ",?";
    return connection_.prepare(sql + ')');
  }

  void insert(const SqliteConnection::Statement& statement, std::span<const Value> values) {
    int place = 0;
    for (const Value& value : values) {
      ++place;
      if (const auto* text = std::get_if<HeldText>(&value)) {
        connection_.bind(statement, place, std::string_view(text_).substr(text->start, text->size));
      } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        connection_.bind(statement, place, *integer);
      } else if (const auto* real = std::get_if<double>(&value)) {
        connection_.bind(statement, place, *real);
      } else {
        connection_.bind_null(statement, place);
      }
    }
    connection_.run(statement);
  }

  SqliteConnection& connection_;
  TableSchema schema_;
  std::size_t batch_rows_;
  SqliteConnection::Statement one_row_;  // null until the table is made
  SqliteConnection::Statement batch_;
  std::vector<Value> values_;  // of the rows that wait for their batch to fill
  std::string text_;
};

}  // namespace

std::unique_ptr<RowWriter> sqlite_table(SqliteConnection& connection, TableSchema schema) {
  return std::make_unique<SqliteTable>(connection, std::move(schema));
}

}  // namespace xsift::output
