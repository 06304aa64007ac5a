// The fields of a row whose columns were not given: its attributes and leaf elements, by their paths.
//
//   <way id="1"><nd ref="2"/><name>A <i>b</i></name></way>    @id: 1   nd/@ref: 2   name: A b
//
// An element with text beside its children counts as a leaf, or that text would be in no field. The elements
// inside it then need no columns, but their attributes do.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "records/path_tree.hpp"
#include "runtime/results/result_tokens.hpp"
#include "xsift/match.hpp"

namespace xsift::records {

struct Field {
  std::size_t path = PathTree::kTop;  // from the row
  bool is_attribute = false;
  // False for a mere holder of attributes or children, and for an element in mixed content. Such a field
  // fills a column, but is no reason to have one.
  bool wants_column = true;
  std::size_t start = 0;
  std::size_t size = 0;
};

struct Record {
  std::vector<Field> fields;
  std::string text;
  std::string attributes;

  [[nodiscard]] std::string_view value(const Field& field) const {
    return std::string_view(field.is_attribute ? attributes : text).substr(field.start, field.size);
  }
  [[nodiscard]] std::uint64_t bytes() const {
    return fields.size() * sizeof(Field) + text.size() + attributes.size();
  }
};

class FieldReader {
 public:
  // The tree must outlast it.
  FieldReader(PathTree& paths, std::uint64_t max_buffer) : paths_(paths), max_buffer_(max_buffer) {}

  // The row may be XML or tokens. The record lasts until the next call. Throws LimitError, and is then of no
  // more use.
  const Record& read(const Match& row);

 private:
  struct Open {
    std::size_t path = PathTree::kTop;
    std::size_t text_start = 0;
    std::size_t inner_fields = 0;  // where those of its children begin
    bool has_attributes = false;
    bool has_children = false;
    bool has_text = false;
  };

  void start_element(std::string_view name);
  void attribute(std::string_view name, std::string_view value);
  void end_element();
  void text(std::string_view piece);
  void check_size() const;

  PathTree& paths_;
  std::uint64_t max_buffer_;
  runtime::ElementReader reader_;
  Record record_;
  std::vector<Open> open_;
  std::vector<std::size_t> leaves_;  // the fields of elements that want a column so far
};

}  // namespace xsift::records
