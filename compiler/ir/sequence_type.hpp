// The types that a query can name, after `as`, `instance of` and `cast as`.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "compiler/ir/node_test.hpp"
#include "compiler/syntax/ast.hpp"

namespace xsift::compiler {

// The last two are only tested for; no value has them and nothing is cast to them.
enum class AtomType : std::uint8_t {
  string,
  boolean,
  double_,
  untyped,
  integer,
  decimal,
  date,
  date_time,
  duration,
  numeric,
  any,
};

// Their local names, in that order.
inline constexpr auto kAtomTypeNames =
    std::to_array<std::string_view>({"string", "boolean", "double", "untypedAtomic", "integer", "decimal",
                                     "date", "dateTime", "dayTimeDuration", "numeric", "anyAtomicType"});

struct SequenceType {
  using Of = WrittenType::Of;

  Of of = Of::item;
  AtomType atom = AtomType::any;
  NodeTest node;
  bool may_be_empty = false;
  bool may_be_many = false;
  std::string text;  // as a message shows it
};

}  // namespace xsift::compiler
