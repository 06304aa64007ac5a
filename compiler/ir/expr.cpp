#include "compiler/ir/expr.hpp"

#include <algorithm>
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
  for (const int field : {static_cast<int>(expr.op), static_cast<int>(expr.axis), int{expr.among_siblings},
                          static_cast<int>(expr.comparison), int{expr.textual}}) {
    key += static_cast<char>('0' + field);
  }
  if (expr.op == Expr::Op::call) key += signature_of(expr.function).name;
  if (expr.uses_bindings()) key += std::to_string(expr.operand) + '$' + std::to_string(expr.position) + '$';
  if (expr.library) key += std::to_string(reinterpret_cast<std::uintptr_t>(expr.library.get()));
  if (expr.tested) append_sized(key, expr.tested->text + key_of(expr.tested->node));
  if (expr.op == Expr::Op::step || expr.op == Expr::Op::construct) key += key_of(expr.test);
  if (expr.op == Expr::Op::literal) append_sized(key, expr.text);
  if (expr.op == Expr::Op::number) key += std::to_string(std::bit_cast<std::uint64_t>(expr.number));
  // Beside an exact number, a literal counts with all its digits.
  if (expr.op == Expr::Op::number && expr.text.size() > 15) append_sized(key, expr.text);
  for (const Arithmetic op : expr.operators) key += static_cast<char>('0' + static_cast<int>(op));
  key += '(';
  for (const Expr& arg : expr.args) append_key(key, arg);
  key += ')';
}

void drop_bound_slots(std::vector<std::uint32_t>& slots, const Expr& clause) {
  using Op = Expr::Op;
  if (clause.op == Op::for_ || clause.op == Op::let || clause.op == Op::count) {
    std::erase_if(slots,
                  [&](std::uint32_t slot) { return slot == clause.operand || slot == clause.position; });
  }
  for (std::size_t i = 0; clause.op == Op::group && i < clause.args.size(); ++i)
    drop_bound_slots(slots, clause.args[i]);
}

std::vector<std::uint32_t> free_slots_of(const Expr& expr) {
  std::vector<std::uint32_t> slots;
  if (expr.op == Expr::Op::variable) slots.push_back(expr.operand);
  for (const Expr& arg : expr.args) slots.insert(slots.end(), arg.free.begin(), arg.free.end());
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
  if (expr.op == Expr::Op::lookup) std::erase(slots, expr.operand);
  for (std::size_t i = 0; expr.op == Expr::Op::flwr && i < expr.args.size(); ++i)
    drop_bound_slots(slots, expr.args[i]);
  return slots;
}

// Whether a call takes or gives more than the network can gather.
bool handles_items(const Expr& call) {
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    if (std::string_view("AvIPVDUX").find(signature_of(call.function).parameter(i)) != std::string_view::npos)
      return true;
  }
  return call.type == Type::items;
}

}  // namespace

void refresh(Expr& expr) {
  using Op = Expr::Op;
  Uses all = 0;
  for (const Expr& arg : expr.args) all |= arg.uses;
  switch (expr.op) {
    case Op::root: expr.uses = kUsesDocument; break;
    case Op::lookup: expr.uses = expr.operand == kNoSlot ? expr.args[0].uses : all; break;
    case Op::step:
    case Op::closure:
    case Op::optional:
    case Op::operand: expr.uses = kUsesNode; break;
    // Later steps and predicates have a context of their own.
    case Op::path:
    case Op::filter:
    case Op::navigate:
    case Op::expose: expr.uses = expr.args.empty() ? 0 : expr.args.front().uses; break;
    case Op::invoke: expr.uses = all | (expr.uses & kMakesNodes); break;
    case Op::element:
    case Op::construct: expr.uses = all | kMakesNodes; break;
    default: expr.uses = all;
  }
  expr.free = free_slots_of(expr);
  if (expr.op >= Op::variable || !expr.free.empty() || (expr.op == Op::call && handles_items(expr)))
    expr.uses |= kUsesBindings;
  if (expr.op == Op::call && signature_of(expr.function).result == 'C') expr.uses |= kMakesNodes;
  if (expr.is_call(Function::position)) expr.uses = kUsesPosition;
  if (expr.is_call(Function::last)) expr.uses = kUsesSize;
  // It is no constant, since it is known only to a run.
  if (expr.is_call(Function::file_name)) expr.uses = kUsesBindings;
  if (expr.is_call(Function::id)) expr.uses |= kUsesDocument;
}

bool contains_bindings(const Expr& expr) {
  return expr.uses_bindings() || std::ranges::any_of(expr.args, contains_bindings);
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
