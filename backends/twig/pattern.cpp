#include "backends/twig/pattern.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "base/wording.hpp"

namespace xsift::twig {
namespace {

using compiler::Axis;
using compiler::Expr;
using compiler::Function;

const char* axis_in_words(Axis axis) {
  switch (axis) {
    case Axis::child: return "the child axis";
    case Axis::descendant: return "the descendant axis";
    case Axis::descendant_or_self: return "the descendant-or-self axis";
    case Axis::self: return "the self axis";
    case Axis::attribute: return "an attribute";
    case Axis::namespace_: return "the namespace axis";
    case Axis::following_sibling: return "the following-sibling axis";
    case Axis::following: return "the following axis";
    case Axis::parent: return "the parent axis";
    case Axis::ancestor: return "the ancestor axis";
    case Axis::ancestor_or_self: return "the ancestor-or-self axis";
    case Axis::preceding_sibling: return "the preceding-sibling axis";
    case Axis::preceding: break;
  }
  return "the preceding axis";
}

bool is_downward(const Expr& step) { return step.axis == Axis::child || step.axis == Axis::descendant; }

std::string step_in_words(const Expr& step) {
  if (!is_downward(step)) return axis_in_words(step.axis);
  if (step.test.kinds == compiler::kAttribute) return axis_in_words(Axis::attribute);
  if (step.test.kinds == compiler::kNamespace) return axis_in_words(Axis::namespace_);
  return "the node test " + to_string(step.test);
}

std::span<const Expr> pattern_steps(const Expr& path) {
  return path.op == Expr::Op::path ? std::span<const Expr>(path.args) : std::span<const Expr>(&path, 1);
}

// The step "." with qualifiers, which belong to the node before it.
bool only_qualifies(const Expr& step) {
  return step.op == Expr::Op::step && step.axis == Axis::self && step.test == compiler::NodeTest{};
}

class PatternBuilder {
 public:
  PatternBuilder(Patterns& patterns, const compiler::CompiledQuery& query, std::uint32_t index)
      : patterns_(patterns), query_(query), index_(index) {}

  void build() {
    const Expr& whole = *query_.expr;
    const bool counted = whole.is_call(Function::count);
    patterns_.counted.push_back(counted);
    const Expr& path = counted ? whole.args[0] : whole;
    std::span<const Expr> steps = pattern_steps(path);
    if (steps.front().op == Expr::Op::root) steps = steps.subspan(1);
    if (steps.empty()) refuse(path, "a query for the root node");
    check_steps(steps);
    if (only_qualifies(steps.front())) refuse(steps.front(), axis_in_words(Axis::self));
    if (steps.size() > 1) refuse(steps[1], "a step after the pattern's root");
    add_path(steps, kNoParent);
  }

 private:
  [[noreturn]] void refuse(const Expr& where, const std::string& construct) const {
    throw QueryError("the twig backend cannot run " + construct +
                         "; it selects the root of a tree pattern, as in //a[b/c][.//d]. Use " +
                         remedy::network(),
                     where.span.begin, index_);
  }

  [[noreturn]] void refuse(const Expr& expr) const { refuse(expr, in_words(expr)); }

  [[nodiscard]] std::string in_words(const Expr& expr) const {
    if (expr.is_positional()) return "a position";
    switch (expr.op) {
      case Expr::Op::root: return "a path from the root inside a qualifier";
      case Expr::Op::step: return step_in_words(expr);
      case Expr::Op::filter: return "a position";
      case Expr::Op::closure: return "a closure";
      case Expr::Op::optional: return "an optional or repeated step";
      case Expr::Op::union_: return "a union";
      case Expr::Op::intersect: return "'intersect'";
      case Expr::Op::except: return "'except'";
      case Expr::Op::or_: return "'or'";
      case Expr::Op::and_: return "'and' outside a qualifier";
      case Expr::Op::compare:
        return expr.comparison == compiler::Comparison::equal
                   ? "a comparison other than of an element with a constant in a qualifier"
                   : std::string("the comparison '") + symbol_of(expr.comparison) + "'";
      case Expr::Op::arithmetic:
      case Expr::Op::negate: return "arithmetic";
      case Expr::Op::call: return call_in_words(expr);
      default: return "a constant by itself";
    }
  }

  // A call that the compiler added, to convert a value, has no name in the query's text.
  [[nodiscard]] std::string call_in_words(const Expr& call) const {
    const std::string_view text =
        std::string_view(query_.text).substr(std::min(call.span.begin, query_.text.size()));
    const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-");
    const std::size_t bracket = text.find_first_not_of(" \t\r\n", end);
    if (end != 0 && bracket != std::string_view::npos && text[bracket] == '(')
      return "the function " + std::string(text.substr(0, end)) + "()";
    if (call.args.empty() || call.args[0].type == compiler::Type::nodes) return "a test outside a qualifier";
    return in_words(call.args[0]);
  }

  // Steps are checked from the last, since a // that remains a step of its own is the fault of the next step.
  void check_steps(std::span<const Expr> steps) const {
    for (std::size_t i = steps.size(); i-- > 0;) {
      const Expr& step = steps[i];
      if (step.op != Expr::Op::step) refuse(step);
      if (!only_qualifies(step) && (!is_downward(step) || step.test.kinds != compiler::kElement))
        refuse(step);
      for (const Expr& qualifier : step.args) {
        if (qualifier.is_positional()) refuse(qualifier);
      }
    }
  }

  std::uint32_t add(PatternNode node) {
    node.query = index_;
    patterns_.nodes.push_back(node);
    return static_cast<std::uint32_t>(patterns_.nodes.size() - 1);
  }

  void add_path(std::span<const Expr> steps, std::uint32_t node) {
    for (const Expr& step : steps) {
      if (!only_qualifies(step))
        node = add({.test = &step.test, .parent = node, .descendant = step.axis == Axis::descendant});
      for (const Expr& qualifier : step.args) add_qualifier(qualifier, node);
    }
  }

  void add_qualifier(const Expr& test, std::uint32_t node) {
    if (test.op == Expr::Op::and_) {
      for (const Expr& operand : test.args) add_qualifier(operand, node);
    } else if (test.is_call(Function::boolean)) {
      add_qualifier(test.args[0], node);
    } else if (test.op == Expr::Op::compare) {
      const Expr& constant = test.args[1];
      if (test.comparison != compiler::Comparison::equal || !test.args[0].is_self() ||
          !constant.is_constant())
        refuse(test);
      if (constant.type == compiler::Type::boolean) refuse(test, "a comparison with true or false");
      add({.text = &constant, .parent = node});
    } else {
      check_steps(pattern_steps(test));
      add_path(pattern_steps(test), node);
    }
  }

  Patterns& patterns_;
  const compiler::CompiledQuery& query_;
  std::uint32_t index_;
};

}  // namespace

Patterns build_patterns(const compiler::Plan& plan) {
  Patterns patterns;
  for (std::uint32_t query = 0; query < plan.queries.size(); ++query)
    PatternBuilder(patterns, plan.queries[query], query).build();
  return patterns;
}

}  // namespace xsift::twig
