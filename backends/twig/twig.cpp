#include "backends/twig/twig.hpp"

#include <algorithm>
#include <string>

#include "backends/twig/matcher.hpp"
#include "runtime/values/operators.hpp"

namespace xsift::twig {
namespace {

class TwigBackend final : public runtime::Backend {
 public:
  explicit TwigBackend(const compiler::Plan& plan) : tables_(build_tables(build_patterns(plan))) {}

  [[nodiscard]] std::unique_ptr<xml::Handler> start(runtime::Results& results) const override {
    return make_matcher(tables_, results);
  }

 private:
  Tables tables_;
};

std::string leaf_label(const compiler::Expr& constant, bool strict) {
  runtime::EvaluationContext rules(strict, nullptr);
  const std::string text = runtime::to_string(runtime::evaluate_constant(constant, rules));
  return constant.type == compiler::Type::number ? "= " + text : "= '" + text + "'";
}

}  // namespace

std::unique_ptr<runtime::Backend> make_backend(const compiler::Plan& plan) {
  return std::make_unique<TwigBackend>(plan);
}

backends::QueryTree picture(const compiler::Plan& plan) {
  using Edge = backends::QueryTree::Edge;
  const Patterns patterns = build_patterns(plan);
  backends::QueryTree tree{
      .title = "Twig pattern",
      .nodes = {{.label = "/"}},
      .holdings = "Each open element that matches an inner node holds one bit for each node.\n"};
  for (const PatternNode& node : patterns.nodes) {
    const bool is_root = node.parent == kNoParent;
    std::string label = node.text != nullptr ? leaf_label(*node.text, plan.strict) : to_string(*node.test);
    if (is_root && patterns.counted[node.query]) label.insert(0, "count(").append(")");
    tree.nodes.push_back({.label = label,
                          .parent = is_root ? 0 : std::size_t{node.parent} + 1,
                          .edge = node.descendant ? Edge::descendant : Edge::child,
                          .axis = node.text != nullptr ? "value" : "",
                          .output = is_root});
  }
  if (std::find(patterns.counted.begin(), patterns.counted.end(), false) != patterns.counted.end())
    tree.holdings +=
        "A candidate with qualifiers is held until its end tag, unless results are only counted.\n";
  return tree;
}

}  // namespace xsift::twig
