#include "output/columnar/typed_json.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>
#include <vector>

#include "output/buffer/output_buffer.hpp"
#include "output/columnar/typed_values.hpp"
#include "output/columnar/writers.hpp"
#include "output/json/json_scalar.hpp"

namespace xsift::output {
namespace {

// A whole number gets a point, so that a reader infers a float from any sample of the rows.
void append_json_float(std::string& out, double number) {
  if (!std::isfinite(number)) {
    out += "null";
    return;
  }
  const double size = std::abs(number);
  const bool is_plain = size == 0 || (size >= 1e-4 && size < 1e16);
  const auto format = is_plain ? std::chars_format::fixed : std::chars_format::scientific;
  std::array<char, 32> digits{};
  out.append(digits.begin(), std::to_chars(digits.begin(), digits.end(), number, format).ptr);
  if (is_plain && number == std::trunc(number)) out += ".0";
}

void append_typed_value(std::string& out, const ColumnSchema& column, const CellValue& value) {
  if (is_null(column.type, value)) {
    out += "null";
    return;
  }
  switch (column.type) {
    case ColumnType::text: append_json_string(out, value.text); break;
    case ColumnType::integer: out += std::to_string(value_in<read_integer>(column, value.text)); break;
    case ColumnType::float_: append_json_float(out, value_in<read_float>(column, value.text)); break;
    case ColumnType::boolean: out += value_in<read_boolean>(column, value.text) ? "true" : "false"; break;
    case ColumnType::date:
    case ColumnType::timestamp:
      out += '"';
      append_iso_8601(out, column, value.text);
      out += '"';
  }
}

class TypedJsonWriter final : public RowWriter {
 public:
  TypedJsonWriter(TableSchema schema, Printer::Writer out)
      : columns_(std::move(schema.columns)), out_(std::move(out)) {
    for (const ColumnSchema& column : columns_) {
      std::string key = keys_.empty() ? "" : ", ";
      append_json_string(key, column.name);
      keys_.push_back(key + ": ");
    }
  }

  void add(const Row& row) override {
    line_ = '{';
    for (std::size_t column = 0; column < columns_.size(); ++column)
      append_typed_json(line_ += keys_[column], columns_[column], row[column]);
    out_.put(line_ += "}\n");
  }

  void finish() override { out_.flush(); }

 private:
  std::vector<ColumnSchema> columns_;
  std::vector<std::string> keys_;  // each with the punctuation around it
  OutputBuffer out_;
  std::string line_;
};

}  // namespace

void append_typed_json(std::string& out, const ColumnSchema& column, std::span<const CellValue> cell) {
  if (cell.empty()) {
    out += "null";
    return;
  }
  if (column.is_list) out += '[';
  for (const CellValue& value : cell) {
    if (&value != cell.data()) out += ", ";
    append_typed_value(out, column, value);
  }
  if (column.is_list) out += ']';
}

std::unique_ptr<RowWriter> typed_json_writer(TableSchema schema, Printer::Writer out) {
  return std::make_unique<TypedJsonWriter>(std::move(schema), std::move(out));
}

}  // namespace xsift::output
