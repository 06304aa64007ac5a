#include "compiler/resolve/typing.hpp"

#include <algorithm>
#include <optional>

#include "compiler/ir/extent.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// An empty sequence says nothing about the type of the items beside it.
void join_items(std::optional<Type>& common, const Expr& arg) {
  if (arg.op == Expr::Op::sequence && arg.args.empty()) return;
  common = either_item(common.value_or(arg.item_type()), arg.item_type());
}

Expr as_argument(Expr arg, char parameter, std::string_view function) {
  switch (parameter) {
    case 's': return converted(std::move(arg), Type::string);
    case 'b': return converted(std::move(arg), Type::boolean);
    case 'n': return converted(std::move(arg), Type::number);
    case 'm': return is_typed(arg.item_type()) ? std::move(arg) : converted(std::move(arg), Type::number);
    case 'N':
      if (!is_atomic(arg.item_type())) return arg;
      throw QueryError(std::string(function) + "() needs a path, and this is " + type_name(arg),
                       arg.span.begin);
    // The network gathers only paths, so a single value becomes a sequence.
    case 'L':
      if (arg.may_hold_nodes() || arg.type == Type::strings) return arg;
      return make_items(Expr::Op::sequence, list_of(arg), arg.span);
    default: return exposed(std::move(arg), parameter);
  }
}

// The type of the items of a call that may give any number of them.
Type item_of_call(const Expr& call, const Signature& signature) {
  std::optional<Type> passed;
  switch (signature.result) {
    case 'S': return Type::string;
    case 'N': return Type::number;
    case 'B': return Type::boolean;
    case 'C': return Type::items;
    case 'P':
      for (std::size_t i = 0; i < call.args.size(); ++i) {
        if (passes_nodes(call, i)) join_items(passed, call.args[i]);
      }
      return passed.value_or(Type::nodes);
    default:
      return call.function == Function::distinct_values ? plain_item(call.args[0].item_type()) : Type::atoms;
  }
}

Type type_of_call(const Expr& call, const Signature& signature) {
  const bool has_typed = std::ranges::any_of(call.args, is_typed, &Expr::item_type);
  switch (signature.result) {
    case 's': return Type::string;
    case 'n': return Type::number;
    case 'b': return Type::boolean;
    case 'E': return Type::nodes;
    case 'm':
      return has_typed || (call.function == Function::sum && call.args.size() > 1) ? Type::items
                                                                                   : Type::number;
    default: break;
  }
  const bool of_path = call.function == Function::distinct_values && call.args[0].type != Type::items;
  return of_path ? Type::strings : Type::items;
}

}  // namespace

Type either_item(Type a, Type b) {
  if (a == b) return a;
  const bool typed = is_typed(a) || is_typed(b);
  if (is_atomic(a) && is_atomic(b)) return typed ? Type::atoms : Type::scalars;
  return typed ? Type::any : Type::items;
}

Type plain_item(Type item) {
  if (item == Type::nodes) return Type::string;
  return is_atomic(item) ? item : is_typed(item) ? Type::atoms : Type::scalars;
}

std::string type_name(const Expr& expr) {
  switch (expr.type) {
    case Type::strings: return "a list of strings";
    case Type::boolean: return "a boolean";
    case Type::number: return "a number";
    case Type::string: return "a string";
    default: return "a sequence of values";
  }
}

bool may_be_absent(const Expr& expr) {
  return expr.is_call(Function::min) || expr.is_call(Function::max) || expr.is_call(Function::avg);
}

bool is_written_text(const Expr& expr) {
  if (expr.op == Expr::Op::sequence) return std::ranges::all_of(expr.args, is_written_text);
  return expr.op == Expr::Op::literal || (expr.op == Expr::Op::variable && expr.textual);
}

Expr converted(Expr expr, Type type) {
  // What min and max give counts as a number, but may be text, and so may a variable that is bound to it.
  const bool may_be_text = expr.op == Expr::Op::variable && expr.type == Type::number;
  if (expr.type == type && !may_be_absent(expr) && !may_be_text) return expr;
  const Function conversion = type == Type::boolean  ? Function::boolean
                              : type == Type::number ? Function::number
                                                     : Function::string;
  return make_call(conversion, type, std::move(expr));
}

Expr as_node_set(Expr expr) {
  if (expr.type != Type::items || expr.item != Type::nodes) return expr;
  return make_expr(Expr::Op::node_set, Type::nodes, std::move(expr));
}

Expr make_literal(std::string text, Span span) {
  return {.op = Expr::Op::literal, .type = Type::string, .text = std::move(text), .span = span};
}

Expr make_root(Span span) { return make_expr(Expr::Op::root, Type::nodes, std::vector<Expr>{}, span); }

Expr make_items(Expr::Op op, std::vector<Expr> args, Span span) {
  std::optional<Type> common;
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (op == Expr::Op::sequence || i + 1 == args.size() || (op == Expr::Op::if_ && i % 2 == 1))
      join_items(common, args[i]);
  }
  Expr expr = make_expr(op, Type::items, std::move(args), span);
  expr.item = common.value_or(Type::nodes);
  return expr;
}

Expr make_typed_call(Function function, std::vector<Expr> args, Span span) {
  const Signature& signature = signature_of(function);
  Expr call = make_call(function, Type::items, span);
  for (Expr& arg : args)
    call.args.push_back(as_argument(std::move(arg), signature.parameter(call.args.size()), signature.name));
  call.type = type_of_call(call, signature);
  if (call.type == Type::items) call.item = item_of_call(call, signature);
  refresh(call);
  return call;
}

Expr exposed(Expr nodes, char parameter) {
  const Type item = nodes.item_type();
  if (is_atomic(item) || (parameter != 'D' && parameter != 'U' && parameter != 'X')) return nodes;
  const Span span = nodes.span;
  Expr expr = make_expr(Expr::Op::expose, Type::items, std::move(nodes));
  expr.item = item;
  expr.textual = parameter == 'D';
  if (parameter == 'D')
    expr.args.push_back(make_step(Axis::descendant, of_kinds(kContent | kAttribute), span));
  if (parameter == 'X') expr.args.push_back(make_step(Axis::child, of_kinds(kNamespace), span));
  if (parameter == 'U') {
    const Expr above = make_step(Axis::ancestor_or_self, {}, span);
    expr.args.push_back(above);
    expr.args.push_back(
        make_expr(Expr::Op::path, Type::nodes,
                  list_of(above, make_step(Axis::preceding_sibling, of_kinds(kContent), span)), span));
  }
  return expr;
}

}  // namespace xsift::compiler
