// The stream message that an evaluator is at: the start of one node.
#pragma once

#include <cstdint>
#include <string_view>

#include "compiler/ir/node_test.hpp"
#include "xml/cursor.hpp"

namespace xsift::runtime {

struct Message {
  compiler::Kinds kind = compiler::kRoot;  // exactly one
  std::uint32_t depth = 0;                 // attributes and namespace nodes are one below their element
  const xml::Name* name = nullptr;         // null for the root, text and comments
  std::string_view value;                  // if has_value()
  const xml::Attribute* attribute = nullptr;
  std::string_view language;  // the xml:lang in force, if the plan asks for it
  xml::Cursor* cursor = nullptr;

  [[nodiscard]] bool is_container() const { return (kind & compiler::kContainers) != 0; }
  // If this is false, the string value is still to come, in pieces.
  [[nodiscard]] bool has_value() const { return (kind & (compiler::kContainers | compiler::kText)) == 0; }

  [[nodiscard]] std::string_view qualified_name() const { return name != nullptr ? name->qualified : ""; }
  [[nodiscard]] std::string_view local_name() const { return name != nullptr ? name->local() : ""; }
  [[nodiscard]] std::string_view namespace_uri() const {
    const bool in_namespace =
        kind == compiler::kElement || (kind == compiler::kAttribute && name->local_start > 0);
    return in_namespace ? cursor->uri_of(name->prefix()) : "";
  }
  [[nodiscard]] std::uint64_t offset() const {
    if (kind == compiler::kRoot) return 0;
    return kind == compiler::kAttribute ? cursor->offset_of(*attribute) : cursor->offset();
  }
  [[nodiscard]] std::uint64_t line() const {
    if (kind == compiler::kRoot) return 1;
    return kind == compiler::kAttribute ? cursor->line_of(*attribute) : cursor->line();
  }
};

}  // namespace xsift::runtime
