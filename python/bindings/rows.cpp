#include "python/bindings/rows.hpp"

#include <pybind11/stl.h>

#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "python/bindings/gil.hpp"
#include "python/bindings/source.hpp"
#include "xsift/table.hpp"

namespace xsift::python {
namespace {

namespace py = pybind11;

// A Partition as Python can pickle it.
using Block = std::tuple<std::uint64_t, std::optional<std::uint64_t>, py::bytes, py::bytes>;

py::object value_object(const CellValue& value) {
  if (value.absent) return py::none();
  if (value.kind == Kind::boolean) return py::bool_(value.text == "true");
  py::str text(value.text);
  if (value.kind != Kind::number) return text;
  constexpr std::size_t kExactDigits = 15;
  if (value.text.size() <= kExactDigits && value.text.find_first_not_of("-0123456789") == std::string::npos)
    return py::int_(text);
  return py::float_(text);
}

py::object cell_object(std::span<const CellValue> values, const std::optional<std::string>& join) {
  if (values.empty()) return py::none();
  if (values.size() == 1) return value_object(values.front());
  if (join) {
    std::string text(values.front().text);
    for (const CellValue& value : values.subspan(1)) text.append(*join).append(value.text);
    return py::str(text);
  }
  py::list list(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) list[i] = value_object(values[i]);
  return list;
}

// Rows that were copied without the GIL.
class RowBatch {
 public:
  [[nodiscard]] bool is_full() const {
    return text_.size() + values_.size() * sizeof(Value) + counts_.size() >= kFull;
  }

  void add(const Row& row) {
    for (const std::vector<CellValue>& cell : row) {
      counts_.push_back(cell.size());
      for (const CellValue& value : cell) {
        values_.push_back({value.kind, value.absent, text_.size(), value.text.size()});
        text_ += value.text;
      }
    }
  }

  void move_into(std::vector<py::list>& columns, const std::optional<std::string>& join) {
    std::vector<CellValue> cell;
    auto value = values_.begin();
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      cell.clear();
      for (; cell.size() < counts_[i]; ++value)
        cell.push_back(
            {value->kind, std::string_view(text_).substr(value->start, value->size), value->absent});
      columns[i % columns.size()].append(cell_object(cell, join));
    }
    counts_.clear();
    values_.clear();
    text_.clear();
  }

 private:
  static constexpr std::size_t kFull = std::size_t{4} << 20U;

  struct Value {
    Kind kind;
    bool absent;
    std::size_t start;
    std::size_t size;
  };

  std::vector<std::size_t> counts_;  // of values, for each cell
  std::vector<Value> values_;
  std::string text_;
};

class Rows {
 public:
  Rows(TableReader reader, std::optional<std::string> join)
      : reader_(std::move(reader)), join_(std::move(join)) {}

  [[nodiscard]] std::vector<std::string> names() const { return reader_.names(); }
  [[nodiscard]] std::vector<std::string> fields() const { return reader_.fields(); }
  void set_fields(const std::vector<std::string>& fields) { reader_.set_fields(fields); }
  void start(const Source& source) { reader_.start(source.input()); }
  void finish() { reader_.finish(); }

  py::dict next() {
    const Row* row = [&] {
      const EngineCall call;
      return reader_.next();
    }();
    if (row == nullptr) throw py::stop_iteration();
    if (keys_.empty()) keys_.assign(reader_.names().begin(), reader_.names().end());
    py::dict cells;
    for (std::size_t i = 0; i < keys_.size(); ++i) cells[keys_[i]] = cell_object((*row)[i], join_);
    return cells;
  }

  [[nodiscard]] std::vector<Block> cut(const Source& source,
                                       const std::vector<std::uint64_t>& offsets) const {
    Input input = source.input();
    std::vector<Block> blocks;
    for (const Partition& part : without_gil([&] { return reader_.partition(std::move(input), offsets); }))
      blocks.emplace_back(part.begin, part.end, py::bytes(part.opening), py::bytes(part.next_opening));
    return blocks;
  }

  // The columns must be known.
  std::vector<py::list> read_columns(const Source& source, const Block& block) {
    const auto& [begin, end, opening, next_opening] = block;
    reader_.start(source.input(), {begin, end, std::string(opening), std::string(next_opening)});
    std::vector<py::list> columns(reader_.names().size());
    RowBatch batch;
    for (bool more = true; more; batch.move_into(columns, join_)) {
      more = without_gil([&] {
        while (const Row* row = reader_.next()) {
          batch.add(*row);
          if (batch.is_full()) return true;
        }
        return false;
      });
    }
    return columns;
  }

 private:
  TableReader reader_;
  std::optional<std::string> join_;
  std::vector<py::str> keys_;
};

Rows make_rows(const std::string& rows, const std::vector<std::pair<std::string, std::string>>& named,
               const Options& options, std::optional<std::string> join) {
  std::vector<Column> columns;
  columns.reserve(named.size());
  for (const auto& [name, expression] : named) columns.push_back({name, expression});
  return {TableReader(rows, columns, options), std::move(join)};
}

}  // namespace

void bind_rows(py::module_& module) {
  py::class_<Rows>(module, "Rows")
      .def(py::init(&make_rows))
      .def("names", &Rows::names)
      .def("fields", &Rows::fields)
      .def("set_fields", &Rows::set_fields)
      .def("start", &Rows::start, py::keep_alive<1, 2>())
      .def("finish", &Rows::finish)
      .def("cut", &Rows::cut)
      .def("read_columns", &Rows::read_columns, py::keep_alive<1, 2>())
      .def("__iter__", [](py::object self) { return self; })
      .def("__next__", &Rows::next);
}

}  // namespace xsift::python
