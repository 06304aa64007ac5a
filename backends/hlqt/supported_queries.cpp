#include "backends/hlqt/supported_queries.hpp"

#include <algorithm>

#include "compiler/rewrite/streamability.hpp"
#include "runtime/values/operators.hpp"

namespace xsift::hlqt {
namespace {

using compiler::Axis;
using compiler::Expr;
using compiler::Function;
using compiler::Type;

std::optional<runtime::Value> constant_of(const Expr& expr, bool strict) {
  if (!expr.is_constant()) return std::nullopt;
  runtime::EvaluationContext rules(strict, {});
  return runtime::evaluate_constant(expr, rules);
}

std::optional<compiler::Accumulation::Fold> fold_of(const Expr& expr) {
  using Fold = compiler::Accumulation::Fold;
  if (expr.op != Expr::Op::call || expr.args.size() != 1 || expr.args[0].type != Type::nodes)
    return std::nullopt;
  switch (expr.function) {
    case Function::count: return Fold::count;
    case Function::sum: return Fold::sum;
    case Function::min: return Fold::min;
    case Function::max: return Fold::max;
    case Function::avg: return Fold::avg;
    default: return std::nullopt;
  }
}

const char* unsupported_axis(const Expr& step) {
  switch (step.axis) {
    case Axis::following_sibling: return "following-sibling";
    case Axis::following: return "following";
    case Axis::preceding_sibling: return "preceding-sibling";
    case Axis::preceding: return "preceding";
    default: return step.test.kinds == compiler::kNamespace ? "namespace" : nullptr;
  }
}

class QueryReader {
 public:
  QueryReader(std::string_view text, bool strict, Conditions& conditions)
      : text_(text), strict_(strict), conditions_(conditions) {}

  // The condition that the path leads to a node for which `then` holds.
  ConditionId path(const Expr& nodes, ConditionId then, bool from_root) {
    switch (nodes.op) {
      case Expr::Op::root:
        if (!from_root) refuse("an absolute path inside a predicate or another path", nodes.span);
        return then;
      case Expr::Op::step: {
        check_axis(nodes);
        std::vector<ConditionId> parts = {then};
        for (const Expr& arg : nodes.args) parts.push_back(predicate(arg));
        return conditions_.step(nodes.axis, nodes.test, conditions_.all(parts), nodes.span);
      }
      case Expr::Op::path:
        for (std::size_t i = nodes.args.size(); i-- > 0;)
          then = path(nodes.args[i], then, from_root && i == 0);
        return then;
      case Expr::Op::union_: {
        std::vector<ConditionId> sides;
        sides.reserve(nodes.args.size());
        for (const Expr& arg : nodes.args) sides.push_back(path(arg, then, from_root));
        return conditions_.any(sides);
      }
      case Expr::Op::optional: return conditions_.any({then, path(nodes.args[0], then, from_root)});
      default: refuse_construct(nodes);
    }
  }

  [[noreturn]] void refuse_construct(const Expr& expr) const {
    if (expr.is_positional() || expr.op == Expr::Op::filter) refuse("positions", expr.span);
    switch (expr.op) {
      case Expr::Op::closure: refuse("the closure of a path", expr.span);
      case Expr::Op::intersect: refuse("intersect", expr.span);
      case Expr::Op::except: refuse("except", expr.span);
      case Expr::Op::arithmetic:
      case Expr::Op::negate: refuse("arithmetic", expr.span);
      case Expr::Op::compare:
        refuse("a comparison other than that of a path with a string or number, in a predicate", expr.span);
      case Expr::Op::call: refuse_call(expr);
      default: refuse("a value other than count, sum, min, max or avg of a path", expr.span);
    }
  }

 private:
  [[noreturn]] void refuse_call(const Expr& call) const {
    // A conversion that the query does not spell out has the span of its argument.
    const bool implied = call.args.size() == 1 && call.args[0].span.begin == call.span.begin &&
                         call.args[0].span.end == call.span.end;
    if (implied && call.args[0].type != Type::nodes) refuse_construct(call.args[0]);
    const std::string_view written = text_.substr(call.span.begin, call.span.end - call.span.begin);
    const std::size_t name = written.find_first_not_of("abcdefghijklmnopqrstuvwxyz-");
    if (name == 0 || name == std::string_view::npos || written[name] != '(')
      refuse("a value other than count, sum, min, max or avg of a path", call.span);
    refuse(std::string(written.substr(0, name)) + "() here", call.span);
  }

  static void check_axis(const Expr& step) {
    if (const char* axis = unsupported_axis(step)) refuse(std::string("the ") + axis + " axis", step.span);
  }

  ConditionId predicate(const Expr& expr) {
    if (const auto constant = constant_of(expr, strict_))
      return runtime::to_boolean(*constant) ? kAlways : kNever;
    if (is_connective(expr)) {
      std::vector<ConditionId> operands;
      operands.reserve(expr.args.size());
      for (const Expr& arg : expr.args) operands.push_back(predicate(arg));
      if (expr.op == Expr::Op::call) return conditions_.negation(operands[0]);
      return expr.op == Expr::Op::and_ ? conditions_.all(operands) : conditions_.any(operands);
    }
    if (expr.is_call(Function::boolean) && expr.args[0].type == Type::nodes)
      return path(expr.args[0], kAlways, false);
    if (expr.op == Expr::Op::compare && !expr.is_positional()) return comparison(expr);
    if (expr.is_call(Function::contains) || expr.is_call(Function::starts_with)) return search(expr);
    refuse_construct(expr);
  }

  // simplify() has moved the comparison of a path to the path's last node.
  ConditionId comparison(const Expr& expr) {
    const Expr& subject = expr.args[0];
    if (!expr.args[1].is_constant() || expr.args[1].type == Type::boolean) refuse_construct(expr);
    if (subject.is_self() || (subject.is_call(Function::string) && subject.args[0].is_self()))
      return conditions_.value(expr);
    refuse_construct(subject.op == Expr::Op::call || subject.op == Expr::Op::arithmetic ? subject : expr);
  }

  // The function looks at the path's first node, and at "" if there is none.
  ConditionId search(const Expr& call) {
    const Expr& subject = call.args[0];
    const auto needle = constant_of(call.args[1], strict_);
    if (!needle) refuse("contains() or starts-with() of a text that is not constant", call.args[1].span);
    if (!subject.is_call(Function::string) || subject.args[0].type != Type::nodes) refuse_construct(subject);
    const bool holds_for_none = runtime::to_string(*needle).empty();

    ConditionId found = conditions_.value(call);
    if (holds_for_none) found = conditions_.negation(found);
    const compiler::Steps steps = steps_of(subject.args[0]);
    const auto is_single = [](const Expr& step) {
      return step.op == Expr::Op::step && (step.axis == Axis::parent || step.axis == Axis::self);
    };
    const auto singles = static_cast<std::size_t>(std::ranges::find_if_not(steps, is_single) - steps.begin());
    for (std::size_t i = steps.size(); i-- > 0;)
      found = i < singles ? path(steps[i], found, false) : first_step(steps[i], found);
    return holds_for_none ? conditions_.negation(found) : found;
  }

  ConditionId first_step(const Expr& step, ConditionId then) {
    if (step.op == Expr::Op::step) check_axis(step);
    if (step.op != Expr::Op::step || is_reverse(step.axis) || !step.args.empty())
      refuse("contains() or starts-with() of a path with more than plain downward steps", step.span);
    return conditions_.first_step(step.axis, step.test, then);
  }

  std::string_view text_;
  bool strict_;
  Conditions& conditions_;
};

}  // namespace

ForwardQuery to_forward(const compiler::CompiledQuery& query, bool strict, Conditions& conditions) {
  const Expr& expr = *query.expr;
  conditions.start_query(expr, query.text.size());
  QueryReader reader(query.text, strict, conditions);
  const auto fold = fold_of(expr);
  if (!fold && expr.type != Type::nodes) reader.refuse_construct(expr);
  return {conditions.at_root(reader.path(fold ? expr.args[0] : expr, kSelected, true)), fold};
}

}  // namespace xsift::hlqt
