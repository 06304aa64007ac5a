#include "compiler/translate/covering_paths.hpp"

namespace xsift::compiler {
namespace {

// A taller shape forgets where it came from and covers the whole document. This bounds the recursion here,
// and the transducers that one reverse step can add.
constexpr std::uint32_t kTallestShape = 32;

}  // namespace

CoveringPaths::CoveringPaths(NetworkGraph& graph) : graph_(graph) {
  forms_.push_back({.kind = TransducerKind::self,
                    .test = of_kinds(0),
                    .a = kRootNode,
                    .parents = kNothing,
                    .ancestors = kNothing});
  forms_.push_back({.kind = TransducerKind::input,
                    .test = of_kinds(kRoot),
                    .tape = NetworkGraph::input(),
                    .parents = kNothing,
                    .ancestors = kNothing});
}

Shape CoveringPaths::make(TransducerKind kind, const NodeTest& test, Shape a, Shape b) {
  if (test.kinds == 0 || a == kNothing) return kNothing;
  const std::uint32_t height = std::max(forms_[a].height, forms_[b].height) + 1;
  if (height > kTallestShape) return anywhere(test);
  const auto [found, is_new] = made_.try_emplace({a, b, kind, test}, static_cast<Shape>(forms_.size()));
  if (is_new) forms_.push_back({.kind = kind, .test = test, .a = a, .b = b, .height = height});
  return found->second;
}

Shape CoveringPaths::anywhere(const NodeTest& test) {
  return either((test.kinds & kRoot) != 0 ? kRootNode : kNothing,
                make(TransducerKind::descendant, limited(test, kContent | kInTag), kRootNode));
}

Shape CoveringPaths::either(Shape a, Shape b) {
  if (a == kNothing || a == b) return b;
  if (b == kNothing) return a;
  const auto contains = [&](Shape whole, Shape part) {
    const Form& form = forms_[whole];
    if (form.kind == TransducerKind::join) return form.a == part || form.b == part;
    return form.kind == TransducerKind::descendant && form.a == kRootNode &&
           includes(form.test, forms_[part].test);
  };
  if (contains(a, b)) return a;
  if (contains(b, a)) return b;
  return make(TransducerKind::join, widen(forms_[a].test, forms_[b].test), std::min(a, b), std::max(a, b));
}

Shape CoveringPaths::within(Shape shape, Tape tape) {
  if (shape == kNothing || forms_[shape].tape == tape) return shape;
  const auto [found, is_new] = within_.try_emplace(tape, static_cast<Shape>(forms_.size()));
  // A subset adds no transducer, so it is as tall as its shape. Only nested subsets add height, to bound
  // them.
  const bool nested = forms_[shape].kind == TransducerKind::self && forms_[shape].tape.exists();
  if (is_new) {
    forms_.push_back({.kind = TransducerKind::self,
                      .test = forms_[shape].test,
                      .a = nested ? forms_[shape].a : shape,
                      .height = forms_[shape].height,
                      .tape = tape});
  }
  return found->second;
}

Shape CoveringPaths::narrowed(Shape shape, const NodeTest& test) {
  const Form form = forms_[shape];
  if (includes(test, form.test)) return shape;
  const std::optional<NodeTest> both = meet(form.test, test);
  if (both && both->kinds == 0) return kNothing;
  if (const auto found = narrowed_.find({shape, test}); found != narrowed_.end()) return found->second;
  Shape result = kNothing;
  if (form.kind == TransducerKind::join) {
    result = either(narrowed(form.a, test), narrowed(form.b, test));
  } else if (form.kind == TransducerKind::self || !both) {
    result = make(TransducerKind::self, both.value_or(test), shape);
  } else {
    result = make(form.kind, *both, form.a);
  }
  return narrowed_[{shape, test}] = result;
}

Shape CoveringPaths::containers_in(Shape shape) {
  return either(narrowed(shape, of_kinds(kContainers)),
                make(TransducerKind::descendant, of_kinds(kElement), shape));
}

Shape CoveringPaths::parents(Shape shape) {
  const Form form = forms_[shape];
  if (form.parents != kNoId) return form.parents;
  Shape result = kNothing;
  switch (form.kind) {
    case TransducerKind::child: result = narrowed(form.a, of_kinds(kContainers)); break;
    case TransducerKind::descendant: result = containers_in(form.a); break;
    case TransducerKind::following: result = containers_in(kRootNode); break;
    case TransducerKind::join: result = either(parents(form.a), parents(form.b)); break;
    default: result = parents(form.a);
  }
  return forms_[shape].parents = result;
}

Shape CoveringPaths::ancestors(Shape shape) {
  const Form form = forms_[shape];
  if (form.ancestors != kNoId) return form.ancestors;
  Shape result = kNothing;
  switch (form.kind) {
    case TransducerKind::child:
    case TransducerKind::descendant: result = either(parents(shape), ancestors(form.a)); break;
    case TransducerKind::following: result = parents(shape); break;
    case TransducerKind::join: result = either(ancestors(form.a), ancestors(form.b)); break;
    default: result = ancestors(form.a);
  }
  return forms_[shape].ancestors = result;
}

// The siblings of descendants are descendants too. Reaching them through their parents would wake the network
// at every element.
Shape CoveringPaths::siblings(Shape shape, const NodeTest& test) {
  const Form form = forms_[shape];
  switch (form.kind) {
    case TransducerKind::descendant: return make(TransducerKind::descendant, test, form.a);
    case TransducerKind::following: return make(TransducerKind::descendant, test, kRootNode);
    case TransducerKind::self:
    case TransducerKind::following_sibling: return siblings(form.a, test);
    default: return make(TransducerKind::child, test, parents(shape));
  }
}

Shape CoveringPaths::along(Shape from, Axis axis, const NodeTest& test) {
  const bool has_children = (forms_[from].test.kinds & kContainers) != 0;
  switch (axis) {
    case Axis::self: return narrowed(from, test);
    case Axis::descendant: return has_children ? make(TransducerKind::descendant, test, from) : kNothing;
    case Axis::descendant_or_self:
      return either(narrowed(from, test), along(from, Axis::descendant, limited(test, kContent)));
    case Axis::following_sibling: return make(TransducerKind::following_sibling, test, from);
    case Axis::following: return make(TransducerKind::following, test, from);
    case Axis::parent: return narrowed(parents(from), test);
    case Axis::ancestor: return narrowed(ancestors(from), test);
    case Axis::ancestor_or_self: return either(narrowed(from, test), narrowed(ancestors(from), test));
    case Axis::preceding_sibling: return siblings(from, test);
    case Axis::preceding: return anywhere(test);
    default: return has_children ? make(TransducerKind::child, test, from) : kNothing;
  }
}

Shape CoveringPaths::along(Shape from, const Expr& nodes) {
  Shape shape = kNothing;
  switch (nodes.op) {
    case Expr::Op::root: return kRootNode;
    case Expr::Op::step: return along(from, nodes.axis, nodes.test);
    case Expr::Op::path:
      shape = from;
      for (const Expr& step : nodes.args) shape = along(shape, step);
      return shape;
    case Expr::Op::union_:
      for (const Expr& arg : nodes.args) shape = either(shape, along(from, arg));
      return shape;
    case Expr::Op::optional: return either(from, along(from, nodes.args[0]));
    case Expr::Op::closure: return along(containers_in(from), nodes.args[0]);
    case Expr::Op::call: return anywhere({.kinds = kElement, .ids = split_ids(nodes.args[0].text)});
    default: return along(from, nodes.args[0]);
  }
}

Tape CoveringPaths::tape_of(Shape shape) {
  const Form form = forms_[shape];
  if (form.tape.exists()) return form.tape;
  const Tape first = tape_of(form.a);
  const Tape tape = form.kind == TransducerKind::join ? graph_.join({first, tape_of(form.b)})
                                                      : graph_.step(form.kind, form.test, first);
  return forms_[shape].tape = tape;
}

}  // namespace xsift::compiler
