// The static query tree, for explain.
#include "backends/hlqt/hlqt.hpp"
#include "backends/hlqt/static_tree.hpp"
#include "runtime/values/operators.hpp"

namespace xsift::hlqt {
namespace {

using Edge = backends::QueryTree::Edge;

std::string value_label(const compiler::Reading& reading, bool strict) {
  runtime::EvaluationContext rules(strict, {});
  std::string constant = runtime::to_string(runtime::evaluate_constant(*reading.constant, rules));
  if (reading.constant->type != compiler::Type::number) constant = "'" + constant + "'";
  switch (reading.take) {
    case compiler::Reading::Take::contains: return "contains(., " + constant + ")";
    case compiler::Reading::Take::starts_with: return "starts-with(., " + constant + ")";
    default: return std::string(". ") + symbol_of(reading.comparison) + " " + constant;
  }
}

std::string output_label(std::optional<StaticTree::Fold> fold) {
  if (!fold) return "nodes";
  switch (*fold) {
    case StaticTree::Fold::sum: return "sum";
    case StaticTree::Fold::min: return "min";
    case StaticTree::Fold::max: return "max";
    case StaticTree::Fold::avg: return "avg";
    default: return "count";
  }
}

backends::QueryTree::Node step_node(const Snode& snode, std::size_t parent) {
  backends::QueryTree::Node node{.label = to_string(*snode.test.test), .parent = parent};
  if (snode.ends_first) node.label += " (the first)";
  if (snode.axis == compiler::Axis::self) node.axis = "self";
  if (snode.axis == compiler::Axis::descendant_or_self) node.axis = "descendant-or-self";
  if (snode.axis != compiler::Axis::self && snode.axis != compiler::Axis::child) node.edge = Edge::descendant;
  return node;
}

}  // namespace

backends::QueryTree picture(const compiler::Plan& plan) {
  const StaticTree tree(plan);
  backends::QueryTree drawn{.title = "Static query tree",
                            .holdings =
                                "Each open node holds one entry for each step that it matches.\n"
                                "A possible result is held, once, until its predicates are decided.\n"};
  const auto add = [&](backends::QueryTree::Node node) {
    drawn.nodes.push_back(std::move(node));
    return drawn.nodes.size() - 1;
  };
  std::vector<std::size_t> above(tree.snodes().size());  // the drawn node that each snode hangs from
  for (SnodeId id = 0; id < above.size(); ++id) {
    const Snode& snode = tree.snodes()[id];
    const std::size_t here =
        add(id == 0 ? backends::QueryTree::Node{.label = "/"} : step_node(snode, above[id]));
    for (const SnodeId child : snode.children) above[child] = here;
    std::vector<std::size_t> places;
    for (const Spnode& spnode : snode.pbt) {
      std::size_t place = spnode.parent == kNone ? here : places[spnode.parent];
      const auto hang = [&](std::string label) {
        place = add({.label = std::move(label), .parent = place, .edge = Edge::predicate});
      };
      if (spnode.negated) hang("not");
      switch (spnode.type) {
        case Spnode::Type::and_: hang("and"); break;
        case Spnode::Type::or_: hang("or"); break;
        case Spnode::Type::value: hang(value_label(tree.values()[spnode.target].reading, plan.strict)); break;
        case Spnode::Type::path:
          if (place == here && snode.is_primary()) hang("exists");
          above[spnode.target] = place;
      }
      places.push_back(place);
    }
    for (const std::uint32_t query : snode.outputs) {
      add({.label = output_label(tree.fold(query)),
           .parent = here,
           .axis = "query " + std::to_string(query + 1),
           .output = true});
    }
  }
  return drawn;
}

}  // namespace xsift::hlqt
