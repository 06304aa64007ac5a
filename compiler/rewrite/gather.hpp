// Takes what an expression needs of the input out of it, as feeds whose totals are gathered while the input
// goes by. What remains is evaluated at the end, with no tree.
//
//   (count(//a), sum(//i/(p * q)))     ($1, $2): a value for the network, and a total of p * q at each //i
//
//   for $r in /*/* group by $y := $r/year return count($r)
//                                      the tuple (year, 1) at each /*/*, and then $total for each group
#pragma once

#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

class Gatherer {
 public:
  explicit Gatherer(const Expr& query);

  // Returns false if some part of the simplified expression still reads the input.
  bool take_from(Expr& expr);
  // A slot that the query does not use.
  std::uint32_t new_slot() { return slots_++; }

  std::vector<Feed> feeds;

 private:
  bool take_total(Expr& call);
  bool take_groups(Expr& flwr);

  std::uint32_t slots_;
};

}  // namespace xsift::compiler
