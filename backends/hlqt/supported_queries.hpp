// The language of HL-QT: turns a query into a condition with forward axes only, or refuses it by name.
#pragma once

#include <optional>

#include "backends/hlqt/conditions.hpp"
#include "compiler/ir/plan.hpp"

namespace xsift::hlqt {

struct ForwardQuery {
  ConditionId condition = kNever;
  std::optional<compiler::Accumulation::Fold> fold;  // the aggregate at the top
};

// Throws QueryError.
ForwardQuery to_forward(const compiler::CompiledQuery& query, bool strict, Conditions& conditions);

}  // namespace xsift::hlqt
