#include "compiler/subscription/table_query.hpp"

#include <utility>

#include "compiler/resolve/typing.hpp"
#include "compiler/subscription/clauses.hpp"

namespace xsift::compiler {
namespace {

Expr cell_of(Expr value) {
  const Span span = value.span;
  if (may_be_absent(value)) value = make_items(Expr::Op::sequence, list_of(std::move(value)), span);
  Expr cell = make_variable(JoinPlan::kFirstInnerSlot, value.type, value.item, span);
  Expr let = make_expr(Expr::Op::let, Type::items, std::move(value));
  let.operand = cell.operand;
  Expr size = make_typed_call(Function::count, list_of(cell), span);
  Expr items = make_items(Expr::Op::sequence, list_of(std::move(size), std::move(cell)), span);
  return make_items(Expr::Op::flwr, list_of(std::move(let), std::move(items)), span);
}

}  // namespace

ResolvedQuery table_query(std::span<const JoinPlan::Range> ranges,
                          std::span<const JoinPlan::Piece* const> columns) {
  std::string text = *ranges[0].items.query;
  const auto placed = [&](const JoinPlan::Piece& piece) {
    Expr expr = piece.expr;
    if (piece.query == ranges[0].items.query) return expr;
    shift_spans(expr, text.size());
    text += *piece.query;
    return expr;
  };
  std::vector<Expr> inside;
  for (const JoinPlan::Piece* column : columns) inside.push_back(cell_of(placed(*column)));
  for (auto level = static_cast<std::uint32_t>(ranges.size()); level-- > 0;) {
    Expr clause = make_expr(Expr::Op::for_, Type::items, placed(ranges[level].items));
    const Span span = clause.span;
    clause.operand = 2 * level;
    clause.position = ranges[level].has_position ? 2 * level + 1 : kNoSlot;
    clause.textual = ranges[level].allows_empty;
    inside.insert(inside.begin(), make_number(level, span));
    Expr row = make_items(Expr::Op::sequence, std::move(inside), span);
    inside = list_of(make_items(Expr::Op::flwr, list_of(std::move(clause), std::move(row)), span));
  }
  return {renumbered(std::move(inside[0]), {}, 0), std::move(text)};
}

}  // namespace xsift::compiler
