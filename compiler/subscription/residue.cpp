#include "compiler/subscription/residue.hpp"

#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/rewrite/simplify.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// Comparisons with constants stay out of the network, so subscriptions that differ in them share columns. But
// a window need not keep the text of nodes that are only counted or named.
bool is_column(const Expr& expr) {
  if (expr.op == Expr::Op::variable || needs_tree(expr)) return true;
  // A column is evaluated whatever the conditions say, so what may fail waits for them if it can, and takes
  // its `if` along if it cannot.
  if (expr.op == Expr::Op::flwr) return !may_fail(expr) || follows_own_variables(expr);
  if (expr.op == Expr::Op::if_) return may_fail(expr);
  return expr.is_call(Function::count) || expr.is_call(Function::exists) || expr.is_call(Function::empty) ||
         expr.is_call(Function::name) || expr.is_call(Function::local_name) ||
         (expr.is_call(Function::boolean) && expr.args[0].type == Type::nodes);
}

// To the evaluator, a window's nodes are like constructed ones: they are in no projection of the input.
void retype(Expr& expr) {
  const Type item = expr.item_type();
  if (expr.type == Type::nodes || expr.type == Type::strings) expr.type = Type::items;
  expr.item = item == Type::nodes ? Type::items : item;
}

class ResidueMaker {
 public:
  explicit ResidueMaker(Sides& sides) : sides_(sides) {}

  JoinPlan::Residue make(Expr expr, bool is_result) {
    // Nodes are reported once and in order anyway, so a union across documents is their sequence.
    if (is_result && expr.op == Op::union_ && !sides_.side_of(expr)) {
      for (Expr& arg : expr.args) lower(arg, true);
      expr = make_items(Op::sequence, std::move(expr.args), expr.span);
    } else {
      lower(expr, is_result);
    }
    SlotMap slots;
    const auto count = static_cast<std::uint32_t>(operands_.size());
    for (std::uint32_t operand = 0; operand < count; ++operand) slots[kFirstOperand + operand] = operand;
    return {simplify(renumbered(std::move(expr), std::move(slots), count)), std::move(operands_)};
  }

 private:
  using Op = Expr::Op;

  // Above any slot of the subscription's own.
  static constexpr std::uint32_t kFirstOperand = 1U << 31U;

  [[noreturn]] void refuse(const Expr& expr) const {
    if (sides_.uses_inner_variable(expr))
      throw QueryError(
          "this needs the document of a variable of a nested 'for' or 'let', which reaches across documents; "
          "bind it among the first clauses",
          expr.span.begin);
    refuse_whole_window(expr);
    throw QueryError(
        std::string(expr.type == Type::nodes ? "a path here" : "this looks into documents, and") +
            " can use the variables of only one docType() 'for'; bind its nodes in a 'for' among the first "
            "clauses, and compare them in 'where'",
        expr.span.begin);
  }

  std::uint32_t add_whole(const Expr& range) {
    const std::uint32_t side = sides_.add_side(range);
    sides_[side].is_whole = true;
    return side;
  }

  void make_operand(Expr& expr, JoinPlan::Operand operand) {
    if (const std::optional<std::uint32_t> side = sides_.side_of(expr)) {
      operand.side = *side;
      operand.column = sides_.column(*side, expr);
    } else if (is_over_window(expr)) {
      // A binding uses a document that has a node for the loop, even if the loop gives nothing for it.
      if (expr.op == Op::flwr) add_whole(expr.args[0].args[0]);
      operand.side = add_whole(expr);
      operand.column = sides_.own_column(operand.side);
    } else {
      refuse(expr);
    }
    retype(expr);
    expr = make_variable(kFirstOperand + static_cast<std::uint32_t>(operands_.size()), expr.type, expr.item,
                         expr.span);
    operands_.push_back(std::move(operand));
  }

  // A loop over (A, B) sees all of A first, so it cannot be run on each document in turn.
  static bool keeps_document_order(const Expr& items) {
    return items.type == Type::nodes || (items.op == Op::flwr && keeps_document_order(items.args[0].args[0]));
  }

  [[nodiscard]] bool is_operand(const Expr& expr) const {
    if (sides_.side_of(expr)) return is_column(expr);
    return needs_tree(expr) || (expr.op == Op::flwr && is_over_window(expr) && keeps_document_order(expr) &&
                                follows_own_variables(expr));
  }

  void lower(Expr& expr, bool is_copied) {
    const auto needs_input = [](const Expr& part) { return part.op == Op::root || invokes_on_input(part); };
    if (expr.free.empty() && find_part(expr, needs_input) == nullptr) return;
    if (expr.op == Op::expose) expr = Expr(std::move(expr.args[0]));
    is_copied = is_copied && !is_atomic(expr.item_type());
    if (expr.is_call(Function::boolean) && expr.args[0].op == Op::intersect && !sides_.side_of(expr)) {
      std::vector<Expr> sets = std::move(expr.args[0].args);
      for (Expr& nodes : sets) make_operand(nodes, {.is_identity = true});
      expr = make_comparison(Comparison::equal, std::move(sets[0]), std::move(sets[1]), expr.span);
    } else if (is_operand(expr)) {
      make_operand(expr, {.is_copied = is_copied});
    } else {
      // A list of strings is true unless it is empty, which does not hold for just any sequence.
      if (expr.is_call(Function::boolean) && expr.args[0].type == Type::strings)
        expr.function = Function::exists;
      expr.args.resize(evaluated_args(expr).size());
      for (Expr& arg : expr.args) lower(arg, is_copied);
      retype(expr);
      refresh(expr);
    }
  }

  Sides& sides_;
  std::vector<JoinPlan::Operand> operands_;
};

}  // namespace

JoinPlan::Residue residue_of(const Expr& expr, bool is_result, Sides& sides) {
  return ResidueMaker(sides).make(expr, is_result);
}

bool follows_own_variables(const Expr& flwr) {
  return find_part(flwr, [&](const Expr& part) {
           return !std::ranges::includes(flwr.free, part.free) && needs_tree(part);
         }) != nullptr;
}

void refuse_whole_window(const Expr& expr) {
  if (window_in(expr) == nullptr || mixes_types(expr) || !expr.free.empty()) return;
  throw QueryError(
      "this would have to see a whole window at once; let a 'for' range over a plain docType() path, and "
      "compare it with the window in 'where'",
      expr.span.begin);
}

}  // namespace xsift::compiler
