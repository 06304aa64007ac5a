// A subscription's syntax tree with each `let` put in its place, where every part knows what it depends on
// and can be written out again with other parts replaced.
//
//   for $x in docType("a")//b let $c := $x/c return count($c)
//
// has the one variable $x, and its result is written as `count(($xsift:v0/c))`.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

inline constexpr std::uint32_t kNoVariable = UINT32_MAX;
inline constexpr std::size_t kMostVariables = 64;

struct Term {
  const Ast* ast = nullptr;
  Span place;  // what it stands for in its parent's text: its own span, or that of a `let` variable
  std::vector<Term> args;
  std::uint32_t variable = kNoVariable;  // it is this outer `for` variable, or a step or a function of it
  std::uint32_t inner = kNoVariable;     // the first variable of a nested FLWR that it uses but does not bind
  std::uint64_t variables = 0;           // a bit for each outer `for` variable that it uses
  const Ast* window = nullptr;           // a docType() in it
  bool mixes_types = false;              // it has a second docType(), of another type
  const Ast* context = nullptr;          // a part that needs a context node
  bool moved = false;                    // a qualifier that has become a condition

  [[nodiscard]] Ast::Op op() const { return ast->op; }
  [[nodiscard]] bool is_call(std::string_view name) const {
    return op() == Ast::Op::call && ast->text == name;
  }
  [[nodiscard]] bool is_variable() const { return variable != kNoVariable && op() == Ast::Op::variable; }
  // Whether the arg is evaluated in the context of the term, as a later step or a qualifier is not.
  [[nodiscard]] bool shares_context(std::size_t arg) const;
  // Works out what it depends on from its args.
  void gather();
};

// The clauses of the outer FLWR, and of those that it returns directly.
struct Clauses {
  std::vector<Term> ranges;  // of each `for` variable
  std::vector<Term> conditions;
  Term result;
};

// Throws QueryError.
Clauses clauses_of(const Ast& query);

// Makes the relative paths of a qualifier start at an outer variable.
void start_at_variable(Term& qualifier, std::uint32_t variable);

class TermWriter {
 public:
  // Appends something in place of the term and returns true, or leaves the term to the writer.
  using Replace = std::function<bool(const Term&, std::string&)>;

  // The outer variable i is written as $xsift:v<levels[i]>, and docType() as the root node.
  TermWriter(std::string_view query, const std::vector<std::uint32_t>& levels)
      : query_(query), levels_(levels) {}

  [[nodiscard]] std::string text(const Term& term, const Replace& replace = {}) const;
  void write(const Term& term, const Replace& replace, std::string& out) const;

 private:
  void copy(const Term& term, const Replace& replace, std::string& out) const;

  std::string_view query_;
  const std::vector<std::uint32_t>& levels_;
};

}  // namespace xsift::compiler
