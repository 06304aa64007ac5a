#include "transducers/row_joiner.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace xsift::transducers {
namespace {

bool comes_from(const compiler::Expr& expr, compiler::RowJoin::Source source) {
  return expr.op == compiler::Expr::Op::operand && expr.position == static_cast<std::uint32_t>(source);
}

}  // namespace

using runtime::Value;

RowJoiner::RowJoiner(const compiler::RowJoin& join, runtime::Results& results)
    : OperandEvaluator(results.rules()),
      expr_(join.row),
      results_(results),
      headers_(join.headers),
      number_(results.rows_before()) {
  budget_ = &results.budget();
  holder_ = "a column";
  results.draw_from([this] { return offer_next(); });
}

void RowJoiner::place_reserved() {
  std::string& references = references_.emplace_back();
  for (HeaderTransducer* header : headers_) runtime::put_text_field(references, header->refer());
  budget_->charge(references.size(), holder_);
}

void RowJoiner::place_left() {
  budget_->remove(references_.front().size());
  references_.pop_front();
}

void RowJoiner::take_item(const runtime::Item& parts) {
  if (fault_) return;
  record_ = references_.front();
  runtime::put_text_field(record_, parts.text);
  for (const runtime::CellSpan& cell : parts.cells) {
    runtime::put_field(record_, cell.end);
    runtime::put_field(record_, cell.column);
    runtime::put_field(record_, cell.kind);
  }
  waiting_.push(record_);
  results_.backlog_changed();
}

void RowJoiner::take_fault(const std::exception_ptr& fault) {
  if (!fault_) fault_ = fault;
  results_.backlog_changed();
}

// No row comes after one that has failed.
bool RowJoiner::offer_next() {
  if (std::exchange(has_failed_, true)) return false;
  const bool joined = join_next();
  has_failed_ = false;
  return joined;
}

bool RowJoiner::join_next() {
  std::optional<std::string_view> record = waiting_.front();
  if (!record && fault_) std::rethrow_exception(fault_);
  if (!record) return false;
  for (HeaderTransducer* header : headers_) {
    if (!header->look_up(runtime::take_text_field(*record))) return false;
  }
  text_ = runtime::take_text_field(*record);
  cells_.clear();
  while (!record->empty()) {
    cells_.push_back({runtime::take_field<std::size_t>(*record), runtime::take_field<std::uint32_t>(*record),
                      runtime::take_field<runtime::ResultKind>(*record)});
  }
  ++number_;
  make_row();
  waiting_.pop();
  results_.offer_value(0, {.text = row_.text, .cells = row_.cells});
  return true;
}

void RowJoiner::make_row() {
  row_.text.clear();
  row_.cells.clear();
  for (std::uint32_t column = 0; column < expr_.args.size(); ++column) {
    const compiler::Expr& cell = expr_.args[column];
    if (!comes_from(cell, compiler::RowJoin::Source::part)) {
      row_.add(column, evaluate(cell));
      continue;
    }
    for (auto [at, end] = cells_of(cell.operand); at < end; ++at) {
      row_.text += runtime::cell_text(text_, cells_, at);
      row_.cells.push_back({row_.text.size(), column, cells_[at].kind});
    }
  }
}

std::pair<std::size_t, std::size_t> RowJoiner::cells_of(std::uint32_t part) const {
  const auto found = std::ranges::equal_range(cells_, part, {}, &runtime::CellSpan::column);
  return {found.begin() - cells_.begin(), found.end() - cells_.begin()};
}

std::optional<Value> RowJoiner::supply(const compiler::Expr& expr) {
  if (expr.free.empty() || (expr.uses & compiler::kUsesNode) != 0) return OperandEvaluator::supply(expr);
  std::uint64_t version = 0;
  for (const std::uint32_t header : expr.free) version += headers_[header]->version();
  if (const auto known = remembered_.find(&expr);
      known != remembered_.end() && known->second.version == version)
    return known->second.value;
  std::optional<Value> value = OperandEvaluator::supply(expr);
  if (value) remembered_.insert_or_assign(&expr, Remembered{version, *value});
  return value;
}

Value RowJoiner::value_of(const compiler::Expr& operand) {
  if (comes_from(operand, compiler::RowJoin::Source::header)) return headers_[operand.operand]->value();
  if (comes_from(operand, compiler::RowJoin::Source::number)) return static_cast<double>(number_);
  auto [at, end] = cells_of(operand.operand);
  std::string_view first = at < end ? runtime::cell_text(text_, cells_, at) : "";
  if (operand.type == compiler::Type::string) return std::string(first);
  if (operand.type == compiler::Type::boolean) return first == "true";
  if (operand.type == compiler::Type::number) return runtime::take_field<double>(first);
  auto list = std::make_shared<runtime::Strings>();
  for (; at < end; ++at) list->items.emplace_back(runtime::cell_text(text_, cells_, at));
  return list;
}

}  // namespace xsift::transducers
