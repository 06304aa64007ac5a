// The value of a table's row: the values of its cells, copied, so that it can wait like any other result.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/context/result.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class RowValue final : public Sequence {
 public:
  RowValue() = default;
  explicit RowValue(std::span<const Value> columns) {
    constexpr std::size_t kUsualRow = 256;
    text.reserve(kUsualRow);
    cells.reserve(columns.size());
    for (std::uint32_t column = 0; column < columns.size(); ++column) add(column, columns[column]);
  }

  void add(std::uint32_t column, const Value& values) {
    for_each_result(values, [&](ResultKind kind, std::string_view one, double /*number*/) {
      cells.push_back({.end = text.append(one).size(), .column = column, .kind = kind});
    });
  }

  [[nodiscard]] std::size_t size() const override { return cells.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override {
    return cell_text(text, cells, index);
  }

  std::string text;
  std::vector<CellSpan> cells;
};

}  // namespace xsift::runtime
