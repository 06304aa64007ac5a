// Splits a subscription between the network, which sees one document at a time, and the joins.
//
//   for $x in docType("a")//b, $y in docType("c")//d where $x/@k = $y and $x/n > $y/@m return $x/e
//
// It has two sides, the nodes //b of type a and //d of type c. The network gives a row for each node, with
// the columns $x/@k, $x/n, $x/e and $y, $y/@m. The keys $x/@k and $y are in one class, which must hold one
// value. What is left is the condition `$0 > $1` and the result `$0`, whose variables are columns.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/expr.hpp"
#include "compiler/ir/options.hpp"
#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

struct JoinPlan {
  static constexpr std::uint32_t kMostVariables = 64;
  static constexpr std::uint32_t kFirstInnerSlot = 2 * kMostVariables;

  // An expression on one document. The variable of its side's range N is the slot 2N, and its position 2N
  // + 1.
  struct Piece {
    Expr expr;
    std::string key;                           // equal only for pieces that mean the same
    std::shared_ptr<const std::string> query;  // the text that its spans are in

    // Whether it is the item of its side's first variable.
    [[nodiscard]] bool is_own() const { return expr.op == Expr::Op::variable && expr.operand == 0; }
  };

  struct Range {
    Piece items;
    bool has_position = false;
    bool allows_empty = false;
  };

  struct Key {
    Piece column;
    std::uint32_t key_class = 0;
  };

  // One docType() `for` with the variables that descend from it, or a path over a whole window.
  struct Side {
    std::string type;  // empty for a query that is tried on every document
    std::vector<Range> ranges{};
    bool selects_nodes = true;   // whether ranges[0] selects nodes
    bool is_structural = false;  // whether ranges[0] has only downward steps to elements
    bool is_whole = false;       // it binds no variable
    std::vector<Key> keys{};
    std::string owner{};  // the query, if a document can make it fail: others must not share its fate
  };

  // Keys whose values must be equal.
  struct KeyClass {
    bool is_numeric = false;
    std::optional<Constant> constant{};
  };

  struct Operand {
    std::uint32_t side = 0;
    Piece column;
    bool is_copied = false;    // its XML is needed, not only its text
    bool is_identity = false;  // it only matters which nodes these are
  };

  // A simplified expression in which the slot N stands for operands[N].
  struct Residue {
    Expr expr{};
    std::vector<Operand> operands{};
  };

  struct Variable {
    std::uint32_t side = 0;
    std::uint32_t level = 0;  // its place among the side's ranges
  };

  std::vector<Side> sides;
  std::vector<KeyClass> classes;
  std::vector<Residue> conditions;
  Residue result;
  bool returns_operand = false;    // the result is the nodes of its one operand
  bool sees_only_newest = false;   // a bare union of types: its paths over windows take only the new document
  std::vector<Variable> reported;  // the result is worked out once for each combination of these
};

// Normalising turns `for $z in P where $z/q = $y` into `for $z in P/q where $z = $y`, if $z has no other use.
// Throws QueryError.
JoinPlan plan_subscription(std::string_view query, CompileOptions options, bool normalise);

}  // namespace xsift::compiler
