#include "tests/oracle/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <stdexcept>

#include "tests/oracle/values.hpp"

namespace xsift::oracle {
namespace {

using compiler::Arithmetic;
using compiler::Ast;
using compiler::Axis;
using Op = Ast::Op;
using TestType = compiler::WrittenTest::Type;

double calculate(Arithmetic op, double x, double y) {
  switch (op) {
    case Arithmetic::add: return x + y;
    case Arithmetic::subtract: return x - y;
    case Arithmetic::multiply: return x * y;
    case Arithmetic::divide: return x / y;
    case Arithmetic::modulo: return std::fmod(x, y);
  }
  return NAN;
}

class TreeEvaluator {
 public:
  explicit TreeEvaluator(const World& world) : world_(world), document_(world.document) {}

  [[nodiscard]] Value value(const Ast& ast, const Context& context) const {
    const auto is_true = [&](const Ast& arg) { return World::boolean(value(arg, context)); };
    const auto is_given_string = [](const Ast& arg) {
      return arg.op == Op::literal || arg.op == Op::variable;
    };
    switch (ast.op) {
      case Op::root: return Nodes{kRoot};
      case Op::step: return step(ast, context.node);
      case Op::path: return path(ast, context);
      case Op::filter: return filtered(nodes(ast.args[0], context), ast, 1);
      case Op::closure: return closure(ast.args[0], context);
      case Op::optional: {
        Nodes set = nodes(ast.args[0], context);
        set.push_back(context.node);
        return in_document_order(set);
      }
      case Op::union_: {
        Nodes set;
        for (const Ast& arg : ast.args) append(set, nodes(arg, context));
        return in_document_order(set);
      }
      case Op::intersect: return by_membership(ast, context, true);
      case Op::except: return by_membership(ast, context, false);
      case Op::is: return !by_membership(ast, context, true).empty();
      case Op::or_: return std::any_of(ast.args.begin(), ast.args.end(), is_true);
      case Op::and_: return std::all_of(ast.args.begin(), ast.args.end(), is_true);
      case Op::compare:
        return world_.compare(
            ast.comparison, value(ast.args[0], context), value(ast.args[1], context),
            !world_.options.strict && (is_given_string(ast.args[0]) || is_given_string(ast.args[1])));
      case Op::arithmetic: {
        double result = world_.number(value(ast.args[0], context));
        for (std::size_t i = 1; i < ast.args.size(); ++i) {
          result = calculate(ast.operators[i - 1], result, world_.number(value(ast.args[i], context)));
        }
        return result;
      }
      case Op::negate: return -world_.number(value(ast.args[0], context));
      case Op::literal: return ast.text;
      case Op::number: return ast.number;
      case Op::variable:
        if (!world_.options.variables.contains(ast.text)) throw Refusal("unbound variable " + ast.text);
        return world_.options.variables.at(ast.text);
      case Op::call: {
        std::vector<Value> args;
        args.reserve(ast.args.size());
        for (const Ast& arg : ast.args) args.push_back(value(arg, context));
        return call(ast.text, args, context, world_);
      }
      default: break;
    }
    throw Refusal("unknown operator");
  }

 private:
  static void append(Nodes& set, const Nodes& more) { set.insert(set.end(), more.begin(), more.end()); }

  [[nodiscard]] Nodes nodes(const Ast& ast, const Context& context) const {
    return World::nodes(value(ast, context));
  }

  [[nodiscard]] Nodes path(const Ast& ast, const Context& context) const {
    Nodes set = nodes(ast.args[0], context);
    for (std::size_t i = 1; i < ast.args.size(); ++i) {
      Nodes next;
      for (std::size_t k = 0; k < set.size(); ++k)
        append(next, nodes(ast.args[i], {set[k], k + 1, set.size()}));
      set = in_document_order(std::move(next));
    }
    return set;
  }

  [[nodiscard]] Nodes closure(const Ast& repeated, const Context& context) const {
    std::set<NodeId> reached;
    for (Nodes waiting{context.node}; !waiting.empty();) {
      const NodeId from = waiting.back();
      waiting.pop_back();
      for (const NodeId to : nodes(repeated, {from})) {
        if (reached.insert(to).second) waiting.push_back(to);
      }
    }
    return {reached.begin(), reached.end()};
  }

  // The nodes of the first operand that are, or are not, in the second.
  [[nodiscard]] Nodes by_membership(const Ast& ast, const Context& context, bool member) const {
    Nodes set = nodes(ast.args[0], context);
    const Nodes other = nodes(ast.args[1], context);
    std::erase_if(set,
                  [&](NodeId id) { return std::binary_search(other.begin(), other.end(), id) != member; });
    return set;
  }

  // Section 2.4. The nodes come in the order that gives their positions.
  [[nodiscard]] Nodes filtered(Nodes list, const Ast& ast, std::size_t first_predicate) const {
    for (std::size_t p = first_predicate; p < ast.args.size(); ++p) {
      Nodes kept;
      for (std::size_t i = 0; i < list.size(); ++i) {
        Value verdict = value(ast.args[p], {list[i], i + 1, list.size()});
        // As a predicate, min or max is a position even where it gives text.
        if (ast.args[p].op == Op::call && (ast.args[p].text == "min" || ast.args[p].text == "max"))
          verdict = world_.number(verdict);
        const auto* position = std::get_if<double>(&verdict);
        if (position != nullptr ? *position == static_cast<double>(i + 1) : World::boolean(verdict))
          kept.push_back(list[i]);
        if (document_[list[i]].kind == Kind::namespace_ && list.size() > 1 &&
            (position != nullptr || asks_position(ast.args[p]))) {
          world_.corners.namespace_order = true;
        }
      }
      list = std::move(kept);
    }
    return list;
  }

  static bool asks_position(const Ast& ast) {
    return (ast.op == Op::call && ast.text == "position") ||
           std::any_of(ast.args.begin(), ast.args.end(), asks_position);
  }

  [[nodiscard]] Nodes step(const Ast& ast, NodeId from) const {
    Nodes list = axis(ast, from);
    std::erase_if(list, [&](NodeId id) { return !passes(ast, document_[id]); });
    if (ast.axis == Axis::namespace_ && !list.empty()) world_.corners.namespace_nodes = true;
    return in_document_order(filtered(std::move(list), ast, 0));
  }

  // The nodes in [begin, end) that are someone's children. For a name test, only elements of that name are
  // worth listing, which keeps `following` and `preceding` bearable on a real document.
  [[nodiscard]] Nodes between(const Ast& ast, NodeId begin, NodeId end) const {
    if (ast.test.type == TestType::name && ast.test.local != "*") {
      const Nodes& named = document_.elements(ast.test.local);
      return {std::lower_bound(named.begin(), named.end(), begin),
              std::lower_bound(named.begin(), named.end(), end)};
    }
    Nodes list;
    for (NodeId id = begin; id < end; ++id) {
      if (document_[id].is_child()) list.push_back(id);
    }
    return list;
  }

  // Section 2.2, nearest node first.
  [[nodiscard]] Nodes axis(const Ast& ast, NodeId from) const {
    const Node& node = document_[from];
    const Nodes& siblings = document_[node.parent].children;
    Nodes list;
    switch (ast.axis) {
      case Axis::self: return {from};
      case Axis::child: return node.children;
      case Axis::attribute: return node.attributes;
      case Axis::namespace_: return node.namespaces;
      case Axis::parent: return from == kRoot ? Nodes{} : Nodes{node.parent};
      case Axis::descendant_or_self: list.push_back(from); [[fallthrough]];
      case Axis::descendant: append(list, between(ast, from + 1, node.end)); break;
      case Axis::ancestor_or_self: list.push_back(from); [[fallthrough]];
      case Axis::ancestor:
        for (NodeId id = from; id != kRoot; id = document_[id].parent) list.push_back(document_[id].parent);
        break;
      case Axis::following_sibling:
        if (node.is_child())
          list.assign(std::find(siblings.begin(), siblings.end(), from) + 1, siblings.end());
        break;
      case Axis::preceding_sibling:
        if (node.is_child())
          list.assign(std::find(siblings.rbegin(), siblings.rend(), from) + 1, siblings.rend());
        break;
      case Axis::following:
        if (node.kind == Kind::attribute) world_.corners.following_of_attribute = true;
        return between(ast, node.end, document_.size());
      case Axis::preceding:
        if (node.parent == kRoot && node.kind != Kind::element && from > 1)
          world_.corners.preceding_of_epilogue = true;
        list = between(ast, kRoot, from);
        std::erase_if(list, [&](NodeId id) { return document_[id].end > from; });
        std::reverse(list.begin(), list.end());
        break;
    }
    return list;
  }

  // Section 2.3.
  [[nodiscard]] bool passes(const Ast& ast, const Node& node) const {
    const compiler::WrittenTest& test = ast.test;
    switch (test.type) {
      case TestType::node: return true;
      case TestType::text: return node.kind == Kind::text;
      case TestType::comment: return node.kind == Kind::comment;
      case TestType::instruction:
        return node.kind == Kind::instruction && (!test.has_target || node.local == test.local);
      case TestType::name: break;
      default: throw std::logic_error("XPath 1.0 has no such node test");
    }
    Kind principal = Kind::element;
    if (ast.axis == Axis::attribute) principal = Kind::attribute;
    if (ast.axis == Axis::namespace_) principal = Kind::namespace_;
    if (node.kind != principal || (test.local != "*" && test.local != node.local)) return false;
    if (test.prefix == "*" || (test.prefix.empty() && test.local == "*")) return true;

    const auto& bound = world_.options.namespaces;
    if (bound.contains(test.prefix) && (!test.prefix.empty() || principal == Kind::element)) {
      return node.uri == bound.at(test.prefix);
    }
    if (test.prefix == "xml") return node.uri == kXmlNamespace;
    if (!world_.options.strict) return node.prefix == test.prefix;
    if (!test.prefix.empty()) throw Refusal("unbound prefix " + test.prefix);
    return node.uri.empty();
  }

  const World& world_;
  const Document& document_;
};

}  // namespace

Evaluation evaluate(const Ast& query, const Document& document, const Options& options) {
  Evaluation result;
  const World world{document, options, result.corners};
  const Value value = TreeEvaluator(world).value(query, {});
  if (const auto* set = std::get_if<Nodes>(&value)) {
    result.nodes = *set;
    for (const NodeId id : *set) result.answer.push_back(document.item(id));
  } else if (const auto* number = std::get_if<double>(&value)) {
    result.answer.push_back({.kind = Kind::number, .text = format_number(*number)});
  } else {
    const Kind kind = std::holds_alternative<bool>(value) ? Kind::boolean : Kind::string;
    for (const std::string& text : world.strings(value))
      result.answer.push_back({.kind = kind, .text = text});
  }
  return result;
}

}  // namespace xsift::oracle
