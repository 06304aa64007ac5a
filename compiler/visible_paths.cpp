#include "compiler/visible_paths.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "compiler/ir/extent.hpp"
#include "compiler/resolve/resolve.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// A set of nodes, by path: kRoot or kElement for the path's own nodes, and other kinds for their children.
using Reach = std::vector<Kinds>;

constexpr Kinds kLoose = kText | kComment | kInstruction;
constexpr Kinds kLeaves = kLoose | kInTag;

bool goes_down(const Expr& expr) {
  return expr.op == Expr::Op::step &&
         (expr.axis == Axis::child || expr.axis == Axis::descendant || expr.axis == Axis::descendant_or_self);
}

class PathWalker {
 public:
  explicit PathWalker(std::span<const ElementPath> paths) : paths_(paths) {}

  Reach run(const Expr& query) {
    slots_.clear();
    return evaluate(query, root());
  }

  void read(const Reach& nodes) { add(read_, nodes); }

  [[nodiscard]] std::vector<bool> needed() const {
    std::vector<bool> whole(paths_.size(), work_ > kMostWork);
    std::vector<bool> needed(paths_.size());
    for (std::size_t path = 0; path < paths_.size(); ++path) {
      const std::size_t parent = paths_[path].parent;
      whole[path] = whole[parent] || (read_[path] & kContainers) != 0;
      needed[path] = whole[path] || seen_[path] != 0 || (seen_[parent] & kLoose) != 0;
    }
    for (std::size_t path = paths_.size(); path-- > 0;) {
      if (needed[path] || path == 0) needed[paths_[path].parent] = true;
    }
    return needed;
  }

 private:
  // Nested closures multiply the work. Past this, everything counts as needed.
  static constexpr std::uint64_t kMostWork = std::uint64_t{1} << 28U;

  [[nodiscard]] Reach none() const {
    Reach nodes(paths_.size(), 0);
    return nodes;
  }
  [[nodiscard]] Reach root() const {
    Reach nodes = none();
    nodes[0] = kRoot;
    return nodes;
  }
  [[nodiscard]] bool is_anything(std::size_t path) const {
    return paths_[path].name == ElementPath::kAnything;
  }

  // Returns whether any node was new.
  static bool add(Reach& nodes, const Reach& more) {
    bool grown = false;
    for (std::size_t path = 0; path < nodes.size(); ++path) {
      grown = grown || (more[path] & ~nodes[path]) != 0;
      nodes[path] |= more[path];
    }
    return grown;
  }

  [[nodiscard]] Reach below(const Reach& from, bool deep) const {
    Reach nodes = none();
    for (std::size_t path = 0; path < nodes.size(); ++path) {
      // So far, only a path that the step looks into has leaves.
      if (path != 0 && (nodes[paths_[path].parent] & kLeaves) != 0) nodes[path] = kElement;
      if ((from[path] & kContainers) != 0 || (deep && nodes[path] != 0))
        nodes[path] |= is_anything(path) ? kLeaves | kElement : kLeaves;
    }
    return nodes;
  }

  [[nodiscard]] Reach above(const Reach& from, bool deep) const {
    Reach nodes = none();
    const auto reach = [&](std::size_t path) { nodes[path] = path == 0 ? kRoot : kElement; };
    for (std::size_t path = nodes.size(); path-- > 0;) {
      if ((from[path] & kLeaves) != 0 || (from[path] != 0 && is_anything(path))) reach(path);
      if (((from[path] | (deep ? nodes[path] : 0)) & kElement) != 0) reach(paths_[path].parent);
    }
    return nodes;
  }

  [[nodiscard]] Reach along(Axis axis, const Reach& from) const {
    Reach nodes = from;
    switch (axis) {
      case Axis::child:
      case Axis::attribute:
      case Axis::namespace_: return below(from, false);
      case Axis::descendant: return below(from, true);
      case Axis::parent: return above(from, false);
      case Axis::ancestor: return above(from, true);
      case Axis::following_sibling:
      case Axis::preceding_sibling: return below(above(from, false), false);
      case Axis::following:
      case Axis::preceding: return below(root(), true);
      case Axis::descendant_or_self: add(nodes, below(from, true)); break;
      case Axis::ancestor_or_self: add(nodes, above(from, true)); break;
      case Axis::self: break;
    }
    return nodes;
  }

  Reach step(const Expr& step, const Reach& from) {
    work_ += from.size();
    Reach nodes = along(step.axis, from);
    for (std::size_t path = 0; path < nodes.size(); ++path) {
      nodes[path] &= step.test.kinds;
      const std::string_view name = paths_[path].name;
      if (step.test.local && !is_anything(path) && name.substr(name.find(':') + 1) != *step.test.local &&
          name != *step.test.local)
        nodes[path] &= ~kElement;
    }
    return nodes;
  }

  Reach path(const Expr& path, Reach nodes) {
    for (std::size_t i = 0; i < path.args.size(); ++i) {
      const Expr& arg = path.args[i];
      // Of the nodes on the way down, only those above a result matter, and they are kept for its sake.
      const bool is_passed = arg.op == Expr::Op::step && arg.args.empty() && i + 1 < path.args.size() &&
                             goes_down(path.args[i + 1]);
      nodes = is_passed ? step(arg, nodes) : evaluate(arg, nodes);
    }
    return nodes;
  }

  Reach call(const Expr& call, const Reach& context) {
    Reach passed = none();
    for (std::size_t i = 0; i < call.args.size(); ++i) {
      const Reach nodes = evaluate(call.args[i], context);
      if (reads_values(call, i)) read(nodes);
      if (passes_nodes(call, i)) add(passed, nodes);
    }
    if (!call.is_call(Function::id)) return passed;
    read(root());
    return below(root(), true);
  }

  Reach evaluate(const Expr& expr, const Reach& context) {
    using Op = Expr::Op;
    Reach nodes = none();
    switch (expr.op) {
      case Op::root: return root();
      case Op::path:
      case Op::navigate: return path(expr, context);
      case Op::expose: {
        const Reach start = nodes = evaluate(expr.args[0], context);
        for (const Expr& seen : std::span(expr.args).subspan(1)) add(nodes, evaluate(seen, start));
        if (expr.textual) read(nodes);
        break;
      }
      case Op::call: return call(expr, context);
      case Op::variable: return slots_.contains(expr.operand) ? slots_[expr.operand] : nodes;
      case Op::step:
      case Op::filter:
        nodes = expr.op == Op::step ? step(expr, context) : evaluate(expr.args[0], context);
        add(seen_, nodes);
        for (const Expr& qualifier : std::span(expr.args).subspan(expr.op == Op::step ? 0 : 1))
          evaluate(qualifier, nodes);
        break;
      case Op::closure:
        nodes = evaluate(expr.args[0], context);
        while (work_ <= kMostWork && add(nodes, evaluate(expr.args[0], nodes))) {
        }
        break;
      case Op::for_:
      case Op::let: slots_[expr.operand] = evaluate(expr.args[0], context); break;
      case Op::optional: nodes = context; [[fallthrough]];
      case Op::union_:
      case Op::intersect:
      case Op::except:
      case Op::sequence:
      case Op::node_set:
      case Op::if_:
      case Op::flwr:
      case Op::group:
      case Op::invoke:
        for (const Expr& arg : expr.args) add(nodes, evaluate(arg, context));
        break;
      default:
        for (const Expr& arg : expr.args) read(evaluate(arg, context));
    }
    return nodes;
  }

  std::span<const ElementPath> paths_;
  Reach seen_ = none();
  Reach read_ = none();
  std::map<std::uint32_t, Reach> slots_;
  std::uint64_t work_ = 0;
};

void check_downward(const Expr& expr, bool is_last) {
  using Op = Expr::Op;
  const bool joins =
      expr.op == Op::path || expr.op == Op::union_ || expr.op == Op::closure || expr.op == Op::optional;
  const bool is_step = goes_down(expr) && expr.args.empty() && (!is_last || expr.test.kinds == kElement);
  if (!joins && !is_step && (expr.op != Op::root || is_last))
    throw QueryError("a cut takes only names, '*', '/', '//' and '|', as in //item", expr.span.begin);
  for (const Expr& arg : expr.args)
    check_downward(arg, is_last && (expr.op != Op::path || &arg == &expr.args.back()));
}

}  // namespace

std::vector<bool> footprint(std::span<const std::string> queries, const CompileOptions& options,
                            std::span<const ElementPath> paths) {
  PathWalker walker(paths);
  for (const std::string& query : queries)
    walker.read(walker.run(resolve(parse(query, options.syntax), options)));
  return walker.needed();
}

std::vector<bool> selected_paths(std::string_view query, const CompileOptions& options,
                                 std::span<const ElementPath> paths) {
  // The query is resolved without strictness, so that a prefix need not be bound.
  const Expr expr = resolve(parse(query, options.syntax), {.namespaces = {}, .variables = options.variables});
  check_downward(expr, true);
  const Reach nodes = PathWalker(paths).run(expr);
  std::vector<bool> selected(paths.size());
  for (std::size_t path = 0; path < paths.size(); ++path) selected[path] = (nodes[path] & kElement) != 0;
  return selected;
}

}  // namespace xsift::compiler
