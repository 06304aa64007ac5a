#include "compiler/translate/covering_paths.hpp"

namespace xsift::compiler {
namespace {

// A taller shape forgets where it came from and covers the whole document. This bounds the recursion here,
// and the transducers that one reverse step can add.
constexpr std::uint32_t kTallestShape = 32;

}  // namespace

Shapes::Shapes(Graph& graph) : graph_(graph) {
  forms_.push_back(
      {.kind = Kind::self, .test = of_kinds(0), .a = kRootNode, .parents = kNothing, .ancestors = kNothing});
  forms_.push_back({.kind = Kind::input,
                    .test = of_kinds(kRoot),
                    .tape = Graph::input(),
                    .parents = kNothing,
                    .ancestors = kNothing});
}

Shape Shapes::make(Kind kind, const NodeTest& test, Shape a, Shape b) {
  if (test.kinds == 0 || a == kNothing) return kNothing;
  const std::uint32_t height = std::max(forms_[a].height, forms_[b].height) + 1;
  if (height > kTallestShape) return anywhere(test);
  const auto [found, is_new] = made_.try_emplace({a, b, kind, test}, static_cast<Shape>(forms_.size()));
  if (is_new) forms_.push_back({.kind = kind, .test = test, .a = a, .b = b, .height = height});
  return found->second;
}

Shape Shapes::anywhere(const NodeTest& test) {
  return either((test.kinds & kRoot) != 0 ? kRootNode : kNothing,
                make(Kind::descendant, limited(test, kContent | kInTag), kRootNode));
}

Shape Shapes::either(Shape a, Shape b) {
  if (a == kNothing || a == b) return b;
  if (b == kNothing) return a;
  const auto contains = [&](Shape whole, Shape part) {
    const Form& form = forms_[whole];
    if (form.kind == Kind::join) return form.a == part || form.b == part;
    return form.kind == Kind::descendant && form.a == kRootNode && includes(form.test, forms_[part].test);
  };
  if (contains(a, b)) return a;
  if (contains(b, a)) return b;
  return make(Kind::join, widen(forms_[a].test, forms_[b].test), std::min(a, b), std::max(a, b));
}

Shape Shapes::within(Shape shape, Tape tape) {
  if (shape == kNothing || forms_[shape].tape == tape) return shape;
  const auto [found, is_new] = within_.try_emplace(tape, static_cast<Shape>(forms_.size()));
  // As tall as the shape it lies in, since it adds no transducer, but for a run of them, which is cut short.
  const bool nested = forms_[shape].kind == Kind::self && forms_[shape].tape.exists();
  if (is_new) {
    forms_.push_back({.kind = Kind::self,
                      .test = forms_[shape].test,
                      .a = nested ? forms_[shape].a : shape,
                      .height = forms_[shape].height,
                      .tape = tape});
  }
  return found->second;
}

Shape Shapes::narrowed(Shape shape, const NodeTest& test) {
  const Form form = forms_[shape];
  if (includes(test, form.test)) return shape;
  const std::optional<NodeTest> both = meet(form.test, test);
  if (both && both->kinds == 0) return kNothing;
  if (const auto found = narrowed_.find({shape, test}); found != narrowed_.end()) return found->second;
  Shape result = kNothing;
  if (form.kind == Kind::join) {
    result = either(narrowed(form.a, test), narrowed(form.b, test));
  } else if (form.kind == Kind::self || !both) {
    result = make(Kind::self, both.value_or(test), shape);
  } else {
    result = make(form.kind, *both, form.a);
  }
  return narrowed_[{shape, test}] = result;
}

Shape Shapes::containers_in(Shape shape) {
  return either(narrowed(shape, of_kinds(kContainers)), make(Kind::descendant, of_kinds(kElement), shape));
}

Shape Shapes::parents(Shape shape) {
  const Form form = forms_[shape];
  if (form.parents != kNoId) return form.parents;
  Shape result = kNothing;
  switch (form.kind) {
    case Kind::child: result = narrowed(form.a, of_kinds(kContainers)); break;
    case Kind::descendant: result = containers_in(form.a); break;
    case Kind::following: result = containers_in(kRootNode); break;
    case Kind::join: result = either(parents(form.a), parents(form.b)); break;
    default: result = parents(form.a);
  }
  return forms_[shape].parents = result;
}

Shape Shapes::ancestors(Shape shape) {
  const Form form = forms_[shape];
  if (form.ancestors != kNoId) return form.ancestors;
  Shape result = kNothing;
  switch (form.kind) {
    case Kind::child:
    case Kind::descendant: result = either(parents(shape), ancestors(form.a)); break;
    case Kind::following: result = parents(shape); break;
    case Kind::join: result = either(ancestors(form.a), ancestors(form.b)); break;
    default: result = ancestors(form.a);
  }
  return forms_[shape].ancestors = result;
}

// The siblings of descendants are descendants too. Reaching them through their parents would wake the network
// at every element.
Shape Shapes::siblings(Shape shape, const NodeTest& test) {
  const Form form = forms_[shape];
  switch (form.kind) {
    case Kind::descendant: return make(Kind::descendant, test, form.a);
    case Kind::following: return make(Kind::descendant, test, kRootNode);
    case Kind::self:
    case Kind::following_sibling: return siblings(form.a, test);
    default: return make(Kind::child, test, parents(shape));
  }
}

Shape Shapes::along(Shape from, Axis axis, const NodeTest& test) {
  const bool has_children = (forms_[from].test.kinds & kContainers) != 0;
  switch (axis) {
    case Axis::self: return narrowed(from, test);
    case Axis::descendant: return has_children ? make(Kind::descendant, test, from) : kNothing;
    case Axis::descendant_or_self:
      return either(narrowed(from, test), along(from, Axis::descendant, limited(test, kContent)));
    case Axis::following_sibling: return make(Kind::following_sibling, test, from);
    case Axis::following: return make(Kind::following, test, from);
    case Axis::parent: return narrowed(parents(from), test);
    case Axis::ancestor: return narrowed(ancestors(from), test);
    case Axis::ancestor_or_self: return either(narrowed(from, test), narrowed(ancestors(from), test));
    case Axis::preceding_sibling: return siblings(from, test);
    case Axis::preceding: return anywhere(test);
    default: return has_children ? make(Kind::child, test, from) : kNothing;
  }
}

Shape Shapes::along(Shape from, const Expr& nodes) {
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

Tape Shapes::tape_of(Shape shape) {
  const Form form = forms_[shape];
  if (form.tape.exists()) return form.tape;
  const Tape first = tape_of(form.a);
  const Tape tape = form.kind == Kind::join ? graph_.join({first, tape_of(form.b)})
                                            : graph_.step(form.kind, form.test, first);
  return forms_[shape].tape = tape;
}

}  // namespace xsift::compiler
