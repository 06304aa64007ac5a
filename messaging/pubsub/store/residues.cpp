#include "messaging/pubsub/store/residues.hpp"

#include <algorithm>

#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/number.hpp"

namespace xsift::pubsub {

Item outline_of(const Match& match) {
  const runtime::Result& result = detail::MatchState::of(match).result();
  return {.kind = result.kind, .name = result.name, .number = result.number, .offset = result.offset};
}

struct Residues::State {
  static constexpr std::string_view kHolder = "a subscription's 'return'";

  explicit State(const Options& given)
      : options(engine::compile_options(given)),
        budget(given.max_buffer, [] {}),
        rules(given.strict, [notice = given.notice](const std::string& text) {
          if (notice) notice(text);
        }) {}

  // Makes a new evaluator each time, since an evaluator remembers values by the address of their expression.
  template <typename Use>
  auto with_evaluator(std::span<const Value> operands, const Use& use) {
    runtime::TreeEvaluator evaluator(tree, rules, budget, kHolder);
    for (std::uint32_t slot = 0; slot < operands.size(); ++slot) evaluator.bind(slot, operands[slot]);
    return use(evaluator);
  }

  compiler::CompileOptions options;
  runtime::Budget budget;
  runtime::EvaluationContext rules;
  runtime::Tree tree{budget, kHolder, [](runtime::NodeId /*node*/) {}};
};

Residues::Residues(const Options& options) : state_(std::make_unique<State>(options)) {}
Residues::~Residues() = default;

JoinPlan Residues::plan(std::string_view subscription, bool normalise) const {
  return compiler::plan_subscription(subscription, state_->options, normalise);
}

bool Residues::test(const compiler::Expr& residue, std::span<const Value> operands) {
  return state_->with_evaluator(operands, [&](runtime::TreeEvaluator& evaluator) {
    return evaluator.test(residue, runtime::Tree::kRoot);
  });
}

void Residues::produce(const compiler::Expr& residue, std::span<const Value> operands,
                       const std::function<void(const Item&)>& sink) {
  state_->with_evaluator(operands, [&](runtime::TreeEvaluator& evaluator) {
    evaluator.for_each_item(residue, runtime::Tree::kRoot, sink);
  });
}

Value Residues::atom_of(const Item& item) const {
  if (!item.name.empty()) {
    const auto type =
        std::ranges::find(compiler::kAtomTypeNames, item.name) - compiler::kAtomTypeNames.begin();
    return runtime::cast_to(std::string(item.text), static_cast<compiler::AtomType>(type), state_->rules);
  }
  if (item.kind == Kind::number) return item.number;
  if (item.kind == Kind::boolean) return item.number != 0;
  return std::string(item.text);
}

double Residues::number_of(std::string_view text) const {
  return runtime::parse_number(text, state_->options.strict);
}

}  // namespace xsift::pubsub
