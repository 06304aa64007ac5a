// What the queries of a set have in common, beyond their prefixes.
//
//   /r/a[x]  //a[y][x]                 [x] is evaluated once, on every <a>
//   //a[@k = 1]  //a[@k = 2]  …        one look-up of @k activates only the queries that it fits
//   //a[b = 1]/c  //a[b = 2]/c  …      a family: one copy of the query, and one look-up for each <b>
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

// The operands of the predicates' top-level `and`s, with those that pass is_attribute_key() first. Predicates
// that look at positions stay as they are.
std::vector<const Expr*> conjuncts_of(std::span<const Expr> predicates);

// Whether the predicate is @name = constant.
bool is_attribute_key(const Expr& predicate);

// The constant that a predicate of the form path = constant compares with.
Constant constant_in(const Expr& predicate);

// Queries that are the same but for the constant in one such predicate.
struct Family {
  Expr contexts;  // the path up to that predicate's step, with its other predicates
  Expr keys;      // the path from a context to the nodes that are compared
  Expr results;   // the path from a context to the results
  Span span;      // of the predicate, in the first member
  Lookup lookup;
};

class QuerySharing {
 public:
  QuerySharing(std::span<const CompiledQuery> queries, bool has_families);

  [[nodiscard]] bool is_set() const { return family_of_.size() > 1; }
  // Null if the query is translated by itself.
  [[nodiscard]] const Family* family_of(std::uint32_t query) const;
  // Whether this qualifier, on nodes that pass this test, occurs after different paths.
  [[nodiscard]] bool is_common(const NodeTest& test, const Expr& predicate) const;

 private:
  void find_families(std::span<const CompiledQuery> queries);
  void find_common_qualifiers(std::span<const CompiledQuery> queries);

  std::vector<Family> families_;
  std::vector<std::uint32_t> family_of_;
  std::unordered_set<std::string> common_;
};

}  // namespace xsift::compiler
