// What one row has, before it is known which columns there are: values, each under the path that it was found
// at.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "xsift/table.hpp"

namespace xsift::records {

struct Field {
  enum class Role : std::uint8_t {
    value,
    empty_leaf,  // a reason for a column, unless the element has children in another row
    filler,      // no reason for a column, but it fills one: a container, or an element in mixed content
    absent,      // a repeat that lacks the field
    start,       // no value: in linked tables, an element begins
    key,         // no value, but a reason for a column: a pivot's key
  };

  std::uint32_t path = 0;
  Role role = Role::value;
  Kind kind = Kind::string;
  std::size_t start = 0;  // in the record's text
  std::size_t size = 0;

  [[nodiscard]] bool is_entry() const { return role < Role::start; }
};

// The fields of one path are in document order.
struct Record {
  std::vector<Field> fields;
  std::string_view text;

  [[nodiscard]] CellValue value(const Field& field) const {
    return {field.kind, {text.data() + field.start, field.size}, field.role == Field::Role::absent};
  }
};

}  // namespace xsift::records
