// Runs the fused columns of a table (compiler/ir/fusion.hpp). Each open row has a slot for each of them.
//
//   @id and nd/@ref on <way id="1"><nd ref="2"/>…     the tag of <way> fills one slot, and each <nd> adds to
//   the other
//
// The columns' steps form a tree. To the router the whole group is one child step, which is active wherever
// an open element has reached a step with more below it. No route, formula or accumulator is made.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "transducers/computation.hpp"
#include "transducers/core/step.hpp"

namespace xsift::transducers {

class FusedColumns final : public StepTransducer,
                           public ComputationTransducer::Slots,
                           private TextListener,
                           private runtime::ValueReader::Listener {
 public:
  // It attaches itself to `row`.
  FusedColumns(const compiler::Plan& plan, SharedState& shared, ComputationTransducer& row);

  // The CO opens a row instead.
  void activate(Activation /*activation*/) override {}
  void matched(Activation activation) override;
  void node_ended(std::uint32_t depth) override;
  [[nodiscard]] runtime::Truth activated_at(std::uint32_t /*depth*/) const override {
    return runtime::Truth::unknown;
  }

 private:
  struct Requirement {
    runtime::LabelledTest attribute;
    std::unique_ptr<runtime::ValueReader> test;  // null if the attribute only has to be there
  };

  struct AttributeColumn {
    runtime::LabelledTest attribute;
    std::uint32_t operand;
  };

  struct Step {
    runtime::LabelledTest test{};
    std::vector<Requirement> required{};
    std::vector<std::uint32_t> children{};
    xml::Interest interest = 0;  // of the children
    std::vector<AttributeColumn> attribute_columns{};
    std::vector<std::uint32_t> element_columns{};
  };

  struct Column {
    runtime::Fold fold = runtime::Fold::list;
    std::string_view holder;
    bool is_in_tag = false;  // the row's start tag has all of it
  };

  struct Slot {
    std::string text;
    std::vector<std::size_t> ends;  // of each value in `text`
    std::uint64_t count = 0;
  };

  struct Row {
    std::vector<Slot> slots;  // by operand
    std::size_t charged = 0;
    std::uint32_t unfinished = 0;  // slots that may still change
  };

  // An open element that has reached a step, or whose text goes into the slot of an operand.
  struct Open {
    std::uint32_t depth;
    std::uint32_t context;
    std::uint32_t index;  // of the step or the operand
  };

  void open(std::uint32_t context) override;
  void discard(std::uint32_t context) override;
  runtime::Value value(std::uint32_t context, std::uint32_t operand) override;
  bool add_cells(std::uint32_t context, std::uint32_t operand, std::uint32_t column,
                 runtime::RowValue& row) override;
  void text(std::string_view piece) override;
  void value_read(std::size_t /*index*/, runtime::Value&& /*value*/) override {}

  std::uint32_t step_for(const compiler::Plan& plan, std::uint32_t parent,
                         const compiler::FusedColumn::Step& wanted);
  bool passes(const runtime::LabelledTest& test, const xml::Attribute& attribute);
  bool is_met(const Requirement& requirement);
  void reach(std::uint32_t context, std::uint32_t step);
  void wait_for_end();
  bool begin_value(std::uint32_t context, std::uint32_t operand);
  void add_text(std::uint32_t context, std::uint32_t operand, std::string_view piece);
  void end_value(std::uint32_t context, std::uint32_t operand);

  ComputationTransducer& owner_;
  std::vector<Step> steps_;      // the first stands for the row
  std::vector<Column> columns_;  // by operand
  std::uint32_t below_tag_ = 0;  // how many columns are not all in the row's start tag
  std::vector<Row> rows_;        // by context
  std::vector<Open> reached_;
  std::vector<Open> reading_;
};

}  // namespace xsift::transducers
