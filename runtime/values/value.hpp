// The one kind of value: a sequence of items, which are nodes and atoms.
//
// A sequence of one item is usually that item itself. The atoms of XPath 1.0 are plain booleans, numbers and
// strings, so that the network pays nothing for the others.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "compiler/ir/sequence_type.hpp"
#include "runtime/values/item.hpp"

namespace xsift::runtime {

using compiler::AtomType;

// An atom of a type that XPath 1.0 lacks, or a double that must not pass for an integer or a decimal. A plain
// number counts as an integer if it is whole, as a decimal if it is finite, and otherwise as a double.
struct Atom {
  AtomType type = AtomType::untyped;
  std::string text;   // its canonical form; for an integer or a decimal, this is the value
  double number = 0;  // the nearest double, for the numeric types
  // A duration, or the instant of a date or time since 1970. One without a time zone is taken to be in UTC.
  std::int64_t microseconds = 0;
  std::optional<std::int16_t> zone{};  // in minutes

  [[nodiscard]] bool is_numeric() const {
    return type == AtomType::double_ || type == AtomType::integer || type == AtomType::decimal;
  }
};

using NodeId = std::uint32_t;

// A tree that has nodes: the projection of the input, or what one constructor has made.
class NodeStore {
 public:
  // Trees are in the order of these numbers. The input's is 0.
  explicit NodeStore(std::uint64_t number = 0) : serial(number) {}
  NodeStore(const NodeStore&) = delete;
  NodeStore& operator=(const NodeStore&) = delete;
  virtual ~NodeStore() = default;

  // Its text and XML are there only if the expression was found to need them.
  [[nodiscard]] virtual Item view(NodeId node) const = 0;
  // It rises in document order.
  [[nodiscard]] virtual std::uint64_t place(NodeId node) const { return node; }
  [[nodiscard]] virtual std::string_view language(NodeId /*node*/) const { return {}; }
  // In the axis's order. Attributes and namespace nodes are on the child axis, as in a compiled step.
  [[nodiscard]] virtual std::vector<NodeId> along(NodeId node, compiler::Axis axis,
                                                  const compiler::NodeTest& test) const = 0;
  [[nodiscard]] virtual std::size_t count_earlier_siblings(NodeId node,
                                                           const compiler::NodeTest& test) const {
    return along(node, compiler::Axis::preceding_sibling, test).size();
  }

  const std::uint64_t serial;
};

struct Node {
  std::shared_ptr<const NodeStore> store;  // it owns nothing for a node of the input
  NodeId id = 0;

  [[nodiscard]] Item view() const { return store->view(id); }
  friend bool operator==(const Node& a, const Node& b) { return a.store == b.store && a.id == b.id; }
  // Document order.
  friend std::strong_ordering operator<=>(const Node& a, const Node& b) {
    return a.store == b.store ? a.store->place(a.id) <=> b.store->place(b.id)
                              : a.store->serial <=> b.store->serial;
  }
};

class Sequence;
using SequencePtr = std::shared_ptr<const Sequence>;
using AtomPtr = std::shared_ptr<const Atom>;

// An empty sequence also stands for no value, which min, max and avg give for no nodes.
using Value = std::variant<bool, double, std::string, SequencePtr, AtomPtr, Node>;

// Any number of items. It may grow, but never changes otherwise. The questions that comparisons ask about the
// items' texts are answered from indexes, which are built when first needed.
class Sequence {
 public:
  struct Range {
    double least;  // NaN if no item is a number
    double greatest;
    bool has_other;  // an item that is not a number
  };

  Sequence();
  Sequence(const Sequence&) = delete;
  Sequence& operator=(const Sequence&) = delete;
  virtual ~Sequence();

  [[nodiscard]] virtual std::size_t size() const = 0;
  // The item's string value.
  [[nodiscard]] virtual std::string_view at(std::size_t index) const = 0;
  // The item itself, which is never a SequencePtr.
  [[nodiscard]] virtual Value value(std::size_t index) const { return std::string(at(index)); }
  // Its effective boolean value.
  [[nodiscard]] virtual bool truth() const { return size() > 0; }

  // How many items cannot be compared by their texts: plain numbers, and booleans and typed atoms.
  struct Computed {
    std::size_t numbers = 0;
    std::size_t others = 0;

    [[nodiscard]] bool any() const { return numbers + others > 0; }
  };
  [[nodiscard]] virtual Computed computed() const { return {}; }

  [[nodiscard]] bool contains(std::string_view text) const;
  [[nodiscard]] bool contains_other_than(std::string_view text) const;
  [[nodiscard]] bool contains(double number, bool strict) const;
  [[nodiscard]] Range range(bool strict) const;

 protected:
  void forget_index();

 private:
  struct Index;
  Index& index() const;

  mutable std::unique_ptr<Index> index_;
};

class Strings final : public Sequence {
 public:
  [[nodiscard]] std::size_t size() const override { return items.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override { return items[index]; }

  // Empties the sequence for reuse. Only a sole owner may call it.
  void clear() {
    items.clear();
    forget_index();
  }

  std::vector<std::string> items;
};

Value no_value();
// The number that a text was read as, or the text itself if that is NaN.
Value number_or(double number, std::string_view text);

// Any value as a sequence.
inline std::size_t size_of(const Value& value) {
  const auto* items = std::get_if<SequencePtr>(&value);
  return items != nullptr ? (*items)->size() : 1;
}
inline Value item_at(const Value& value, std::size_t index) {
  const auto* items = std::get_if<SequencePtr>(&value);
  return items != nullptr ? (*items)->value(index) : value;
}
// Null unless the item is a typed atom other than an untyped one.
const Atom* typed_atom(const Value& item);
// The item, with a node or an untyped atom as the plain string of its text.
Value plain_atom(Value item);

// The conversions of XPath 1.0, which take a sequence by its first item.
bool to_boolean(const Value& value);
double to_number(const Value& value, bool strict);
std::string to_string(const Value& value);

// An item as it is handed out. `digits` takes the text of a number.
Item view_of(const Value& item, std::string& digits);

// Calls visit(Kind, text, number) for the value of each item. A node's has the kind of a string.
template <typename Visit>
void for_each_result(const Value& value, const Visit& visit) {
  const auto* items = std::get_if<SequencePtr>(&value);
  if (items != nullptr && !(*items)->computed().any()) {
    for (std::size_t i = 0; i < (*items)->size(); ++i) visit(Kind::string, (*items)->at(i), 0.0);
    return;
  }
  std::string digits;
  const auto show = [&](const Value& item) {
    const Item view = view_of(item, digits);
    visit(view.is_value() ? view.kind : Kind::string, view.text, view.number);
  };
  if (items == nullptr) show(value);
  for (std::size_t i = 0; items != nullptr && i < (*items)->size(); ++i) show((*items)->value(i));
}

}  // namespace xsift::runtime
