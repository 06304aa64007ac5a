// Resolves what XQuery adds to XPath: gives each variable a slot and a type, and checks constructors.
//
// A `let` of a short absolute path or constant is replaced by its value, so that it hides nothing from the
// network:
//
//   let $a := //b return $a/c     //b/c
#pragma once

#include <functional>
#include <optional>

#include "compiler/ir/expr.hpp"
#include "compiler/ir/options.hpp"

namespace xsift::compiler {

class FlwrResolver {
 public:
  // `inner` resolves any expression.
  FlwrResolver(const CompileOptions& options, std::function<Expr(const Ast&)> inner)
      : options_(options), inner_(std::move(inner)) {}

  Expr resolve(const Ast& ast);
  // A variable that no clause binds gets the next slot.
  void declare(const std::string& name, Type type) {
    scope_.emplace_back(
        name, Expr{.op = Expr::Op::variable, .type = type, .uses = kUsesBindings, .operand = slots_++});
  }
  // Returns nothing if no clause binds the variable.
  [[nodiscard]] std::optional<Expr> variable(const Ast& ast) const;

 private:
  Expr flwr(const Ast& ast);
  std::optional<Expr> binding(const Ast& clause);
  Expr conditional(const Ast& ast);
  Expr element(const Ast& ast);
  void declare_prefix(const Ast& name, std::vector<Expr>& attributes) const;
  std::vector<Expr> all(const Ast& ast);

  const CompileOptions& options_;
  std::function<Expr(const Ast&)> inner_;
  std::vector<std::pair<std::string, Expr>> scope_;
  std::uint32_t slots_ = 0;
};

// Converts a sequence that has only nodes to the node-set that a path needs. Anything else stays as it is.
Expr as_node_set(Expr expr);
// Whether it gives nothing but string literals, directly or through variables.
bool is_written_text(const Expr& expr);

}  // namespace xsift::compiler
