#include "compiler/ir/extent.hpp"

#include <algorithm>
#include <map>
#include <optional>

namespace xsift::compiler {
namespace {

constexpr std::uint32_t kAny = Extent::kAnyLevels;

// Where the nodes at some point of a path can be. Each field errs on the side of seeing more.
struct Whereabouts {
  std::uint32_t top = 0;    // levels above the context that the path has climbed
  std::uint32_t least = 0;  // levels below that top, at the least
  std::uint32_t most = 0;   // all levels descended so far
  bool own = true;          // some may be in the context's subtree
  bool open = true;         // some may be the context or its ancestors
  bool rooted = false;      // the top is the root node
};

// The whereabouts of a value that holds no nodes.
constexpr Whereabouts kNowhere{.own = false, .open = false};

Whereabouts either(const Whereabouts& a, const Whereabouts& b) {
  return {std::max(a.top, b.top), std::min(a.least, b.least), std::max(a.most, b.most),
          a.own || b.own,         a.open || b.open,           a.rooted || b.rooted};
}

class Surveyor {
 public:
  void value(const Expr& expr, const Whereabouts& at) {
    for (std::size_t i = 0; i < expr.args.size(); ++i) argument(expr, i, at);
  }

  Whereabouts argument(const Expr& expr, std::size_t index, const Whereabouts& at) {
    const Whereabouts reached = nodes(expr.args[index], at);
    if (reads_values(expr, index) && reached.open) wait_for(reached);
    return reached;
  }

  Whereabouts call(const Expr& expr, const Whereabouts& at) {
    std::optional<Whereabouts> passed;
    for (std::size_t i = 0; i < expr.args.size(); ++i) {
      const Whereabouts reached = argument(expr, i, at);
      if (passes_nodes(expr, i)) passed = either(passed.value_or(reached), reached);
    }
    return expr.function == Function::id ? descend(to_root(at), 0, kAny) : passed.value_or(kNowhere);
  }

  Whereabouts expose(const Expr& expr, const Whereabouts& at) {
    const Whereabouts start = nodes(expr.args[0], at);
    Whereabouts all = start;
    for (std::size_t i = 1; i < expr.args.size(); ++i) {
      if (expr.args[i].may_hold_nodes()) all = either(all, nodes(expr.args[i], start));
    }
    if (expr.textual && all.open) wait_for(all);
    return all;
  }

  Whereabouts nodes(const Expr& expr, Whereabouts at) {
    if (!expr.may_hold_nodes()) {
      value(expr, at);
      return kNowhere;
    }
    switch (expr.op) {
      case Expr::Op::variable: return variables_[expr.operand];
      case Expr::Op::for_:
      case Expr::Op::let: variables_[expr.operand] = nodes(expr.args[0], at); return kNowhere;
      case Expr::Op::lookup: {
        const Whereabouts items = variables_[expr.operand] = nodes(expr.args[0], at);
        value(expr.args[1], expr.operand == kNoSlot ? items : at);
        return items;
      }
      case Expr::Op::root: return to_root(at);
      case Expr::Op::step:
        at = step(expr, at);
        for (const Expr& predicate : expr.args) value(predicate, at);
        return at;
      case Expr::Op::path:
      case Expr::Op::navigate:
        for (const Expr& part : expr.args) at = nodes(part, at);
        return at;
      case Expr::Op::filter:
        at = nodes(expr.args[0], at);
        for (std::size_t i = 1; i < expr.args.size(); ++i) value(expr.args[i], at);
        return at;
      case Expr::Op::closure: return nodes(expr.args[0], descend(at, 0, kAny));
      case Expr::Op::optional: return either(at, nodes(expr.args[0], at));
      case Expr::Op::call: return call(expr, at);
      case Expr::Op::expose: return expose(expr, at);
      default: break;
    }
    if (expr.args.empty()) return kNowhere;
    Whereabouts all = nodes(expr.args[0], at);
    for (std::size_t i = 1; i < expr.args.size(); ++i) all = either(all, nodes(expr.args[i], at));
    return all;
  }

  void read(const Expr& expr, const Whereabouts& at) {
    if (const Whereabouts reached = nodes(expr, at); reached.open) wait_for(reached);
  }

  Extent extent;

 private:
  void wait_for(const Whereabouts& at) {
    extent.content = true;
    extent.waits = std::max(extent.waits, at.top);
    extent.to_end_of_input = extent.to_end_of_input || at.rooted;
  }

  static Whereabouts to_ancestors(Whereabouts at) {
    return {.top = kAny, .most = at.most, .own = at.own && at.most > 0, .rooted = at.rooted};
  }

  static Whereabouts to_root(const Whereabouts& at) {
    Whereabouts root = to_ancestors(at);
    root.rooted = true;
    return root;
  }

  static Whereabouts to_parent(Whereabouts at) {
    at.own = at.own && (at.most > 0 || at.least > 0);
    if (at.least > 0) {
      --at.least;
    } else {
      at.top = add_levels(at.top, 1);
    }
    at.open = at.least == 0;
    return at;
  }

  // Descends to nodes that have ended before the context starts.
  Whereabouts descend_to_earlier(Whereabouts at, std::uint32_t least, std::uint32_t most) {
    at.least += least;
    at.most = add_levels(at.most, most);
    at.open = at.open && least == 0;
    if (at.own) extent.own_reach = std::max(extent.own_reach, at.most);
    if (at.top > 0) extent.reach = std::max(extent.reach, at.most);
    return at;
  }

  Whereabouts descend(const Whereabouts& at, std::uint32_t least, std::uint32_t most) {
    if (at.open) wait_for(at);
    return descend_to_earlier(at, least, most);
  }

  Whereabouts step(const Expr& expr, Whereabouts at) {
    switch (expr.axis) {
      case Axis::self: return at;
      case Axis::descendant: return descend(at, 1, kAny);
      case Axis::descendant_or_self: return descend(at, 0, kAny);
      case Axis::parent: return to_parent(at);
      case Axis::ancestor: return to_ancestors(at);
      case Axis::ancestor_or_self: return either(at, to_ancestors(at));
      case Axis::following_sibling: return descend(to_parent(at), 1, 1);
      case Axis::preceding_sibling: return descend_to_earlier(to_parent(at), 1, 1);
      case Axis::following: return descend(to_root(at), 0, kAny);
      case Axis::preceding:
        at = descend_to_earlier(to_root(at), 0, kAny);
        at.open = false;
        return at;
      default: break;
    }
    // Attributes come and go with their element's start tag.
    return (expr.test.kinds & kContent) == 0 ? descend_to_earlier(at, 1, 0) : descend(at, 1, 1);
  }

  std::map<std::uint32_t, Whereabouts> variables_;
};

}  // namespace

Extent extent_of(const Expr& expr) {
  Surveyor surveyor;
  if (expr.type == Type::nodes) {
    surveyor.nodes(expr, {});
  } else {
    surveyor.read(expr, {});
  }
  return surveyor.extent;
}

bool reads_values(const Expr& parent, std::size_t argument) {
  if (parent.op != Expr::Op::call) return true;
  if (parent.function == Function::boolean || parent.function == Function::count) return false;
  return std::string_view("IPUN").find(signature_of(parent.function).parameter(argument)) ==
         std::string_view::npos;
}

bool passes_nodes(const Expr& call, std::size_t argument) {
  const Signature& signature = signature_of(call.function);
  return signature.result == 'P' &&
         std::string_view("PUV").find(signature.parameter(argument)) != std::string_view::npos;
}

}  // namespace xsift::compiler
