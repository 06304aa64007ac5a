// Splits a subscription between the network, which sees one document at a time, and the joins.
//
//   for $x in docType("a")//b, $y in docType("c")//d where $x/@k = $y and $x/n > $y/@m return $x/e
//
// It has two sides, the nodes //b of type a and //d of type c. The network gives a row for each node, with
// the columns $x/@k, $x/n, $x/e and $y, $y/@m. The keys $x/@k and $y are in one class, which must hold one
// value. What is left is the condition `$c0 > $c1` and the result `$c0`, over columns.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/expr.hpp"
#include "compiler/ir/options.hpp"

namespace xsift::compiler {

// The column that is the node of a side's first variable.
inline constexpr std::string_view kOwnNode = "$xsift:v0";

struct JoinPlan {
  struct Key {
    std::string column;
    std::uint32_t key_class = 0;
  };

  // One docType() `for` with the variables that descend from it, or a path over a whole window.
  struct Side {
    std::string type;                 // empty for a query that is tried on every document
    std::vector<std::string> ranges;  // the variable $xsift:vN ranges over ranges[N]
    bool selects_nodes = true;        // whether ranges[0] selects nodes
    bool is_structural = false;       // whether ranges[0] has only downward steps to elements
    bool is_whole = false;            // it binds no variable
    std::vector<Key> keys{};
    std::string owner{};  // the query, if a document can make it fail: others must not share its fate
  };

  // Keys whose values must be equal.
  struct KeyClass {
    bool is_numeric = false;
    std::optional<std::string> constant{};  // a number as the query writes it
  };

  struct Operand {
    std::uint32_t side = 0;
    std::string column;
    Type type = Type::nodes;
    bool is_copied = false;    // its XML is needed, not only its text
    bool is_identity = false;  // it only matters which nodes these are
  };

  // An expression in which $xsift:cN stands for operands[N].
  struct Residue {
    std::string text;
    std::vector<Operand> operands{};
    std::size_t position = 0;  // in the subscription
  };

  struct Variable {
    std::uint32_t side = 0;
    std::uint32_t level = 0;  // the N of $xsift:vN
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

// Throws QueryError.
Expr compile_residue(const JoinPlan::Residue& residue, const CompileOptions& options);

}  // namespace xsift::compiler
