// What the network cannot follow goes to a PR, which evaluates it on a small tree. The network itself picks
// that tree's nodes: each step of the expression gets a KE behind the forward path that covers it.
//
//   a[b = ../c]     PR(b = ../c), with KE(b) behind a/b and KE(c) behind the c beside an a;
//                   the parents of the <a> are its scope
#include <map>

#include "compiler/translate/translator.hpp"

namespace xsift::compiler {
namespace {

// Whether it may follow a path into a constructed element, whose copies must then be whole.
bool looks_inside_items(const Expr& expr) {
  return expr.op == Expr::Op::navigate || expr.op == Expr::Op::expose || expr.op == Expr::Op::invoke ||
         std::ranges::any_of(expr.args, looks_inside_items);
}

// Finds the shapes of all nodes that an expression can see.
class Mentions {
 public:
  Mentions(CoveringPaths& shapes, const Expr& whole)
      : shapes_(shapes), looks_inside_(looks_inside_items(whole)) {}

  void value(const Expr& expr, Shape at) {
    uses_language = uses_language || expr.is_call(Function::language);
    for (std::size_t i = 0; i < expr.args.size(); ++i) {
      const Shape reached = argument(expr, i, at);
      if (expr.op == Expr::Op::invoke) copy_into(expr, reached);
    }
  }

  // The nodes of a constructed element are those that it copies.
  Shape nodes(const Expr& expr, Shape at) {
    if (!expr.may_hold_nodes()) {
      value(expr, at);
      return CoveringPaths::kNothing;
    }
    switch (expr.op) {
      case Expr::Op::variable: return variables_[expr.operand];
      case Expr::Op::for_:
      case Expr::Op::let: variables_[expr.operand] = nodes(expr.args[0], at); return CoveringPaths::kNothing;
      case Expr::Op::lookup: {
        const Shape items = variables_[expr.operand] = nodes(expr.args[0], at);
        value(expr.args[1], expr.operand == kNoSlot ? items : at);
        return items;
      }
      case Expr::Op::root: return scope(CoveringPaths::kRootNode);
      case Expr::Op::step: return step(expr, at);
      case Expr::Op::navigate: return nodes(expr.args[1], nodes(expr.args[0], at));
      case Expr::Op::expose: return expose(expr, nodes(expr.args[0], at));
      case Expr::Op::path:
        for (std::size_t i = 0; i < expr.args.size(); ++i) {
          at = only_passes_through(std::span(expr.args).subspan(i)) ? shapes_.along(at, expr.args[i])
                                                                    : nodes(expr.args[i], at);
        }
        return at;
      case Expr::Op::filter:
        at = nodes(expr.args[0], at);
        for (std::size_t i = 1; i < expr.args.size(); ++i) value(expr.args[i], at);
        return at;
      case Expr::Op::closure:
        return nodes(expr.args[0], shapes_.along(at, Axis::descendant_or_self, of_kinds(kContainers)));
      case Expr::Op::optional: return shapes_.either(at, nodes(expr.args[0], at));
      case Expr::Op::call:
        if (expr.function != Function::id) return call(expr, at);
        uses_ids = true;
        value(expr, at);
        scope(CoveringPaths::kRootNode);
        return keep(shapes_.along(at, expr));
      default: break;
    }
    Shape all = CoveringPaths::kNothing;
    for (const Expr& arg : expr.args) all = shapes_.either(all, nodes(arg, at));
    if (expr.op == Expr::Op::element || expr.op == Expr::Op::construct || expr.op == Expr::Op::invoke)
      copy_into(expr, all);
    return all;
  }

  void bind(std::uint32_t slot, Shape shape) { variables_[slot] = shape; }

  std::map<Shape, Keeping> kept;
  bool uses_language = false;
  bool uses_ids = false;

 private:
  Shape argument(const Expr& expr, std::size_t index, Shape at) {
    const Shape reached = nodes(expr.args[index], at);
    if (reads_values(expr, index)) kept[reached].value = true;
    return reached;
  }

  Shape call(const Expr& expr, Shape at) {
    Shape passed = CoveringPaths::kNothing;
    for (std::size_t i = 0; i < expr.args.size(); ++i) {
      const Shape reached = argument(expr, i, at);
      if (passes_nodes(expr, i)) passed = shapes_.either(passed, reached);
    }
    return passed;
  }

  Shape expose(const Expr& expr, Shape start) {
    Shape all = start;
    for (const Expr& path : std::span(expr.args).subspan(1)) all = shapes_.either(all, nodes(path, start));
    if (expr.textual) kept[all].value = true;
    return all;
  }

  void copy_into(const Expr& maker, Shape content) {
    if (looks_inside_ && (maker.uses & kMakesNodes) != 0) kept[content].value = kept[content].markup = true;
  }

  // The // before a child step needs no nodes of its own: the tree has the parents of whatever it keeps.
  static bool only_passes_through(Steps steps) {
    return steps.size() > 1 && steps[0].op == Expr::Op::step && steps[0].axis == Axis::descendant_or_self &&
           steps[0].args.empty() && includes(steps[0].test, of_kinds(kContainers)) &&
           steps[1].op == Expr::Op::step && steps[1].axis == Axis::child;
  }

  Shape keep(Shape shape) {
    kept[shape];
    return shape;
  }

  Shape scope(Shape shape) {
    kept[shape].scope = true;
    return shape;
  }

  Shape step(const Expr& expr, Shape at) {
    const Shape reached = keep(shapes_.along(at, expr.axis, expr.test));
    switch (expr.axis) {
      case Axis::parent:
      case Axis::ancestor:
      case Axis::ancestor_or_self: scope(reached); break;
      case Axis::following_sibling:
      case Axis::preceding_sibling: scope(shapes_.along(at, Axis::parent, {})); break;
      case Axis::following:
      case Axis::preceding: scope(CoveringPaths::kRootNode); break;
      default: break;
    }
    for (const Expr& predicate : expr.args) value(predicate, reached);
    return reached;
  }

  CoveringPaths& shapes_;
  bool looks_inside_;
  std::map<std::uint32_t, Shape> variables_;
};

}  // namespace

Translator::Flow Translator::project(Flow context, const Expr& expr) {
  Mentions mentions(shapes_, expr);
  if (expr.is_call(Function::row)) mentions.bind(kRowSlot, context.shape);
  Projection projection{.expr = std::make_shared<const Expr>(expr), .extent = extent_of(expr)};
  Shape targets = CoveringPaths::kNothing;
  if (expr.type == Type::nodes) {
    targets = mentions.nodes(expr, context.shape);
  } else if (expr.type == Type::items) {
    mentions.kept[mentions.nodes(expr, context.shape)].copied = true;
  } else {
    mentions.value(expr, context.shape);
  }
  mentions.kept.erase(CoveringPaths::kNothing);
  projection.uses_language = mentions.uses_language;
  projection.uses_ids = mentions.uses_ids;

  NodeTest scopes = of_kinds(0);
  for (const auto& [shape, keeping] : mentions.kept) {
    if (keeping.scope) scopes = widen(scopes, shapes_.test_of(shape));
  }
  const Extent extent = projection.extent;
  const auto spans_input = [](const NodeTest& test, std::uint32_t reach) {
    return (test.kinds & kRoot) != 0 && reach > (test.kinds == kRoot ? 0 : Extent::kAnyLevels - 1);
  };
  const NodeTest contexts = shapes_.test_of(context.shape);
  const bool whole_input = spans_input(scopes, extent.reach) || spans_input(contexts, extent.own_reach) ||
                           ((scopes.kinds & kRoot) != 0 && extent.waits == Extent::kAnyLevels);
  projection.whole_input = whole_input;
  projection.scope = scopes.kinds != 0 ? scopes : contexts;

  const Tape tape = graph_.add(
      {.kind = TransducerKind::projection, .argument = text_of(expr.span), .detail = std::move(projection)},
      context.tape);
  const auto add_keeper = [&](Shape shape, Keeping keeping) {
    return graph_.add({.kind = TransducerKind::keeper,
                       .argument = to_string(shapes_.test_of(shape)),
                       .detail = keeping,
                       .owner = tape.from},
                      shapes_.tape_of(shape));
  };
  Keeping target{.target = true};
  if (const auto found = mentions.kept.find(targets); found != mentions.kept.end()) {
    target = found->second;
    target.target = true;
    mentions.kept.erase(found);
  }
  for (const auto& [shape, keeping] : mentions.kept) add_keeper(shape, keeping);
  if (expr.type != Type::nodes) return subset(context, tape);
  const Tape selected = add_keeper(targets, target);
  // A node stays a candidate for as long as a later context can reach it.

  graph_.at(selected.from).wait = whole_input        ? Wait::input
                                  : extent.reach > 0 ? Wait::ancestor
                                                     : std::max(wait_for(expr, true), Wait::node);
  return subset({.shape = targets}, selected);
}

}  // namespace xsift::compiler
