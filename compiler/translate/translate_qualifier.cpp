// Qualifiers. One that only tests the node it stands on is a single transducer in the line of the path. Any
// other is a VC, with a branch for each operand of its and, or and not:
//
//   a[b or not(c)]     CH(a) → VC → SP ──────────────────→ JO
//                                    ├→ CH(b) → VF → VD ⇢ ┤
//                                    └→ CH(c) → VF → VD ⇢ ┘
#include <utility>

#include "compiler/translate/translator.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// What follows a reverse step is translated inside it, so a long run of them counts as nesting.
constexpr std::uint32_t kMostLooksBack = 200;

Expr path_of(Steps steps) {
  return make_path({steps.begin(), steps.end()}, {steps.front().span.begin, steps.back().span.end});
}

// The qualifier's path, if it asks whether one leads anywhere.
const Expr* path_in(const Expr& atom) {
  return atom.is_call(Function::boolean) && atom.args[0].type == Type::nodes ? atom.args.data() : nullptr;
}

// Whether the path starts by going on to later nodes, rather than by testing this one.
bool needs_branch(const Expr& head) {
  return streams(head) && (head.op != Expr::Op::step || !is_reverse(head.axis));
}

}  // namespace

Translator::Flow Translator::qualify_all(Flow flow, std::span<const Expr> predicates, Counting counting) {
  if (!counting.among_siblings) {
    // This SE's verdict is the whole formula of each node.
    flow = subset(flow, graph_.step(TransducerKind::self, {}, flow.tape));
    counting.members.push_back(flow.tape.from);
  }
  const auto add = [&](const Expr& predicate) {
    const Qualified qualified = qualify(flow, predicate, counting);
    flow = qualified.flow;
    counting.members.push_back(qualified.verdict);
  };
  if (flow.main && sharing_.is_set()) {
    for (const Expr* conjunct : conjuncts_of(predicates)) add(*conjunct);
  } else {
    for (const Expr& predicate : predicates) add(predicate);
  }
  return flow;
}

Translator::Qualified Translator::qualify(Flow flow, const Expr& predicate, const Counting& counting) {
  std::string key;
  if (flow.main) {
    key = 'q' + key_of(flow.tape) + key_of(predicate);
    if (predicate.is_positional())
      key += std::to_string(counting.members.size()) + (counting.among_siblings ? 's' : 'd');
    if (const auto found = shared_.find(key); found != shared_.end()) return found->second;
  }
  Qualified qualified;
  std::optional<Flow> tested = flow.main && sharing_.is_set() ? test_for_set(flow, predicate) : std::nullopt;
  if (!tested) tested = test_in_line(flow, predicate, counting);
  if (tested) {
    qualified = {*tested, tested->tape.from};
  } else {
    Branching branching = open_qualifier(flow, text_of(predicate.span));
    add_branches(branching, predicate, counting);
    qualified = {close_qualifier(branching), branching.creator};
  }
  if (flow.main) {
    // An attribute's own value is there at once.
    const bool has_value = (shapes_.test_of(flow.shape).kinds & (kContainers | kText)) == 0;
    const Wait wait = wait_for(predicate, counting.among_siblings);
    Transducer& deciding = graph_.at(qualified.verdict);
    deciding.wait = wait == Wait::node && has_value ? Wait::none : wait;
    if (deciding.argument.empty()) deciding.argument = text_of(predicate.span);
    shared_.emplace(std::move(key), qualified);
  }
  return qualified;
}

std::optional<Translator::Flow> Translator::test_in_line(Flow flow, const Expr& atom,
                                                         const Counting& counting) {
  // One operand may guard against an error in the next, as `castable` does, so a CO takes them in order.
  if (is_connective(atom))
    return atom.uses_bindings() && is_computable(atom) ? std::optional(compute(flow, atom)) : std::nullopt;
  if (atom.is_positional()) {
    Counting test = counting;
    test.test = std::make_shared<const Expr>(atom);
    return subset(flow, graph_.add({.kind = TransducerKind::position,
                                    .argument = text_of(atom.span),
                                    .detail = std::move(test)},
                                   flow.tape));
  }
  if (const Expr* nodes = path_in(atom)) {
    const Steps steps = steps_of(*nodes);
    if (needs_branch(steps[0])) return std::nullopt;
    return look_elsewhere(flow, steps, {});
  }
  if (std::optional<NodeReading> own = reading_of(atom); own && own->nodes->is_self()) {
    // The text of b = 'x' names the path as well, which the transducers before this one have followed.
    std::string text = atom.op == Expr::Op::compare
                           ? std::string(". ") + symbol_of(atom.comparison) + " " + text_of(atom.args[1].span)
                           : text_of(atom.span);
    return subset(flow, graph_.add({.kind = TransducerKind::value_test,
                                    .argument = std::move(text),
                                    .detail = std::move(own->reading)},
                                   flow.tape));
  }
  return is_computable(atom) ? compute(flow, atom) : project(flow, atom);
}

void Translator::add_branches(Branching& branching, const Expr& condition, const Counting& counting) {
  if (!is_connective(condition)) {
    const Flow branch = open_branch(branching);
    const std::optional<Flow> tested = test_in_line(branch, condition, counting);
    determine(branching, tested ? *tested : reach(branch, steps_of(condition.args[0]), {}));
    return;
  }
  add_branches(branching, condition.args[0], counting);
  if (condition.op == Expr::Op::call) add_gate(branching, Condition::Gate::not_);
  for (std::size_t i = 1; i < condition.args.size(); ++i) {
    add_branches(branching, condition.args[i], counting);
    add_gate(branching, condition.op == Expr::Op::and_ ? Condition::Gate::and_ : Condition::Gate::or_);
  }
}

// Whether the rest of a path should go to a projection instead, which knows nothing of member tapes.
bool Translator::is_too_deep(Tape member) const { return looks_back_ >= kMostLooksBack && !member.exists(); }

// The witnesses of a qualifier's path. Where it turns back, the rest becomes a test: [a/../b] is [a[../b]].
Translator::Flow Translator::reach(Flow from, Steps steps, Tape member) {
  for (; !steps.empty() && streams_forward(steps[0]); steps = steps.subspan(1)) from = follow(from, steps[0]);
  if (steps.empty()) return member.exists() ? combine(TransducerKind::intersection, from, member) : from;
  const Expr& head = steps[0];
  if (!needs_branch(head) || is_too_deep(member)) return look_elsewhere(from, steps, member);

  // This is a union with a reverse axis in it. Its sides share the rest of the path, which becomes the set of
  // nodes from which that rest leads somewhere.
  ++looks_back_;
  if (steps.size() > 1)
    member = require(flow_of(shapes_.along(from.shape, head)), steps.subspan(1), member).tape;
  --looks_back_;
  std::vector<Flow> witnesses;
  witnesses.reserve(head.args.size() + 1);
  for (const Expr& side : head.args) witnesses.push_back(reach(from, steps_of(side), member));
  if (head.op == Expr::Op::optional) witnesses.push_back(reach(from, {}, member));
  return unite(witnesses);
}

// The nodes of `flow` from which the path leads somewhere.
Translator::Flow Translator::require(Flow flow, Steps steps, Tape member) {
  if (steps.empty()) return reach(flow, steps, member);
  if (looks_back_ > 2 * kMostLooksBack)
    throw QueryError("this path turns back too many times", steps[0].span.begin);
  if (!needs_branch(steps[0])) return look_elsewhere(flow, steps, member);
  Branching branching = open_qualifier(flow, text_of({steps.front().span.begin, steps.back().span.end}));
  determine(branching, reach(open_branch(branching), steps, member));
  return close_qualifier(branching);
}

// As require(), for a path that starts elsewhere. [ancestor::x[q]] is the formula that //x[q]//node() brings
// to the node.
Translator::Flow Translator::look_elsewhere(Flow flow, Steps steps, Tape member) {
  const Expr& head = steps[0];
  if ((head.uses & kUsesNode) == 0) return require_absolute(flow, steps);

  if (!streams(head) || is_too_deep(member)) {
    return project(flow, make_call(Function::boolean, Type::boolean, path_of(steps)));
  }
  ++looks_back_;
  const Flow targets = qualify_all(flow_of(shapes_.along(flow.shape, head.axis, head.test)), head.args);
  const Flow sources = require(targets, steps.subspan(1), member);
  --looks_back_;
  return combine(TransducerKind::intersection, flow,
                 return_along(sources, head.axis, shapes_.test_of(flow.shape)).tape);
}

// One variable, made at the root node, serves every context.
Translator::Flow Translator::require_absolute(Flow flow, Steps steps) {
  const Expr path = path_of(steps);
  const Flow found = follow(root(), path);
  Branching branching = open_qualifier(root(), text_of(path.span));
  const Flow below =
      return_along(open_branch(branching), Axis::ancestor_or_self, shapes_.test_of(found.shape));
  determine(branching, combine(TransducerKind::intersection, below, found.tape));
  const Flow contexts =
      return_along(close_qualifier(branching), Axis::ancestor_or_self, shapes_.test_of(flow.shape));
  return combine(TransducerKind::intersection, flow, contexts.tape);
}

Translator::Branching Translator::open_qualifier(Flow context, const std::string& text) {
  const Tape creator = graph_.add(
      {.kind = TransducerKind::variable_creator, .argument = "[" + text + "]", .detail = Condition{}},
      context.tape);
  const Tape split = graph_.add({.kind = TransducerKind::split, .owner = creator.from}, creator);
  return {context, creator.from, split.from, graph_.add({.kind = TransducerKind::join}, split).from};
}

Translator::Flow Translator::open_branch(Branching& branching) {
  add_gate(branching, Condition::Gate::variable);
  return {{branching.split, ++branching.branches}, branching.context.shape, false};
}

void Translator::determine(Branching& branching, Flow witnesses) {
  const Tape filtered =
      graph_.add({.kind = TransducerKind::variable_filter, .argument = graph_.at(branching.creator).argument},
                 witnesses.tape);
  graph_.connect(graph_.add({.kind = TransducerKind::variable_determinant}, filtered), branching.join,
                 Edge::Role::determination);
}

void Translator::add_gate(const Branching& branching, Condition::Gate gate) {
  std::get<Condition>(graph_.at(branching.creator).detail).gates.push_back(gate);
}

}  // namespace xsift::compiler
