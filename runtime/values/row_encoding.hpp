// The cells of a table's row as one string, so that a row can wait and be handed out like any other result.
//
// A value is a byte for its kind, its text and 0xFE; a column ends with 0xFF. UTF-8 has neither byte.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "runtime/context/result.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

inline constexpr char kEndOfValue = '\xFE';
inline constexpr char kEndOfColumn = '\xFF';

// Calls visit(ResultKind, text, number) for each result that a computed value stands for.
template <typename Visit>
void for_each_result(const Value& value, const Visit& visit) {
  if (const auto* items = std::get_if<SequencePtr>(&value)) {
    for (std::size_t i = 0; i < (*items)->size(); ++i) visit(ResultKind::string, (*items)->at(i), 0.0);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    visit(ResultKind::string, std::string_view(*text), 0.0);
  } else {
    const std::string written = to_string(value);
    visit(std::holds_alternative<bool>(value) ? ResultKind::boolean : ResultKind::number,
          std::string_view(written), to_number(value, true));
  }
}

inline std::string make_row(std::span<const Value> cells) {
  constexpr std::size_t kUsualRow = 256;
  std::string row;
  row.reserve(kUsualRow);
  const auto add = [&](ResultKind kind, std::string_view text, double /*number*/) {
    row += static_cast<char>(kind);
    row += text;
    row += kEndOfValue;
  };
  for (const Value& cell : cells) {
    if (const auto* items = std::get_if<SequencePtr>(&cell)) {
      for (std::size_t i = 0; i < (*items)->size(); ++i) add((*items)->kind_at(i), (*items)->at(i), 0);
    } else {
      for_each_result(cell, add);
    }
    row += kEndOfColumn;
  }
  return row;
}

// Calls visit(column, ResultKind, text) for each value. A node's value has the kind of a string.
template <typename Visit>
void for_each_cell_value(std::string_view row, const Visit& visit) {
  for (std::size_t column = 0; !row.empty();) {
    const std::size_t size = row[0] == kEndOfColumn ? 0 : row.find(kEndOfValue);
    if (size == 0) {
      ++column;
    } else {
      visit(column, static_cast<ResultKind>(row[0]), row.substr(1, size - 1));
    }
    row.remove_prefix(size + 1);
  }
}

}  // namespace xsift::runtime
