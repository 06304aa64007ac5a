// Values of each column type, read from text. These readers are lenient, as befits a type that the user
// chose; column_types.cpp decides which spellings count as evidence.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "output/table/row_writer.hpp"

namespace xsift::output {

struct Timestamp {
  std::int64_t microseconds = 0;  // since 1970, in UTC if it has a zone
  bool has_zone = false;
  bool is_strict = false;  // it has a time after a `T`, and any zone is `Z` or like `+01:00`
};

std::string_view without_space(std::string_view text);

// None of these takes white space around the value.
std::optional<std::int64_t> read_integer(std::string_view text);
std::optional<double> read_float(std::string_view text);
std::optional<bool> read_boolean(std::string_view text);
// In days since 1970. Years are from 1 to 9999.
std::optional<std::int32_t> read_date(std::string_view text);
std::optional<Timestamp> read_timestamp(std::string_view text);

// Whether a typed format writes null for the value.
inline bool is_null(ColumnType type, const CellValue& value) {
  if (type == ColumnType::text) return value.absent;
  return value.text.empty() ||
         (static_cast<unsigned char>(value.text.front()) <= ' ' && without_space(value.text).empty());
}

[[noreturn]] void refuse_value(const ColumnSchema& column);

// What `Read` makes of a value that is not null. Throws Error if it does not fit.
template <auto Read>
auto value_in(const ColumnSchema& column, std::string_view text) {
  auto value = Read(text);
  if (!value) value = Read(without_space(text));
  if (!value) refuse_value(column);
  return *value;
}

// For formats that have no type for dates and timestamps. A strict spelling is kept as it is.
void append_iso_8601(std::string& out, const ColumnSchema& column, std::string_view text);

}  // namespace xsift::output
