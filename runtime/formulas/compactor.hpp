// Keeps undetermined formulas from piling up on an endless stream.
//
// Determinations leave gates with one live operand behind, and steps make the same gate again for each node:
//
//   count(/r[z]/i[x])     after each <i><x/></i>, one more and(z) waits for z
//
// Whenever the DAG has doubled, one pass makes each such gate its operand, drops repeated operands and merges
// gates of equal structure. The cost is constant for each edge made since the pass before.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "runtime/formulas/formulas.hpp"

namespace xsift::runtime {

class Compactor {
 public:
  explicit Compactor(Formulas& formulas) : formulas_(formulas) {}
  void run();

 private:
  void visit(Formula start);
  void rebuild(Formula formula);
  void append_operands(Formula formula, std::vector<Formula>& operands, std::size_t most) const;
  void replace_operands(Formula formula, const std::vector<Formula>& operands);

  Formulas& formulas_;
  std::vector<Formula> simplest_;  // for each formula that has been visited
  std::map<std::pair<Formulas::Gate, std::vector<Formula>>, Formula> known_;
};

}  // namespace xsift::runtime
