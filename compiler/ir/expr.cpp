#include "compiler/ir/expr.hpp"

#include <array>
#include <bit>
#include <utility>

namespace xsift::compiler {
namespace {

void append_sized(std::string& key, const std::string& text) {
  key += std::to_string(text.size());
  key += ':';
  key += text;
}

void append_key(std::string& key, const Expr& expr) {
  for (const int field :
       {static_cast<int>(expr.op), static_cast<int>(expr.axis), int{expr.among_siblings},
        static_cast<int>(expr.comparison), int{expr.textual}, static_cast<int>(expr.function)}) {
    key += static_cast<char>('0' + field);
  }
  if (expr.uses_bindings()) key += std::to_string(expr.operand) + '$';
  if (expr.op == Expr::Op::step) key += key_of(expr.test);
  if (expr.op == Expr::Op::literal) append_sized(key, expr.text);
  if (expr.op == Expr::Op::number) key += std::to_string(std::bit_cast<std::uint64_t>(expr.number));
  for (const Arithmetic op : expr.operators) key += static_cast<char>('0' + static_cast<int>(op));
  key += '(';
  for (const Expr& arg : expr.args) append_key(key, arg);
  key += ')';
}

}  // namespace

void refresh(Expr& expr) {
  Uses first = 0;
  Uses all = 0;
  if (!expr.args.empty()) first = expr.args.front().uses;
  for (const Expr& arg : expr.args) all |= arg.uses;
  switch (expr.op) {
    case Expr::Op::root: expr.uses = kUsesDocument; break;
    case Expr::Op::step:
    case Expr::Op::closure:
    case Expr::Op::optional:
    case Expr::Op::operand: expr.uses = kUsesNode; break;
    // Later steps and predicates have a context of their own.
    case Expr::Op::path:
    case Expr::Op::filter: expr.uses = first; break;
    default: expr.uses = all;
  }
  if (expr.op == Expr::Op::lookup) expr.uses = kUsesDocument;
  if (expr.op >= Expr::Op::variable || (all & kUsesBindings) != 0) expr.uses |= kUsesBindings;
  if (expr.is_call(Function::position)) expr.uses = kUsesPosition;
  if (expr.is_call(Function::last)) expr.uses = kUsesSize;
  if (expr.is_call(Function::id)) expr.uses |= kUsesDocument;
}

Expr make_expr(Expr::Op op, Type type, std::vector<Expr> args, Span span) {
  Expr expr{.op = op, .type = type, .args = std::move(args), .span = span};
  refresh(expr);
  return expr;
}

Expr make_expr(Expr::Op op, Type type, Expr arg) {
  Expr expr{.op = op, .type = type, .span = arg.span};
  expr.args.push_back(std::move(arg));
  refresh(expr);
  return expr;
}

Expr make_step(Axis axis, NodeTest test, Span span) {
  Expr step = make_expr(Expr::Op::step, Type::nodes, {}, span);
  step.axis = axis;
  step.test = std::move(test);
  return step;
}

Expr make_self(Span span) { return make_step(Axis::self, {}, span); }

Expr make_number(double number, Span span) {
  return Expr{.op = Expr::Op::number, .type = Type::number, .number = number, .span = span};
}

Expr make_call(Function function, Type type, Span span) {
  Expr call{.op = Expr::Op::call, .type = type, .function = function, .span = span};
  refresh(call);
  return call;
}

Expr make_call(Function function, Type type, Expr arg) {
  Expr call = make_call(function, type, arg.span);
  call.args.push_back(std::move(arg));
  refresh(call);
  return call;
}

Expr make_comparison(Comparison comparison, Expr left, Expr right, Span span) {
  Expr expr{.op = Expr::Op::compare, .type = Type::boolean, .comparison = comparison, .span = span};
  expr.args.push_back(std::move(left));
  expr.args.push_back(std::move(right));
  refresh(expr);
  return expr;
}

Comparison mirrored(Comparison comparison) {
  switch (comparison) {
    case Comparison::less: return Comparison::greater;
    case Comparison::less_equal: return Comparison::greater_equal;
    case Comparison::greater: return Comparison::less;
    case Comparison::greater_equal: return Comparison::less_equal;
    default: return comparison;
  }
}

const char* symbol_of(Comparison comparison) {
  static constexpr std::array kSymbols{"=", "!=", "<", "<=", ">", ">="};
  return kSymbols[static_cast<std::size_t>(comparison)];
}

std::string key_of(const Expr& expr) {
  std::string key;
  append_key(key, expr);
  return key;
}

std::string key_of(const NodeTest& test) {
  std::string key{static_cast<char>(test.kinds), static_cast<char>(test.space), test.local ? 'n' : '*'};
  append_sized(key, test.space_name);
  append_sized(key, test.local.value_or(""));
  if (test.ids) {
    key += '#';
    for (const std::string& id : *test.ids) append_sized(key, id);
  }
  return key;
}

}  // namespace xsift::compiler
