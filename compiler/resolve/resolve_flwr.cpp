#include "compiler/resolve/resolve_flwr.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolve.hpp"

namespace xsift::compiler {
namespace {

// Without this limit, each `let` in a row could double the size of the query.
constexpr std::size_t kLargestInlined = 32;

std::size_t parts_in(const Expr& expr) {
  std::size_t parts = 1;
  for (const Expr& arg : expr.args) parts += parts_in(arg);
  return parts;
}

Type item_type(const Expr& expr) {
  if (expr.type == Type::strings) return Type::string;
  return expr.type == Type::items ? expr.item : expr.type;
}

// The items of the result are those of the args from `first` on.
Expr make_items(Expr::Op op, std::vector<Expr> args, std::size_t first, Span span) {
  std::optional<Type> common;
  for (const Expr& arg : std::span(args).subspan(first)) {
    if (arg.op == Expr::Op::sequence && arg.args.empty()) continue;
    common = !common || common == item_type(arg) ? item_type(arg) : Type::items;
  }
  Expr expr = make_expr(op, Type::items, std::move(args), span);
  expr.item = common.value_or(Type::nodes);
  return expr;
}

Expr make_text(std::string text, Span span) {
  return {.op = Expr::Op::literal, .type = Type::string, .text = std::move(text), .span = span};
}

}  // namespace

bool is_written_text(const Expr& expr) {
  if (expr.op == Expr::Op::sequence) return std::ranges::all_of(expr.args, is_written_text);
  return expr.op == Expr::Op::literal || (expr.op == Expr::Op::variable && expr.textual);
}

Expr as_node_set(Expr expr) {
  if (expr.type != Type::items || expr.item != Type::nodes) return expr;
  return make_expr(Expr::Op::node_set, Type::nodes, std::move(expr));
}

Expr FlwrResolver::resolve(const Ast& ast) {
  switch (ast.op) {
    case Ast::Op::flwr: return flwr(ast);
    case Ast::Op::if_: return conditional(ast);
    case Ast::Op::element: return element(ast);
    case Ast::Op::attribute: return make_expr(Expr::Op::attribute, Type::string, all(ast), ast.span);
    default: return make_items(Expr::Op::sequence, all(ast), 0, ast.span);
  }
}

std::vector<Expr> FlwrResolver::all(const Ast& ast) {
  std::vector<Expr> args;
  args.reserve(ast.args.size());
  for (const Ast& arg : ast.args) args.push_back(inner_(arg));
  return args;
}

std::optional<Expr> FlwrResolver::variable(const Ast& ast) const {
  for (auto bound = scope_.rbegin(); bound != scope_.rend(); ++bound) {
    if (bound->first != ast.text) continue;
    Expr expr = bound->second;
    expr.span = ast.span;
    return expr;
  }
  return std::nullopt;
}

std::optional<Expr> FlwrResolver::binding(const Ast& clause) {
  Expr value = inner_(clause.args[1]);
  const bool iterates = clause.op == Ast::Op::for_;
  // These may give no value, which only a sequence can say.
  if (value.is_call(Function::min) || value.is_call(Function::max) || value.is_call(Function::avg)) {
    value = make_expr(Expr::Op::sequence, Type::items, std::move(value));
    value.item = Type::number;
  }
  if (!iterates && (value.uses | kUsesDocument) == kUsesDocument && parts_in(value) <= kLargestInlined) {
    scope_.emplace_back(clause.args[0].text, std::move(value));
    return std::nullopt;
  }
  Expr variable{.op = Expr::Op::variable,
                .type = iterates ? item_type(value) : value.type,
                .item = iterates ? Type::items : value.item,
                .uses = kUsesBindings,
                .textual = is_written_text(value),
                .operand = slots_++};
  Expr bound = make_expr(iterates ? Expr::Op::for_ : Expr::Op::let, Type::items, std::move(value));
  bound.item = variable.type;
  bound.operand = variable.operand;
  scope_.emplace_back(clause.args[0].text, std::move(variable));
  return bound;
}

Expr FlwrResolver::flwr(const Ast& ast) {
  const std::size_t outer = scope_.size();
  std::vector<Expr> args;
  for (const Ast& clause : std::span(ast.args).first(ast.args.size() - 1)) {
    if (clause.op == Ast::Op::for_ || clause.op == Ast::Op::let) {
      if (std::optional<Expr> bound = binding(clause)) args.push_back(std::move(*bound));
      continue;
    }
    Expr value = inner_(clause.args[0]);
    if (clause.op == Ast::Op::where) {
      args.push_back(make_expr(Expr::Op::where, Type::boolean, converted(std::move(value), Type::boolean)));
      continue;
    }
    // A numeric key is left as it is, since min and max may give text.
    const Type type = item_type(value) == Type::number ? Type::number : Type::string;
    if (type == Type::string) value = converted(std::move(value), type);
    args.push_back(make_expr(clause.op == Ast::Op::ascending ? Expr::Op::ascending : Expr::Op::descending,
                             type, std::move(value)));
  }
  const std::size_t clauses = args.size();
  args.push_back(inner_(ast.args.back()));
  scope_.resize(outer);
  return clauses == 0 ? std::move(args[0]) : make_items(Expr::Op::flwr, std::move(args), clauses, ast.span);
}

Expr FlwrResolver::conditional(const Ast& ast) {
  std::vector<Expr> args = all(ast);
  args[0] = converted(std::move(args[0]), Type::boolean);
  return make_items(Expr::Op::if_, std::move(args), 1, ast.span);
}

void FlwrResolver::declare_prefix(const Ast& name, std::vector<Expr>& attributes) const {
  const std::string prefix = name.text.substr(0, name.text.find(':'));
  if (prefix == "xmlns") {
    throw QueryError(
        "a constructor cannot declare a namespace; bind a prefix with " + remedy::prefix() + " and use it",
        name.span.begin);
  }
  if (prefix == name.text || prefix == "xml") return;
  const auto bound = options_.namespaces.find(prefix);
  if (bound == options_.namespaces.end() || bound->second.empty()) {
    throw QueryError("the prefix '" + prefix + "' is not bound; bind it with " + remedy::prefix(prefix),
                     name.span.begin);
  }
  attributes.push_back(make_expr(Expr::Op::attribute, Type::string, make_text("xmlns:" + prefix, name.span)));
  attributes.back().args.push_back(make_text(bound->second, name.span));
}

Expr FlwrResolver::element(const Ast& ast) {
  std::vector<Expr> args;
  args.push_back(inner_(ast.args[0]));
  declare_prefix(ast.args[0], args);
  std::set<std::string> names;
  for (const Ast& arg : std::span(ast.args).subspan(1)) {
    if (arg.op == Ast::Op::attribute) {
      if (!names.insert(arg.args[0].text).second)
        throw QueryError("the attribute '" + arg.args[0].text + "' is given twice; keep one", arg.span.begin);
      declare_prefix(arg.args[0], args);
    }
    args.push_back(inner_(arg));
  }
  return make_expr(Expr::Op::element, Type::items, std::move(args), ast.span);
}

}  // namespace xsift::compiler
