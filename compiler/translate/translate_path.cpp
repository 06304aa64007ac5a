// Paths: steps, unions, closures and set operations.
#include <utility>

#include "base/unicode.hpp"
#include "compiler/translate/translator.hpp"

namespace xsift::compiler {
namespace {

constexpr std::size_t kLongestLabel = 72;

TransducerKind kind_for(Axis axis) {
  switch (axis) {
    case Axis::descendant: return TransducerKind::descendant;
    case Axis::following_sibling: return TransducerKind::following_sibling;
    case Axis::following: return TransducerKind::following;
    case Axis::self: return TransducerKind::self;
    default: return TransducerKind::child;
  }
}

}  // namespace

void Translator::add_query(const CompiledQuery& query, std::uint32_t index) {
  text_ = query.text;
  if (const Family* family = sharing_.family_of(index)) {
    if (family->lookup.queries[0] == index) add_family(*family);
    return;
  }
  for (std::uint32_t number = 0; number < query.feeds.size(); ++number) {
    const Feed& feed = query.feeds[number];
    if (feed.contexts) {
      yield(follow(root(), *feed.contexts), *feed.expr, index, number);
    } else {
      graph_.add({.kind = TransducerKind::output, .detail = Output{index, false, number}},
                 compute(root(), *feed.expr, index).tape);
    }
  }
  if (!query.feeds.empty()) return;
  if (query.expr->is_call(Function::row)) {
    yield_rows(follow(root(), *query.contexts), *query.expr, index);
    return;
  }
  if (query.contexts) {
    yield(follow(root(), *query.contexts), *query.expr, index);
    return;
  }
  const Flow results =
      query.selects_nodes ? follow(root(), *query.expr) : compute(root(), *query.expr, index);
  graph_.add({.kind = TransducerKind::output, .detail = Output{index}}, results.tape);
}

std::string Translator::text_of(Span span) const {
  return shortened(text_.substr(span.begin, span.end - span.begin), kLongestLabel);
}

Translator::Flow Translator::subset(Flow flow, Tape tape) {
  return {tape, flow.main ? shapes_.within(flow.shape, tape) : flow.shape, flow.main};
}

Translator::Flow Translator::follow(Flow from, const Expr& nodes) {
  switch (nodes.op) {
    case Expr::Op::root:
      if (is_root(from)) return from;
      break;
    case Expr::Op::step: return follow_step(from, nodes);
    case Expr::Op::path:
      for (const Expr& step : nodes.args) from = follow(from, step);
      return from;
    case Expr::Op::union_: {
      std::vector<Flow> flows;
      flows.reserve(nodes.args.size());
      for (const Expr& arg : nodes.args) flows.push_back(follow(from, arg));
      return unite(flows);
    }
    case Expr::Op::optional: return unite({from, follow(from, nodes.args[0])});
    case Expr::Op::closure:
      if (streams(nodes)) return follow_closure(from, nodes);
      break;
    case Expr::Op::filter: {
      // The formula of a node of the path may be open when the next one starts.
      const auto predicates = std::span(nodes.args).subspan(1);
      if (!is_root(from) || !positions_stream(predicates, false)) break;
      return qualify_all(follow(from, nodes.args[0]), predicates, {.among_siblings = false});
    }
    case Expr::Op::intersect:
    case Expr::Op::except: {
      // Below another step both sides would have to come from one context, which formulas do not record.
      if (!is_root(from)) break;
      const Flow left = follow(from, nodes.args[0]);
      const TransducerKind kind =
          nodes.op == Expr::Op::intersect ? TransducerKind::intersection : TransducerKind::difference;
      return combine(kind, left, follow(from, nodes.args[1]).tape);
    }
    default: break;
  }
  return project(from, nodes);
}

Translator::Flow Translator::follow_step(Flow from, const Expr& step) {
  if (streams(step)) {
    return qualify_all(is_reverse(step.axis) ? retreat(from, step) : advance(from, step.axis, step.test),
                       step.args);
  }
  if (is_root(from) && !is_reverse(step.axis) && step.axis != Axis::child && positions_stream(step.args)) {
    return qualify_all(advance(from, step.axis, step.test), step.args, {.among_siblings = false});
  }
  return project(from, step);
}

Translator::Flow Translator::follow_closure(Flow from, const Expr& closure) {
  const Expr& body = closure.args[0];
  const Shape shape = shapes_.along(from.shape, closure);
  if (body.op == Expr::Op::step && body.axis == Axis::child && body.args.empty()) {
    return subset({.shape = shape, .main = from.main},
                  graph_.step(TransducerKind::closure, body.test, from.tape));
  }
  const Tape head = graph_.add({.kind = TransducerKind::join, .merges = true}, from.tape);
  // Nothing outside may read from within the loop, so the body is not translated as a part of the main path.
  const Tape tail = follow({head, shapes_.either(from.shape, shape), false}, body).tape;
  graph_.connect(tail, head.from, Edge::Role::back);
  return subset({.shape = shape, .main = from.main},
                graph_.add({.kind = TransducerKind::join, .merges = true}, tail));
}

Translator::Flow Translator::advance(Flow from, Axis axis, const NodeTest& test) {
  const NodeTest known = shapes_.test_of(from.shape);
  if (axis == Axis::self && includes(test, known)) return from;
  if (axis != Axis::descendant_or_self) {
    return {graph_.step(kind_for(axis), test, from.tape), shapes_.along(from.shape, axis, test), from.main};
  }
  const Flow below = advance(from, Axis::descendant, limited(test, kContent));
  if (meet(test, known).value_or(test).kinds == 0) return below;
  return unite({advance(from, Axis::self, test), below});
}

// Each node that could be the step's target gets a variable, and a later node of `from` sets it.
Translator::Flow Translator::retreat(Flow from, const Expr& step) {
  Qualified& made = shared_['r' + key_of(from.tape) + key_of(make_step(step.axis, step.test, {}))];
  if (made.flow.tape.exists()) return made.flow;
  const NodeTest context = shapes_.test_of(from.shape);
  const Flow targets = flow_of(shapes_.along(from.shape, step.axis, step.test));
  Branching branching =
      open_qualifier(targets, step.args.empty() ? text_of(step.span) : to_string(step.test));
  graph_.at(branching.creator).wait = step.axis == Axis::preceding           ? Wait::input
                                      : step.axis == Axis::preceding_sibling ? Wait::parent
                                                                             : Wait::node;
  const Flow later = return_along(open_branch(branching), step.axis, context);
  determine(branching, combine(TransducerKind::intersection, later, from.tape));
  made.flow = close_qualifier(branching);
  return made.flow;
}

// From the targets of a reverse step to the nodes that have them on that axis.
Translator::Flow Translator::return_along(Flow targets, Axis reverse, const NodeTest& context) {
  if (reverse == Axis::ancestor_or_self) {
    return unite({advance(targets, Axis::self, context), return_along(targets, Axis::ancestor, context)});
  }
  const Kinds kinds = reverse == Axis::preceding_sibling ? kContent : kContent | kInTag;
  return advance(targets, inverse(reverse), limited(context, kinds));
}

Translator::Flow Translator::unite(const std::vector<Flow>& flows) {
  std::vector<Tape> tapes;
  Shape shape = CoveringPaths::kNothing;
  for (const Flow& flow : flows) {
    tapes.push_back(flow.tape);
    shape = shapes_.either(shape, flow.shape);
  }
  return {graph_.join(std::move(tapes)), shape, flows[0].main};
}

Translator::Flow Translator::combine(TransducerKind kind, Flow flow, Tape side) {
  const Tape tape = graph_.add({.kind = kind}, flow.tape);
  graph_.connect(side, tape.from, Edge::Role::side);
  return subset(flow, tape);
}

}  // namespace xsift::compiler
