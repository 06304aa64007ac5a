#include "compiler/rewrite/simplify.hpp"

#include <algorithm>
#include <utility>

#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

// In a context of one node, position() and last() are 1.
void fix_position(Expr& expr) {
  if (!expr.is_positional()) return;
  change_starts(expr, [](Expr& start) {
    if (start.is_call(Function::position) || start.is_call(Function::last))
      start = make_number(1, start.span);
  });
}

bool is_any_depth(const Expr& expr) {
  return expr.op == Expr::Op::step && expr.axis == Axis::descendant_or_self && expr.args.empty() &&
         expr.test == NodeTest{};
}

// Turns the step after a // into a descendant step, if that means the same.
bool absorb_any_depth(Expr& step) {
  if (step.op == Expr::Op::union_) {
    const auto plain = [](const Expr& arg) {
      return arg.op == Expr::Op::step && arg.axis == Axis::child && !has_positions(arg.args);
    };
    if (!std::ranges::all_of(step.args, plain)) return false;
    for (Expr& arg : step.args) arg.axis = Axis::descendant;
    return true;
  }
  if (step.op != Expr::Op::step) return false;
  if (step.axis == Axis::child && positions_stream(step.args)) {
    step.among_siblings = has_positions(step.args);
    step.axis = Axis::descendant;
    return true;
  }
  return step.axis == Axis::descendant && (step.among_siblings || !has_positions(step.args));
}

void append_step(std::vector<Expr>& steps, Expr step) {
  if (step.is_self()) return;
  if (step.op == Expr::Op::path) {
    for (Expr& inner : step.args) append_step(steps, std::move(inner));
    return;
  }
  if (!steps.empty() && is_any_depth(steps.back())) {
    if (absorb_any_depth(step)) {
      steps.pop_back();
    } else if (step.op == Expr::Op::step && (step.axis == Axis::child || step.axis == Axis::descendant)) {
      steps.back().test = of_kinds(kContainers);
    }
  }
  const bool only_qualifies = step.op == Expr::Op::step && step.axis == Axis::self && step.test == NodeTest{};
  if (only_qualifies && !steps.empty() && steps.back().op == Expr::Op::step) {
    for (Expr& predicate : step.args) steps.back().args.push_back(std::move(predicate));
    refresh(steps.back());
    return;
  }
  steps.push_back(std::move(step));
}

Expr joined_path(std::vector<Expr> parts, Span span) {
  std::vector<Expr> steps;
  for (Expr& part : parts) append_step(steps, std::move(part));
  Expr path = make_path(std::move(steps), span);
  path.span = span;  // also if one step is all that is left
  return path;
}

// nodes[predicates], for predicates that do not look at positions.
Expr qualified(Expr nodes, std::vector<Expr> predicates, Span span) {
  std::vector<Expr> parts;
  parts.push_back(std::move(nodes));
  parts.push_back(make_self(span));
  parts.back().args = std::move(predicates);
  refresh(parts.back());
  return joined_path(std::move(parts), span);
}

Expr simplify_filter(Expr filter) {
  if (has_positions(std::span(filter.args).subspan(1))) return filter;
  Expr nodes = std::move(filter.args[0]);
  filter.args.erase(filter.args.begin());
  return qualified(std::move(nodes), std::move(filter.args), filter.span);
}

Expr simplify_comparison(Expr expr) {
  const bool position_last =
      expr.args[1].is_call(Function::position) && !expr.args[0].is_call(Function::position);
  const auto is_fixed = [](const Expr& side) { return side.is_constant() || is_list_of_constants(side); };
  const bool list_first = is_list_of_constants(expr.args[0]) && expr.args[1].type == Type::nodes;
  if (position_last || list_first || (expr.args[0].is_constant() && !expr.args[1].is_constant())) {
    std::swap(expr.args[0], expr.args[1]);
    expr.comparison = mirrored(expr.comparison);
  }
  if (expr.args[0].type != Type::nodes || expr.args[0].is_self() || !is_fixed(expr.args[1])) return expr;
  const Span span = expr.span;
  Expr nodes = std::exchange(expr.args[0], make_self(span));
  refresh(expr);
  std::vector<Expr> predicates;
  predicates.push_back(std::move(expr));
  return make_call(Function::boolean, Type::boolean,
                   qualified(std::move(nodes), std::move(predicates), span));
}

// _+ is descendant::*, which needs no chain of activations.
Expr simplify_closure(Expr closure) {
  Expr& body = closure.args[0];
  if (body.op == Expr::Op::closure) return std::move(body);
  if (body.op == Expr::Op::optional) {
    // (p?)+ is (p+)?, so that p** is p*.
    Expr optional = std::move(body);
    body = std::move(optional.args[0]);
    optional.args[0] = simplify_closure(std::move(closure));
    return optional;
  }
  if (body.op == Expr::Op::step && body.axis == Axis::child && body.args.empty() &&
      body.test == of_kinds(kElement)) {
    return make_step(Axis::descendant, body.test, closure.span);
  }
  return closure;
}

// In RPEQ, whose steps start only from elements and the root, _* is //.
bool is_any_elements(const Expr& expr) {
  if (expr.op != Expr::Op::optional) return false;
  const Expr& body = expr.args[0];
  return body.op == Expr::Op::step && body.axis == Axis::descendant && body.args.empty() &&
         body.test == of_kinds(kElement);
}

Expr simplify_path(Expr path) {
  for (std::size_t i = 0; i + 1 < path.args.size(); ++i) {
    const Expr& next = path.args[i + 1];
    if (is_any_elements(path.args[i]) && next.op == Expr::Op::step && next.axis == Axis::child) {
      path.args[i] = make_step(Axis::descendant_or_self, {}, path.args[i].span);
    }
  }
  for (std::size_t i = 1; i < path.args.size(); ++i) fix_position(path.args[i]);
  return joined_path(std::move(path.args), path.span);
}

Expr rewrite(Expr expr) {
  if (expr.op == Expr::Op::step && (expr.axis == Axis::self || expr.axis == Axis::parent)) {
    for (Expr& predicate : expr.args) fix_position(predicate);
  }
  for (Expr& arg : expr.args) arg = rewrite(std::move(arg));
  refresh(expr);
  switch (expr.op) {
    case Expr::Op::path: return simplify_path(std::move(expr));
    case Expr::Op::filter: return simplify_filter(std::move(expr));
    case Expr::Op::compare: return simplify_comparison(std::move(expr));
    case Expr::Op::closure: return simplify_closure(std::move(expr));
    case Expr::Op::optional:
      return expr.args[0].op == Expr::Op::optional ? std::move(expr.args[0]) : std::move(expr);
    case Expr::Op::node_set:
      return expr.args[0].type == Type::nodes ? std::move(expr.args[0]) : std::move(expr);
    default: break;
  }
  if (expr.is_call(Function::count) && expr.args[0].is_self()) return make_number(1, expr.span);
  const bool needless_conversion = (expr.is_call(Function::boolean) && expr.args[0].type == Type::boolean) ||
                                   (expr.is_call(Function::string) && expr.args[0].type == Type::string);
  return needless_conversion ? std::move(expr.args[0]) : std::move(expr);
}

}  // namespace

Expr simplify(Expr query) {
  fix_position(query);
  return rewrite(std::move(query));
}

}  // namespace xsift::compiler
