// The items of a sequence.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/context/result.hpp"
#include "runtime/formulas/formulas.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// A node, a constructed element or a value. Of a node's text and XML, only what the run needs is there.
struct Item {
  ResultKind kind = ResultKind::string;
  std::string_view text;
  std::string_view xml;  // of an element or the root
  std::string_view name;
  std::string_view uri;
  double number = 0;
  std::uint32_t node = kNone;         // in a projection
  std::uint64_t offset = 0;           // of a node, in the input
  std::span<const CellSpan> cells{};  // of a table's row, in `text`

  [[nodiscard]] bool is_value() const { return kind >= ResultKind::number; }
  [[nodiscard]] bool has_children() const { return kind <= ResultKind::element; }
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
  std::uint32_t node_;
  ResultKind kind_;
};

// A sequence whose items are more than their string values.
class ItemSequence : public Sequence {
 public:
  [[nodiscard]] virtual Item item(std::size_t index) const = 0;
  [[nodiscard]] std::string_view at(std::size_t index) const final { return item(index).text; }
  [[nodiscard]] Kind kind_at(std::size_t index) const final {
    const Item found = item(index);
    return found.is_value() ? found.kind : Kind::string;
  }
  [[nodiscard]] Computed computed() const final;

 private:
  mutable Computed computed_;
  mutable std::size_t counted_ = 0;
};

}  // namespace xsift::runtime
