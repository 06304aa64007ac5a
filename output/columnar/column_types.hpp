// The type of a column, from its values as text.
#pragma once

#include <cstdint>
#include <string_view>

#include "xsift/table.hpp"

namespace xsift::output {

// The types that all values so far fit without loss. The order of the values does not matter.
class TypeEvidence {
 public:
  // An empty or absent value is no evidence. It is quick once only text is left.
  void add(const CellValue& value);
  void merge(const TypeEvidence& other);

  // Text if there was no evidence.
  [[nodiscard]] ColumnType type() const;
  // Whether a value was a time with a time zone.
  [[nodiscard]] bool is_utc() const;

 private:
  std::uint16_t seen_ = 0;  // a bit for each form of value
};

// For a type that the user chose, which takes more than inference does: `007` is the integer 7.
bool fits(ColumnType type, const CellValue& value);

// As --type spells it.
std::string_view name_of(ColumnType type);

}  // namespace xsift::output
