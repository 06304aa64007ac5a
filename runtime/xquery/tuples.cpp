// The tree evaluator's two ends of a feed: the tuples that are gathered, and the groups that they leave.
#include "runtime/tree/evaluator.hpp"

namespace xsift::runtime {

using compiler::Expr;

void TreeEvaluator::for_each_tuple(const Expr& flwr, NodeId context,
                                   FunctionRef<void(std::span<const Term>)> sink) {
  context_ = {context, 1, 1};
  std::vector<Term> terms;
  for_each_binding(std::span(flwr.args).first(flwr.args.size() - 1), [&] {
    terms.clear();
    for (const Expr& column : flwr.args.back().args) {
      terms.push_back(Term::of([&] { return evaluate(column); }));
      if (terms.back().fault) recover(context);
    }
    sink(terms);
    return true;
  });
  slots_.clear();
}

bool TreeEvaluator::in_gathered_groups(const Expr& group, Visit visit) {
  const std::span<const Value> cells = gathered_(static_cast<std::size_t>(group.number));
  bool more = true;
  const Setting<Loop> loop(loop_, {clock_, context_.node});
  for (auto cell = cells.begin(); more && cell != cells.end(); more = visit()) {
    for (const Expr& let : group.args) bind(let.operand, *cell++);
  }
  return more;
}

}  // namespace xsift::runtime
