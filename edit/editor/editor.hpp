// Carries out the edits on the marked nodes, in the order of the input.
//
// A node's start is taken when the verdicts on it and on its attributes are known, or as soon as one removes
// it. What lies inside a node that is removed, or that gets a new value, is skipped without a look at its
// verdicts.
#pragma once

#include <optional>
#include <string>

#include "edit/editor/start_tag.hpp"

namespace xsift::edit {

class Editor final : public Marker {
 public:
  // The plan must outlast it.
  Editor(RewriteSink& sink, runtime::Results& results, const EditPlan& plan)
      : Marker(sink, results, plan.query, plan.roles), plan_(plan) {}

  void end_input() override;
  bool describe_rest(std::string& out) const override;
  void begin_chunk() override;

 private:
  bool take_start(MarkedNode& node) override;
  bool take_end(MarkedNode& node) override;
  void pass_to(std::uint64_t offset) override;
  void write_decided() override;

  [[nodiscard]] bool is_removed(const MarkedNode& node) const;
  [[nodiscard]] bool is_ready(const MarkedNode& node, bool for_end) const;
  void count_top_level(const MarkedNode& node, bool is_kept);
  void check_document() const;
  void start_leaf(const MarkedNode& node);
  void insert_content(const MarkedNode& node, std::string markup);
  void end_element_of(const MarkedNode& node);

  const EditPlan& plan_;
  Changes changes_;
  std::optional<std::uint32_t> skipped_;  // the depth of the open node whose content is being skipped
  Position latest_;                       // of the latest node that was changed

  // A document must keep an element. It lasts up to the next prolog, since its elements may be records in a
  // row.
  std::uint64_t prologs_ = 0;
  bool has_element_ = false;
  std::optional<Position> removed_root_;
};

}  // namespace xsift::edit
