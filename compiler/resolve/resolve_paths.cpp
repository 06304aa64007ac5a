// Steps, paths, predicates and `!`: all that has a context, or sets one.
#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolver.hpp"

namespace xsift::compiler {
namespace {

// Each link of a chain over anything but nodes of the input nests the whole of what came before it.
constexpr std::size_t kLongestChain = 200;

void check_chain(std::size_t links, Span span) {
  if (links > kLongestChain)
    throw QueryError("more than 200 steps or predicates in a row apply to a computed sequence", span.begin);
}

Kinds kinds_on(Axis axis) {
  switch (axis) {
    case Axis::attribute: return kAttribute;
    case Axis::namespace_: return kNamespace;
    case Axis::parent:
    case Axis::ancestor: return kContainers;
    case Axis::self:
    case Axis::descendant_or_self:
    case Axis::ancestor_or_self: return kAllKinds;
    default: return kContent;
  }
}

bool runs_backwards(Axis axis) { return axis >= Axis::parent; }

// The nodes that a step without predicates reaches from some items, which may be of any trees.
Expr navigated(Expr items, Expr step) {
  const Span span = step.span;
  Expr expr = make_expr(Expr::Op::navigate, Type::items, list_of(std::move(items), std::move(step)), span);
  expr.item = Type::items;
  return expr;
}

Expr in_order(Expr items) {
  const Span span = items.span;
  return make_typed_call(Function::in_order, list_of(std::move(items)), span);
}

Expr make_clause(Expr::Op op, Expr value, const Expr& variable) {
  Expr clause = make_expr(op, Type::items, std::move(value));
  clause.operand = variable.operand;
  return clause;
}

}  // namespace

Expr Resolver::root(Span span) {
  const Type item = focus_ != nullptr ? focus_->item.item_type() : Type::nodes;
  if (item == Type::nodes || is_atomic(item)) return make_root(span);
  return make_typed_call(Function::root_or, list_of(focus_->item, make_root(span)), span);
}

Expr Resolver::context_item(Span span) {
  if (!has_context_)
    throw QueryError("a function has no context item; start this from one of its parameters", span.begin);
  Expr item = focus_ != nullptr ? focus_->item : make_self(span);
  item.span = span;
  return item;
}

Expr Resolver::context_position(Function which, Span span) {
  context_item(span);
  if (focus_ == nullptr) return make_call(which, Type::number, span);
  return which == Function::position ? focus_->position : focus_->size;
}

Resolver::Focus Resolver::new_focus(const Expr& source) {
  return {new_variable(source.item_type()), new_variable(Type::number), new_variable(Type::number)};
}

Expr Resolver::within(const Focus* focus, const std::function<Expr()>& inner) {
  const Focus* outer = std::exchange(focus_, focus);
  const bool had_context = std::exchange(has_context_, true);
  Expr expr = inner();
  focus_ = outer;
  has_context_ = had_context;
  return expr;
}

// The FLWR that gives `result` for each item of the source that meets the condition.
Expr Resolver::loop(Expr source, const Focus& focus, std::optional<Expr> condition, Expr result) {
  const Span span{source.span.begin,
                  std::max(result.span.end, condition ? condition->span.end : source.span.end)};
  const auto needs = [&](const Expr& variable) {
    return result.uses_slot(variable.operand) || (condition && condition->uses_slot(variable.operand));
  };
  std::vector<Expr> clauses;
  if (needs(focus.size)) {
    Expr whole;
    clauses.push_back(let(std::move(source), whole));
    clauses.push_back(
        make_clause(Expr::Op::let, make_typed_call(Function::count, list_of(whole), span), focus.size));
    source = std::move(whole);
  }
  clauses.push_back(make_clause(Expr::Op::for_, std::move(source), focus.item));
  if (needs(focus.position)) clauses.back().position = focus.position.operand;
  if (condition) clauses.push_back(make_expr(Expr::Op::where, Type::boolean, std::move(*condition)));
  clauses.push_back(std::move(result));
  return make_items(Expr::Op::flwr, std::move(clauses), span);
}

Expr Resolver::map(const Ast& ast) {
  check_chain(ast.args.size(), ast.span);
  Expr items = resolve(ast.args[0]);
  for (const Ast& next : std::span(ast.args).subspan(1)) {
    const Focus focus = new_focus(items);
    items = loop(std::move(items), focus, std::nullopt, within(&focus, [&] { return resolve(next); }));
  }
  return items;
}

Expr Resolver::predicate(Expr expr) {
  const Span span = expr.span;
  if (is_typed(expr.item_type()))
    return make_typed_call(Function::is_position,
                           list_of(std::move(expr), context_position(Function::position, span)), span);
  if (expr.item_type() != Type::number) return converted(std::move(expr), Type::boolean);
  if (expr.type == Type::items) expr = converted(std::move(expr), Type::number);
  return make_comparison(Comparison::equal, context_position(Function::position, span), std::move(expr),
                         span);
}

Expr Resolver::filter(Expr source, std::span<const Ast> predicates, Span span) {
  if (source.type == Type::nodes) {
    std::vector<Expr> args = list_of(std::move(source));
    for (const Ast& ast : predicates)
      args.push_back(within(nullptr, [&] { return predicate(resolve(ast)); }));
    // $nodes[$i] need not look at each node.
    Expr& only = args.back();
    const bool is_index = args.size() == 2 && only.op == Expr::Op::compare &&
                          only.comparison == Comparison::equal && only.args[0].is_call(Function::position) &&
                          only.args[1].uses == kUsesBindings && only.args[1].type == Type::number &&
                          !only.args[1].free.empty();
    if (!is_index) return make_expr(Expr::Op::filter, Type::nodes, std::move(args), span);
    return as_node_set(
        make_typed_call(Function::item_at, list_of(std::move(args[0]), std::move(only.args[1])), span));
  }
  check_chain(predicates.size(), span);
  for (const Ast& ast : predicates) {
    const Focus focus = new_focus(source);
    Expr test = within(&focus, [&] { return resolve(ast); });
    const bool is_fixed = !test.uses_slot(focus.item.operand) && !test.uses_slot(focus.position.operand) &&
                          !test.uses_slot(focus.size.operand);
    if (is_fixed && test.item_type() == Type::number) {
      source = make_typed_call(Function::item_at, list_of(std::move(source), std::move(test)), span);
    } else if (test.op == Expr::Op::variable && test.operand == focus.size.operand) {
      source = make_typed_call(Function::reverse, list_of(std::move(source)), span);
      source = make_typed_call(Function::item_at, list_of(std::move(source), make_number(1, span)), span);
    } else {
      source = loop(std::move(source), focus, within(&focus, [&] { return predicate(std::move(test)); }),
                    focus.item);
    }
  }
  return source;
}

Expr Resolver::step(const Ast& ast) {
  const bool in_tag = ast.axis == Axis::attribute || ast.axis == Axis::namespace_;
  Expr expr = make_step(in_tag ? Axis::child : ast.axis,
                        limited(node_test(ast.test, ast.axis, ast.span), kinds_on(ast.axis)), ast.span);
  Expr context = context_item(ast.span);
  if (focus_ != nullptr && expr.is_self())
    return ast.args.empty() ? std::move(context) : filter(std::move(context), ast.args, ast.span);
  if (is_atomic(context.item_type()))
    throw QueryError("this step needs a node, and the context item is a value", ast.span.begin);
  if (context.type != Type::nodes) {
    Expr nodes = filter(navigated(std::move(context), std::move(expr)), ast.args, ast.span);
    return runs_backwards(ast.axis) ? in_order(std::move(nodes)) : std::move(nodes);
  }
  for (const Ast& arg : ast.args)
    expr.args.push_back(within(nullptr, [&] { return predicate(resolve(arg)); }));
  refresh(expr);
  if (focus_ == nullptr) return expr;
  return make_expr(Expr::Op::path, Type::nodes, list_of(std::move(context), std::move(expr)), ast.span);
}

Expr Resolver::path(const Ast& ast) {
  // The steps so far, for as long as they stay among the nodes of the input.
  std::vector<Expr> steps = list_of(as_node_set(resolve(ast.args[0])));
  const auto take_steps = [&](std::size_t end) {
    std::vector<Expr> taken = std::exchange(steps, {});
    return taken.size() == 1
               ? std::move(taken[0])
               : make_expr(Expr::Op::path, Type::nodes, std::move(taken), {ast.span.begin, end});
  };
  std::size_t links = 0;
  for (std::size_t i = 1; i < ast.args.size(); ++i) {
    const Ast& next = ast.args[i];
    if (is_atomic(steps[0].item_type()))
      throw QueryError("'/' needs a path, and this is " + type_name(steps[0]), ast.args[i - 1].span.begin);
    if (steps[0].type != Type::nodes) {
      check_chain(++links, next.span);
      steps[0] = as_node_set(follow(std::move(steps[0]), next));
      continue;
    }
    const Focus focus = new_focus(steps[0]);
    Expr result = within(nullptr, [&] { return resolve(next); });
    if (result.item_type() == Type::nodes && !(result.uses_bindings() && result.is_positional())) {
      steps.push_back(as_node_set(std::move(result)));
      continue;
    }
    change_starts(result, [&](Expr& start) {
      const Span span = start.span;
      if (start.is_call(Function::position)) start = focus.position;
      if (start.is_call(Function::last)) start = focus.size;
      if (start.op != Expr::Op::step) return;
      if (start.is_self()) {
        start = focus.item;
      } else {
        start = make_expr(Expr::Op::path, Type::nodes, list_of(focus.item, std::move(start)), span);
      }
      start.span = span;
    });
    // Constructed nodes are in the order in which they were made.
    const bool is_ordered =
        is_atomic(result.item_type()) || next.op == Ast::Op::element || next.op == Ast::Op::construct;
    Expr items = loop(take_steps(ast.args[i - 1].span.end), focus, std::nullopt, std::move(result));
    check_chain(++links, next.span);
    steps.push_back(is_ordered ? std::move(items) : as_node_set(in_order(std::move(items))));
  }
  return take_steps(ast.span.end);
}

// A step from items that may be constructed nodes.
Expr Resolver::follow(Expr source, const Ast& next) {
  const Focus focus = new_focus(source);
  Expr result = within(&focus, [&] { return resolve(next); });
  if (is_atomic(result.item_type())) return loop(std::move(source), focus, std::nullopt, std::move(result));
  if (result.op == Expr::Op::navigate && result.args[0].op == Expr::Op::variable &&
      result.args[0].operand == focus.item.operand)
    return in_order(navigated(std::move(source), std::move(result.args[1])));
  return in_order(loop(std::move(source), focus, std::nullopt, std::move(result)));
}

NodeTest Resolver::node_test(const WrittenTest& written, Axis axis, Span span) {
  NodeTest test = of_kinds(axis == Axis::attribute    ? kAttribute
                           : axis == Axis::namespace_ ? kNamespace
                                                      : kElement);
  switch (written.type) {
    case WrittenTest::Type::node: return {};
    case WrittenTest::Type::text: return of_kinds(kText);
    case WrittenTest::Type::comment: return of_kinds(kComment);
    case WrittenTest::Type::document: return of_kinds(kRoot);
    case WrittenTest::Type::namespace_: return of_kinds(kNamespace);
    case WrittenTest::Type::instruction:
      return written.has_target ? NodeTest{.kinds = kInstruction, .local = written.local}
                                : of_kinds(kInstruction);
    case WrittenTest::Type::element: test.kinds = kElement; break;
    case WrittenTest::Type::attribute: test.kinds = kAttribute; break;
    case WrittenTest::Type::name: break;
  }
  if (written.local != "*") test.local = written.local;
  if (written.uri) {
    test.space = NodeTest::Space::uri;
    test.space_name = *written.uri;
  } else if (written.prefix != "*" && (!written.prefix.empty() || test.local)) {
    bind(test, written.prefix, span);
  }
  return test;
}

void Resolver::bind(NodeTest& test, const std::string& prefix, Span span) {
  test.space = NodeTest::Space::prefix;
  test.space_name = prefix;
  // An unprefixed attribute is in no namespace, and "xml" names only one, so for both the prefix is enough.
  if ((prefix.empty() && test.kinds != kElement) || prefix == "xml") return;
  const auto bound = namespaces_.find(prefix);
  if (bound != namespaces_.end()) {
    test.space = NodeTest::Space::uri;
    test.space_name = bound->second;
  } else if (options_.strict && prefix.empty()) {
    test.space = NodeTest::Space::uri;
  } else if (options_.strict) {
    throw QueryError("the prefix '" + prefix + "' is not bound; bind it with " + remedy::prefix(prefix),
                     span.begin);
  }
}

}  // namespace xsift::compiler
