#include "compiler/resolve/resolve.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolver.hpp"
#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler {

Expr Resolver::resolve(const Ast& ast) {
  using Op = Ast::Op;
  switch (ast.op) {
    case Op::root: return root(ast.span);
    case Op::step: return step(ast);
    case Op::path: return path(ast);
    case Op::map: return map(ast);
    case Op::filter: return filter(resolve(ast.args[0]), std::span(ast.args).subspan(1), ast.span);
    case Op::closure: return make_expr(Expr::Op::closure, Type::nodes, all(ast.args), ast.span);
    case Op::optional: return make_expr(Expr::Op::optional, Type::nodes, all(ast.args), ast.span);
    case Op::union_:
    case Op::intersect:
    case Op::except:
    case Op::is: return set_operation(ast);
    case Op::or_: return on_values(Expr::Op::or_, Type::boolean, ast);
    case Op::and_: return on_values(Expr::Op::and_, Type::boolean, ast);
    case Op::arithmetic: return on_values(Expr::Op::arithmetic, Type::number, ast);
    case Op::negate: return on_values(Expr::Op::negate, Type::number, ast);
    case Op::compare: return comparison(ast);
    case Op::literal: return make_literal(ast.text, ast.span);
    case Op::number:
      return {.op = Expr::Op::number,
              .type = Type::number,
              .number = ast.number,
              .text = ast.text,
              .span = ast.span};
    case Op::variable: return variable(ast);
    case Op::call: return call(ast);
    case Op::flwr: return flwr(ast);
    case Op::some:
    case Op::every: return quantified(ast);
    case Op::if_: return conditional(ast);
    case Op::switch_:
    case Op::typeswitch: return selection(ast);
    case Op::instance_of:
    case Op::cast:
    case Op::castable:
    case Op::treat: return type_operator(ast);
    case Op::element: return element(ast);
    case Op::attribute: return make_expr(Expr::Op::attribute, Type::string, all(ast.args), ast.span);
    case Op::construct: return construct(ast);
    case Op::module: return module(ast);
    default: return make_items(Expr::Op::sequence, all(ast.args), ast.span);
  }
}

std::vector<Expr> Resolver::all(std::span<const Ast> asts) {
  std::vector<Expr> exprs;
  exprs.reserve(asts.size());
  for (const Ast& ast : asts) exprs.push_back(resolve(ast));
  return exprs;
}

Expr Resolver::new_variable(Type type, Type item) {
  Expr variable{.op = Expr::Op::variable,
                .type = std::min(type, Type::items),
                .item = type > Type::items ? type : item,
                .operand = slots_++};
  refresh(variable);
  return variable;
}

// A form of the name of a variable or attribute that is the same for all prefixes of one namespace.
std::string Resolver::expanded_name(const std::string& written) const {
  const bool has_uri = written.starts_with("Q{");
  const std::size_t end = written.find(has_uri ? '}' : ':');
  if (end == std::string::npos) return written;
  const auto bound = namespaces_.find(written.substr(0, end));
  if (!has_uri && bound == namespaces_.end()) return written;
  const std::string uri = has_uri ? grammar::collapse_blanks(written.substr(2, end - 2)) : bound->second;
  return (uri.empty() ? "" : "Q{" + uri + '}') + written.substr(end + 1);
}

Expr Resolver::variable(const Ast& ast) {
  const std::string name = expanded_name(ast.text);
  for (auto bound = scope_.rbegin(); bound != scope_.rend(); ++bound) {
    if (bound->first != ast.text && expanded_name(bound->first) != name) continue;
    Expr expr = bound->second;
    expr.span = ast.span;
    return expr;
  }
  if (const auto global = globals_.find(name); global != globals_.end()) return global->second(ast.span);
  const auto given = options_.variables.find(ast.text);
  if (given == options_.variables.end()) {
    throw QueryError("$" + ast.text + " has no value; give it one with " + remedy::variable(ast.text),
                     ast.span.begin);
  }
  return make_literal(given->second, ast.span);
}

Expr Resolver::set_operation(const Ast& ast) {
  const bool is_union = ast.op == Ast::Op::union_;
  const bool is_except = ast.op == Ast::Op::except;
  const bool is_identity = ast.op == Ast::Op::is;
  std::vector<Expr> args = all(ast.args);
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (!is_atomic(args[i].item_type())) continue;
    const std::string user = is_union ? "'|'" : is_except ? "'except'" : is_identity ? "'is'" : "'intersect'";
    throw QueryError(user + " needs a path, and this is " + type_name(args[i]), ast.args[i].span.begin);
  }
  if (std::ranges::count(args, Type::nodes, &Expr::item_type) < std::ssize(args)) {
    const Function function = is_union      ? Function::unite
                              : is_except   ? Function::except
                              : is_identity ? Function::compare_nodes
                                            : Function::intersect;
    return make_typed_call(function, std::move(args), ast.span);
  }
  for (Expr& arg : args) arg = as_node_set(std::move(arg));
  const Expr::Op op = is_union ? Expr::Op::union_ : is_except ? Expr::Op::except : Expr::Op::intersect;
  Expr nodes = make_expr(op, Type::nodes, std::move(args), ast.span);
  return is_identity ? converted(std::move(nodes), Type::boolean) : std::move(nodes);
}

Expr Resolver::on_values(Expr::Op op, Type type, const Ast& ast) {
  std::vector<Expr> args = all(ast.args);
  Expr expr;
  if (type == Type::number && std::ranges::any_of(args, is_typed, &Expr::item_type)) {
    expr = make_typed_call(op == Expr::Op::negate ? Function::minus : Function::calculate, std::move(args),
                           ast.span);
  } else {
    for (Expr& arg : args) arg = converted(std::move(arg), type);
    expr = make_expr(op, type, std::move(args), ast.span);
  }
  expr.operators = ast.operators;
  return expr;
}

Expr Resolver::comparison(const Ast& ast) {
  Expr expr = make_expr(Expr::Op::compare, Type::boolean, all(ast.args), ast.span);
  expr.comparison = ast.comparison;
  const auto has = [&](auto test) { return std::ranges::any_of(expr.args, test); };
  const bool with_boolean = has([](const Expr& side) { return side.type == Type::boolean; });
  for (Expr& side : expr.args) {
    if (with_boolean && side.may_hold_nodes()) side = converted(std::move(side), Type::boolean);
  }
  expr.textual = !options_.strict && ast.comparison != Comparison::equal &&
                 ast.comparison != Comparison::not_equal &&
                 has([](const Expr& side) { return side.type == Type::string && is_written_text(side); });
  return expr;
}

Expr resolve(const Ast& ast, const CompileOptions& options) { return Resolver(ast, options).resolve(ast); }

Expr resolve_column(const Ast& ast, const CompileOptions& options) {
  Resolver resolver(ast, options);
  resolver.declare_row();
  Expr column = resolver.resolve(ast);
  // Outside predicates the row is the context node, which the network can follow.
  change_starts(column, [](Expr& start) {
    if (start.op == Expr::Op::variable && start.operand == kRowSlot) start = make_self(start.span);
  });
  return column;
}

}  // namespace xsift::compiler
