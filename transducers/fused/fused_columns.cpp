#include "transducers/fused/fused_columns.hpp"

#include <algorithm>
#include <utility>

namespace xsift::transducers {
namespace {

// A slot that has held more gives its memory back when its row ends.
constexpr std::size_t kLongestSlotReused = std::size_t{1} << 20U;

const compiler::Transducer& any_child_element() {
  static const compiler::Transducer kPlan{.kind = compiler::TransducerKind::child,
                                          .detail = compiler::of_kinds(compiler::kElement)};
  return kPlan;
}

}  // namespace

FusedColumns::FusedColumns(const compiler::Plan& plan, SharedState& shared, ComputationTransducer& row)
    : StepTransducer({shared, row.id(), any_child_element()}, false), owner_(row), steps_(1) {
  for (const compiler::FusedColumn& column : plan.fusion.columns) {
    const compiler::Transducer& accumulator = plan.transducers[column.accumulator];
    const auto& accumulation = std::get<compiler::Accumulation>(accumulator.detail);
    const std::uint32_t operand = accumulation.operand;
    columns_.resize(std::max<std::size_t>(columns_.size(), operand + 1));
    columns_[operand] = {accumulation.fold, accumulator.argument, column.steps.empty()};
    below_tag_ += column.steps.empty() ? 0 : 1;
    std::uint32_t step = 0;
    for (const compiler::FusedColumn::Step& wanted : column.steps) step = step_for(plan, step, wanted);
    if (column.attribute == compiler::kNoId) {
      steps_[step].element_columns.push_back(operand);
    } else {
      const auto& test = std::get<compiler::NodeTest>(plan.transducers[column.attribute].detail);
      steps_[step].attribute_columns.push_back({shared.labels.add(test), operand});
    }
  }
  row.attach(*this);
}

// Columns share the steps that have no qualifier.
std::uint32_t FusedColumns::step_for(const compiler::Plan& plan, std::uint32_t parent,
                                     const compiler::FusedColumn::Step& wanted) {
  const auto test_of = [&](compiler::Id id) -> const compiler::NodeTest& {
    return std::get<compiler::NodeTest>(plan.transducers[id].detail);
  };
  for (const std::uint32_t child : steps_[parent].children) {
    if (wanted.required.empty() && steps_[child].required.empty() &&
        *steps_[child].test.test == test_of(wanted.transducer))
      return child;
  }
  Step step{.test = shared_.labels.add(test_of(wanted.transducer))};
  for (const auto [attribute, test] : wanted.required) {
    step.required.push_back({shared_.labels.add(test_of(attribute)), nullptr});
    if (test == compiler::kNoId) continue;
    step.required.back().test = std::make_unique<runtime::ValueReader>(
        std::get<compiler::Reading>(plan.transducers[test].detail), static_cast<Listener&>(*this),
        shared_.results.rules(), shared_.results.budget(), plan.transducers[test].argument);
  }
  steps_[parent].interest |= step.test.interest;
  steps_[parent].children.push_back(static_cast<std::uint32_t>(steps_.size()));
  steps_.push_back(std::move(step));
  return steps_[parent].children.back();
}

void FusedColumns::open(std::uint32_t context) {
  if (context >= rows_.size()) rows_.resize(context + 1);
  rows_[context].slots.resize(columns_.size());
  rows_[context].unfinished = below_tag_;
  if (shared_.message.is_container()) reach(context, 0);
  if (below_tag_ == 0 || !shared_.message.is_container()) {
    owner_.completed(context);
    owner_.retired(context);
  }
}

void FusedColumns::matched(Activation /*activation*/) {
  const runtime::Message& message = shared_.message;
  // This element may have opened a row of its own already.
  for (std::size_t at = reached_.size(); at > 0 && reached_[at - 1].depth + 1 >= message.depth; --at) {
    const Open parent = reached_[at - 1];
    if (parent.depth == message.depth) continue;
    for (const std::uint32_t child : steps_[parent.index].children) {
      const Step& step = steps_[child];
      if (step.test.passes(message) &&
          std::ranges::all_of(step.required, [&](const Requirement& each) { return is_met(each); }) &&
          owner_.is_undecided(parent.context))
        reach(parent.context, child);
    }
  }
}

bool FusedColumns::passes(const runtime::LabelledTest& test, const xml::Attribute& attribute) {
  return (test.label == attribute.name->label || test.label == runtime::kAnyName) &&
         test.passes(
             {.kind = compiler::kAttribute, .name = attribute.name, .cursor = shared_.message.cursor});
}

bool FusedColumns::is_met(const Requirement& requirement) {
  xml::Cursor& cursor = *shared_.message.cursor;
  return std::ranges::any_of(cursor.attribute_names(), [&](const xml::Attribute& attribute) {
    return passes(requirement.attribute, attribute) &&
           (!requirement.test || requirement.test->test(cursor.value_of(attribute)));
  });
}

void FusedColumns::reach(std::uint32_t context, std::uint32_t index) {
  const Step& step = steps_[index];
  xml::Cursor& cursor = *shared_.message.cursor;
  const std::uint32_t depth = shared_.message.depth;
  if (!step.attribute_columns.empty() && depth > 0) {
    for (const xml::Attribute& attribute : cursor.attribute_names()) {
      for (const auto& [test, operand] : step.attribute_columns) {
        if (!passes(test, attribute) || !begin_value(context, operand)) continue;
        add_text(context, operand, cursor.value_of(attribute));
        end_value(context, operand);
      }
    }
  }
  for (const std::uint32_t operand : step.element_columns) {
    if (!begin_value(context, operand)) continue;
    if (const std::optional<std::string_view> whole = cursor.leaf_text()) {
      add_text(context, operand, *whole);
      end_value(context, operand);
      continue;
    }
    if (reading_.empty()) shared_.listen(*this);
    reading_.push_back({depth, context, operand});
    cursor.want_descendants(xml::kCharacters);
    wait_for_end();
  }
  if (step.children.empty()) return;
  reached_.push_back({depth, context, index});
  cursor.want_children(depth, step.interest);
  wait_for_end();
}

void FusedColumns::wait_for_end() {
  if (is_at(shared_.message.depth)) return;
  push(shared_.message.depth, {});
  shared_.call_at_own_end(*this);
}

// Counts a node, and says whether its text is wanted.
bool FusedColumns::begin_value(std::uint32_t context, std::uint32_t operand) {
  if (!columns_[operand].is_in_tag && rows_[context].unfinished == 0) return false;
  const std::uint64_t before = rows_[context].slots[operand].count++;
  const runtime::Fold fold = columns_[operand].fold;
  return fold == runtime::Fold::list || (fold == runtime::Fold::first && before == 0);
}

void FusedColumns::add_text(std::uint32_t context, std::uint32_t operand, std::string_view piece) {
  rows_[context].slots[operand].text += piece;
  rows_[context].charged += piece.size();
  shared_.results.budget().charge(piece.size(), columns_[operand].holder);
}

void FusedColumns::end_value(std::uint32_t context, std::uint32_t operand) {
  Row& row = rows_[context];
  row.slots[operand].ends.push_back(row.slots[operand].text.size());
  row.charged += sizeof(runtime::CellSpan);
  const Column& column = columns_[operand];
  shared_.results.budget().charge(sizeof(runtime::CellSpan), column.holder);
  if (column.fold == runtime::Fold::first && !column.is_in_tag && --row.unfinished == 0)
    owner_.completed(context);
}

void FusedColumns::text(std::string_view piece) {
  for (const Open& open : reading_) {
    if (owner_.is_undecided(open.context)) add_text(open.context, open.index, piece);
  }
}

void FusedColumns::node_ended(std::uint32_t depth) {
  pop();
  while (!reading_.empty() && reading_.back().depth == depth) {
    const Open ended = reading_.back();
    reading_.pop_back();
    if (reading_.empty()) shared_.stop_listening(*this);
    if (owner_.is_undecided(ended.context)) end_value(ended.context, ended.index);
  }
  while (!reached_.empty() && reached_.back().depth == depth) {
    const Open ended = reached_.back();
    reached_.pop_back();
    if (ended.index != 0) continue;
    if (rows_[ended.context].unfinished > 0) owner_.completed(ended.context);
    owner_.retired(ended.context);
  }
}

void FusedColumns::discard(std::uint32_t context) {
  Row& row = rows_[context];
  if (row.charged > kLongestSlotReused) row.slots = std::vector<Slot>(columns_.size());
  shared_.results.budget().remove(std::exchange(row.charged, 0));
  for (Slot& slot : row.slots) {
    slot.text.clear();
    slot.ends.clear();
    slot.count = 0;
  }
}

runtime::Value FusedColumns::value(std::uint32_t context, std::uint32_t operand) {
  const Slot& slot = rows_[context].slots[operand];
  if (columns_[operand].fold == runtime::Fold::count) return static_cast<double>(slot.count);
  if (columns_[operand].fold == runtime::Fold::first) return slot.text;
  auto texts = std::make_shared<runtime::Strings>();
  std::size_t start = 0;
  for (const std::size_t end : slot.ends) {
    texts->items.emplace_back(slot.text, start, end - start);
    start = end;
  }
  return texts;
}

bool FusedColumns::add_cells(std::uint32_t context, std::uint32_t operand, std::uint32_t column,
                             runtime::RowValue& row) {
  if (columns_[operand].fold != runtime::Fold::list) return false;
  const Slot& slot = rows_[context].slots[operand];
  for (const std::size_t end : slot.ends)
    row.cells.push_back({.end = row.text.size() + end, .column = column});
  row.text += slot.text;
  return true;
}

}  // namespace xsift::transducers
