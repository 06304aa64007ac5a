// An item as it is handed out or copied: a view of its kind, name and bytes.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/context/result.hpp"

namespace xsift::runtime {

// A node, a constructed element or a value. Of a node's text and XML, only what the run needs is there.
struct Item {
  ResultKind kind = ResultKind::string;
  std::string_view text;
  std::string_view xml;  // of an element or the root
  std::string_view name;
  std::string_view uri;
  double number = 0;
  std::uint64_t offset = 0;           // of a node, in the input
  std::span<const CellSpan> cells{};  // of a table's row, in `text`
  std::uint64_t line = 0;             // of a node of the input, if the run counts lines

  [[nodiscard]] bool is_value() const { return kind >= ResultKind::number; }
  [[nodiscard]] bool has_children() const { return kind <= ResultKind::element; }
  [[nodiscard]] std::string_view local_name() const {
    const bool may_have_prefix = kind == ResultKind::element || kind == ResultKind::attribute;
    return name.substr(may_have_prefix ? name.find(':') + 1 : 0);
  }
  [[nodiscard]] std::string_view content(Content wanted) const {
    return wanted == Content::xml && has_children() ? xml : text;
  }
};

// An item with its own copy of the bytes.
class KeptItem {
 public:
  explicit KeptItem(const Item& item);

  [[nodiscard]] Item view() const;
  [[nodiscard]] std::size_t bytes() const {
    return sizeof(KeptItem) + bytes_.size() + cells_.size() * sizeof(CellSpan);
  }

 private:
  std::string bytes_;  // the text, the XML, the name and the URI
  std::vector<CellSpan> cells_;
  std::size_t text_size_;
  std::size_t xml_size_;
  std::size_t name_size_;
  double number_;
  std::uint64_t offset_;
  std::uint64_t line_;
  ResultKind kind_;
};

}  // namespace xsift::runtime
