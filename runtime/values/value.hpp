// XPath's values, and the conversions between them.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "xsift/match.hpp"

namespace xsift::runtime {

// The string values of some nodes, or the strings of distinct-values(). It may grow, but never changes
// otherwise. The questions that comparisons ask are answered from indexes, which are built when first needed.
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
  [[nodiscard]] virtual std::string_view at(std::size_t index) const = 0;
  // The kind of an item that is a computed value. A node counts as a string.
  [[nodiscard]] virtual Kind kind_at(std::size_t /*index*/) const { return Kind::string; }

  // How many items are numbers, and how many booleans.
  struct Computed {
    std::size_t numbers = 0;
    std::size_t booleans = 0;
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

using SequencePtr = std::shared_ptr<const Sequence>;

// An empty sequence also stands for no value, which min, max and avg give for no nodes.
using Value = std::variant<bool, double, std::string, SequencePtr>;

Value no_value();
// The number that a text was read as, or the text itself if that is NaN.
Value number_or(double number, std::string_view text);

bool to_boolean(const Value& value);
// A number or a boolean is itself, and any other item its text.
Value value_at(const Sequence& items, std::size_t index);
double to_number(const Value& value, bool strict);
std::string to_string(const Value& value);

// Calls visit(Kind, text, number) for each result that a computed value stands for.
template <typename Visit>
void for_each_result(const Value& value, const Visit& visit) {
  if (const auto* items = std::get_if<SequencePtr>(&value)) {
    for (std::size_t i = 0; i < (*items)->size(); ++i) visit(Kind::string, (*items)->at(i), 0.0);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    visit(Kind::string, std::string_view(*text), 0.0);
  } else {
    const std::string written = to_string(value);
    visit(std::holds_alternative<bool>(value) ? Kind::boolean : Kind::number, std::string_view(written),
          to_number(value, true));
  }
}

}  // namespace xsift::runtime
