// The types of XPath, their conversions (sections 4.2 to 4.4), comparisons (3.4) and functions (4).
#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include "tests/oracle/evaluate.hpp"

namespace xsift::oracle {

using Strings = std::vector<std::string>;

// Nodes are in document order, each once. Strings come from distinct-values(), and act as a node-set's
// values.
using Value = std::variant<Nodes, Strings, bool, double, std::string>;

struct Context {
  NodeId node = kRoot;
  std::size_t position = 1;
  std::size_t size = 1;
};

// What stays the same through one evaluation.
struct World {
  const Document& document;
  const Options& options;
  Corners& corners;

  [[nodiscard]] static bool is_sequence(const Value& value) {
    return std::holds_alternative<Nodes>(value) || std::holds_alternative<Strings>(value);
  }
  [[nodiscard]] static const Nodes& nodes(const Value& value);
  [[nodiscard]] static bool boolean(const Value& value);
  [[nodiscard]] double number(const Value& value) const;
  [[nodiscard]] std::string string(const Value& value) const;
  // The string values of a sequence; any other value counts as a sequence of one.
  [[nodiscard]] Strings strings(const Value& value) const;
  [[nodiscard]] NodeId first(const Nodes& set) const;

  // `friendly`: two strings that are not numbers are ordered as text.
  [[nodiscard]] bool compare(compiler::Comparison comparison, const Value& left, const Value& right,
                             bool friendly) const;
};

std::string format_number(double number);
Nodes in_document_order(Nodes nodes);
Value call(const std::string& name, const std::vector<Value>& args, const Context& context,
           const World& world);

}  // namespace xsift::oracle
