// The query that gives the rows of one side of a join, from the ranges and columns that subscriptions share.
//
//   for $v in //b return (0, for $w in $v/c return (1, let $c := $w/@k return (count($c), $c)))
//
// Each variable's level comes before its binding, and the size of each cell before its items.
#pragma once

#include <span>

#include "compiler/ir/resolved_query.hpp"
#include "compiler/subscription/join_plan.hpp"

namespace xsift::compiler {

ResolvedQuery table_query(std::span<const JoinPlan::Range> ranges,
                          std::span<const JoinPlan::Piece* const> columns);

}  // namespace xsift::compiler
