#include "transducers/computation.hpp"

#include <algorithm>
#include <utility>

#include "runtime/values/compare.hpp"

namespace xsift::transducers {
namespace {

// About what one context takes in its CO, and again in each AC.
constexpr std::size_t kContextBytes = 160;

std::uint32_t count_operands(const compiler::Expr& expr) {
  std::uint32_t count = expr.op == compiler::Expr::Op::operand ? 1 : 0;
  for (const compiler::Expr& arg : expr.args) count += count_operands(arg);
  return count;
}

}  // namespace

using compiler::Comparison;
using runtime::Fold;
using runtime::Value;

ComputationTransducer::ComputationTransducer(const Place& place)
    : Transducer(place),
      OperandEvaluator(place.shared.results.rules()),
      expr_(*place.detail<compiler::Computation>().expr),
      operands_(place.detail<compiler::Computation>().operands),
      paths_(operands_.size()),
      failures_(shared_.formulas, shared_.results.budget(), place.plan.argument) {
  budget_ = &shared_.results.budget();
  holder_ = place.plan.argument;
  if (!expr_.uses_bindings() && expr_.op == compiler::Expr::Op::compare) {
    const std::uint32_t left = count_operands(expr_.args[0]);
    sides_ = {Side{expr_.args.data(), 0, left},
              Side{&expr_.args[1], left, static_cast<std::uint32_t>(operands_.size())}};
  }
  if (place.detail<compiler::Computation>().query != compiler::kNoId) {
    // The only context, the root node, is there before any path from IN can reach an AC.
    const auto count = static_cast<std::uint32_t>(operands_.size());
    contexts_[contexts_.take()] = {kNone, count, count, false};
  }
}

void ComputationTransducer::connect(std::uint32_t tape, Receiver& next) {
  if (tape == 0) {
    Transducer::connect(tape, next);
  } else {
    paths_[tape - 1] = &next;
  }
}

void ComputationTransducer::attach(std::uint32_t operand, AccumulatorTransducer& accumulator) {
  operands_[operand] = &accumulator;
  accumulated_.insert(std::ranges::upper_bound(accumulated_, operand), operand);
  if (contexts_.used() > 0) accumulator.open(0, true);
}

void ComputationTransducer::activate(Activation activation) {
  if (output_ != nullptr) {
    shared_.call_at_own_end(*this);
    return;
  }
  const runtime::ComputedResults::Place place =
      computed_results_ != nullptr ? computed_results_->reserve(activation.formula) : 0;
  if (operands_.empty() && computed_results_ != nullptr) {
    add_results(place);
    computed_results_->finish(place);
    return;
  }
  if (operands_.empty()) {
    send_if(activation, verdict_under(activation.formula) ? kTrue : kFalse);
    return;
  }
  shared_.results.budget().charge(kContextBytes * operands_.size(), holder_);
  const Formula variable = computed_results_ != nullptr ? kNone : shared_.formulas.variable(id());
  if (variable != kNone) shared_.formulas.hold_open(variable);
  const std::uint32_t context = contexts_.take();
  const auto count = static_cast<std::uint32_t>(accumulated_.size() + (slots_ != nullptr ? 1 : 0));
  contexts_[context] = {variable, count, count, false, place};
  if (variable != kNone && expr_.uses_bindings()) {
    contexts_[context].formula = activation.formula;
    shared_.formulas.hold(activation.formula);
  }
  for (const std::uint32_t operand : accumulated_) {
    operands_[operand]->open(context, !is_side(operand < sides_[0].end ? 0 : 1, Fold::list));
  }
  if (slots_ != nullptr) slots_->open(context);
  for (const std::uint32_t operand : accumulated_) {
    paths_[operand]->activate({.route = operands_[operand]->route_to(context)});
  }
  if (variable != kNone) send_if(activation, variable);
}

void ComputationTransducer::node_ended(std::uint32_t /*depth*/) {
  if (operands_.empty()) decide(0, evaluate(expr_));
  for (AccumulatorTransducer* operand : operands_) operand->close(0);
}

runtime::Truth ComputationTransducer::activated_at(std::uint32_t /*depth*/) const {
  const bool rests = output_ != nullptr && !contexts_[0].decided &&
                     std::ranges::all_of(operands_, &AccumulatorTransducer::top_rests);
  return rests ? runtime::Truth::yes : runtime::Truth::unknown;
}

void ComputationTransducer::begin_chunk() {
  if (output_ == nullptr) return;
  for (AccumulatorTransducer* operand : operands_) operand->begin_top_chunk();
}

bool ComputationTransducer::may_take_over() const {
  return output_ == nullptr || std::ranges::all_of(operands_, &AccumulatorTransducer::rounds_as_one_run);
}

void ComputationTransducer::take_over(Transducer& earlier) {
  if (output_ == nullptr) return;
  const auto& before = dynamic_cast<ComputationTransducer&>(earlier).operands_;
  for (std::size_t operand = 0; operand < operands_.size(); ++operand)
    operands_[operand]->follow_top(*before[operand]);
}

bool ComputationTransducer::is_undecided(std::uint32_t context) const {
  const Context& state = contexts_[context];
  if (computed_results_ != nullptr) return !state.decided && computed_results_->is_wanted(state.place);
  return !state.decided && (state.variable == kNone || shared_.formulas.is_wanted(state.variable));
}

bool ComputationTransducer::is_side(std::size_t side, Fold fold) const {
  const compiler::Expr* expr = sides_[side].expr;
  return expr != nullptr && expr->op == compiler::Expr::Op::operand &&
         operands_[expr->operand]->fold() == fold;
}

bool ComputationTransducer::is_complete(std::size_t side, std::uint32_t context) const {
  for (std::uint32_t operand = sides_[side].begin; operand < sides_[side].end; ++operand) {
    if (!operands_[operand]->is_complete(context)) return false;
  }
  return true;
}

bool ComputationTransducer::preview(std::uint32_t context, std::uint32_t operand,
                                    const runtime::Contribution& node) {
  // At the top of a query the lists are in document order, so one may lag behind what has been previewed.
  if (output_ != nullptr) return true;
  const std::size_t side = operand < sides_[0].end ? 0 : 1;
  if (is_side(side, Fold::count) && is_complete(1 - side, context)) {
    try_count(context, side, operands_[operand]->count(context) + node.count);
  } else if (is_side(side, Fold::list)) {
    const bool other_is_final = is_complete(1 - side, context);
    if (other_is_final || is_side(1 - side, Fold::list)) try_value(context, side, node.value);
    if (other_is_final) return false;
  }
  return !contexts_[context].decided;
}

void ComputationTransducer::completed(std::uint32_t context) {
  const bool all = --contexts_[context].incomplete == 0;
  if (contexts_[context].decided) return;
  if (!is_undecided(context)) {
    decide(context, false);
  } else if (all) {
    evaluating_ = context;
    if (computed_results_ != nullptr) {
      add_results(contexts_[context].place);
      decide(context, true);
    } else {
      decide(context, output_ != nullptr ? evaluate(expr_) : verdict_under(contexts_[context].formula));
    }
  } else if (sides_[0].expr != nullptr && output_ == nullptr) {
    for (const std::size_t side : {0, 1}) {
      if (contexts_[context].decided || !is_complete(1 - side, context)) continue;
      if (is_side(side, Fold::count)) try_count(context, side, operands_[sides_[side].begin]->count(context));
      if (is_side(side, Fold::list)) try_value(context, side, evaluate_in(context, *sides_[side].expr));
    }
  }
}

void ComputationTransducer::retired(std::uint32_t context) {
  if (--contexts_[context].in_use > 0 || output_ != nullptr) return;
  contexts_.give_back(context);
  shared_.results.budget().remove(kContextBytes * operands_.size());
}

// One value that passes is enough, whatever else the list will have.
void ComputationTransducer::try_value(std::uint32_t context, std::size_t side, const Value& value) {
  const Comparison comparison = side == 0 ? expr_.comparison : compiler::mirrored(expr_.comparison);
  if (compare(comparison, expr_.textual, value, evaluate_in(context, *sides_[1 - side].expr), rules_))
    decide(context, true);
}

// A count only grows, so once it is past the other side the comparison stays as it is.
void ComputationTransducer::try_count(std::uint32_t context, std::size_t side, std::uint64_t count) {
  const Value other = evaluate_in(context, *sides_[1 - side].expr);
  const auto* bound = std::get_if<double>(&other);
  if (bound == nullptr) return;
  const Comparison comparison = side == 0 ? expr_.comparison : compiler::mirrored(expr_.comparison);
  const auto so_far = static_cast<double>(count);
  const bool reaching_decides = comparison == Comparison::greater_equal || comparison == Comparison::less;
  if (so_far > *bound || (so_far == *bound && reaching_decides))
    decide(context, runtime::holds(comparison, so_far, *bound));
}

// A context that yields has added its results by now, so its value is not used.
void ComputationTransducer::decide(std::uint32_t context, Value value) {
  Context& state = contexts_[context];
  state.decided = true;
  for (const std::uint32_t operand : accumulated_) operands_[operand]->discard(context);
  if (slots_ != nullptr) slots_->discard(context);
  if (output_ != nullptr) {
    output_->conclude(std::move(value));
    return;
  }
  if (computed_results_ != nullptr) {
    computed_results_->finish(state.place);
    return;
  }
  if (state.formula != kNone) shared_.formulas.drop(state.formula);
  if (std::get<bool>(value)) shared_.formulas.witness(state.variable, kTrue);
  shared_.formulas.drop_open(state.variable);
}

Value ComputationTransducer::evaluate_in(std::uint32_t context, const compiler::Expr& expr) {
  evaluating_ = context;
  return evaluate(expr);
}

Value ComputationTransducer::value_of(const compiler::Expr& operand) {
  AccumulatorTransducer* accumulator = operands_[operand.operand];
  return accumulator != nullptr ? accumulator->value(evaluating_)
                                : slots_->value(evaluating_, operand.operand);
}

void ComputationTransducer::add_results(runtime::ComputedResults::Place place) {
  computed_results_->attempt(place, [&] {
    const compiler::Expr& result = chosen_branch(expr_);
    if (result.is_call(compiler::Function::row)) {
      add_row(place);
    } else if (result.op != compiler::Expr::Op::sequence) {
      computed_results_->add(place, evaluate(result));
    } else if (!result.textual) {
      for (const compiler::Expr& arg : result.args) computed_results_->add(place, evaluate(arg));
    } else {
      for (const compiler::Expr& column : result.args)
        terms_.push_back(runtime::Term::of([&] { return evaluate(column); }));
      computed_results_->add_terms(place, terms_);
    }
  });
  terms_.clear();
}

void ComputationTransducer::add_row(runtime::ComputedResults::Place place) {
  row_.text.clear();
  row_.cells.clear();
  for (std::uint32_t column = 0; column < expr_.args.size(); ++column) {
    const compiler::Expr& cell = expr_.args[column];
    const bool is_slot = cell.op == compiler::Expr::Op::operand && operands_[cell.operand] == nullptr;
    if (!is_slot || !slots_->add_cells(evaluating_, cell.operand, column, row_))
      row_.add(column, evaluate(cell));
  }
  computed_results_->add(place, runtime::Item{.text = row_.text, .cells = row_.cells});
}

bool ComputationTransducer::verdict_under(Formula formula) {
  if (!expr_.uses_bindings()) return std::get<bool>(evaluate(expr_));
  bool verdict = false;
  failures_.attempt(formula, [&] { verdict = std::get<bool>(evaluate(expr_)); });
  return verdict;
}

}  // namespace xsift::transducers
