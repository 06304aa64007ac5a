// What is kept of a document, the paper's P(d): a table for each source that matched, whose cells point to
// the matched nodes and values. A node that many paths select is kept once.
#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "messaging/pubsub/store/residues.hpp"
#include "messaging/pubsub/store/value_ids.hpp"

namespace xsift::pubsub {

using ColumnId = std::uint64_t;
// The node of a source's first variable has this number in every source.
inline constexpr ColumnId kOwnColumn = 0;

// A node, a constructed element or a value.
struct Node {
  Kind kind = Kind::string;
  bool has_text = false;
  ValueId as_text = kNoValue;    // once an index has asked for it
  ValueId as_number = kNoValue;  // likewise
  std::uint64_t document = 0;
  std::uint64_t offset = 0;
  double number = 0;
  std::string name;  // for a typed atom, that of its type
  std::string text;
  std::string xml;  // if it is copied and is markup
  std::string uri;  // if it is a copied attribute

  // A node from a document has an identity, and a place in the order of results.
  [[nodiscard]] bool is_from_document() const { return offset != 0 || kind == Kind::root; }
  [[nodiscard]] std::string_view content() const { return xml.empty() ? text : xml; }
  [[nodiscard]] Item item() const;
};

// Oldest document first, then in document order.
inline constexpr auto kComesBefore = [](const Node* a, const Node* b) {
  return std::tie(a->document, a->offset, a->kind, a->name) <
         std::tie(b->document, b->offset, b->kind, b->name);
};

struct Table {
  using Cell = std::span<Node* const>;

  std::uint64_t document = 0;
  std::uint32_t rows = 0;
  // Ascending. Null if each row is nothing but its own node.
  std::shared_ptr<const std::vector<ColumnId>> columns;
  std::vector<Node*> nodes;
  std::vector<std::uint32_t> ends;  // of each cell's nodes, row by row
  // For a source with several variables: the place of each in its range, row by row.
  std::vector<std::uint32_t> places;

  // Empty for a column that was not wanted when the document arrived.
  [[nodiscard]] Cell cell(std::uint32_t row, ColumnId column) const {
    if (!columns) return column == kOwnColumn ? Cell(nodes).subspan(row, 1) : Cell();
    const auto found = std::ranges::lower_bound(*columns, column);
    if (found == columns->end() || *found != column) return {};
    const std::size_t at = row * columns->size() + (found - columns->begin());
    const std::uint32_t begin = at == 0 ? 0 : ends[at - 1];
    return Cell(nodes).subspan(begin, ends[at] - begin);
  }
  [[nodiscard]] std::uint32_t place(std::uint32_t row, std::uint32_t level) const {
    return places.empty() ? row : places[row * (places.size() / rows) + level];
  }
};

struct Row {
  const Table* table = nullptr;
  std::uint32_t index = 0;

  [[nodiscard]] Table::Cell cell(ColumnId column) const { return table->cell(index, column); }
  bool operator==(const Row&) const = default;
};

// What is needed of a match.
struct Need {
  bool text = false;
  bool xml = false;

  void add(Need other) { *this = {text || other.text, xml || other.xml}; }
};

class Document {
 public:
  // Throws LimitError rather than hold more than `room` bytes. A passing document enters no window.
  Document(std::uint64_t number, ValueIds& values, std::uint64_t room, bool is_passing = false)
      : values_(values), number_(number), room_(room), is_passing_(is_passing) {}

  Node* keep(const Match& match, Need need);
  Table& add_table();
  // Whether an attribute with a prefix was kept to be copied. A Match does not tell its namespace.
  [[nodiscard]] bool wants_uris() const { return wants_uris_; }
  void set_uri(std::uint64_t offset, std::string_view uri);
  // Frees what only keep() and set_uri() need.
  void end_matches() { by_offset_ = {}; }
  void charge(std::size_t bytes);

  // kNoValue for what is not a number, if a number is asked for.
  ValueId value_of(Node& node, bool is_numeric, const Residues& residues);

  [[nodiscard]] std::uint64_t number() const { return number_; }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

 private:
  Node& find_or_add(Kind kind, const Item& outline);

  ValueIds::Holder values_;
  std::uint64_t number_;
  std::uint64_t room_;
  std::uint64_t bytes_ = 0;
  bool is_passing_;
  bool wants_uris_ = false;
  // Each has an allocation of its own: a deque's first block would be most of a small document.
  std::vector<std::unique_ptr<Node>> nodes_;
  std::vector<std::unique_ptr<Table>> tables_;
  boost::unordered_flat_map<std::uint64_t, Node*> by_offset_;
};

// Throws LimitError.
[[noreturn]] void fail_for_room(std::string_view holder);

}  // namespace xsift::pubsub
