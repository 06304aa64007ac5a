// Turns simplified queries into one network, with a constant number of transducers for each construct.
//
// Truth moves in two ways (docs/architecture.md). An activation takes a formula forward to a later node. A
// determination takes it back, through a variable that VC made at the earlier node. A forward axis in the
// main path and a reverse axis in a qualifier are activations; the other two cases are determinations.
//
// The class is defined in the files translate_*.cpp, one for each group of its functions.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "compiler/rewrite/streamability.hpp"
#include "compiler/translate/covering_paths.hpp"
#include "compiler/translate/network_graph.hpp"
#include "compiler/translate/query_sharing.hpp"

namespace xsift::compiler {

class Translator {
 public:
  Translator(std::span<const CompiledQuery> queries, bool has_families) : sharing_(queries, has_families) {}

  // Parts that this query has in common with earlier ones are shared.
  void add_query(const CompiledQuery& query, std::uint32_t index);
  std::vector<Transducer> finish() { return graph_.finish(); }

 private:
  // A tape, with what is known about its activations.
  struct Flow {
    Tape tape;
    Shape shape = CoveringPaths::kNothing;
    bool main = true;  // they carry only a formula, not a qualifier's variable or accumulator
  };

  // A flow after a qualifier, and the transducer that knows that qualifier's own formula.
  struct Qualified {
    Flow flow;
    Id verdict = kNoId;
  };

  // A VC with its SP and JO, while branches are added.
  struct Branching {
    Flow context;
    Id creator;
    Id split;
    Id join;
    std::uint32_t branches = 0;
  };

  // The path whose first node a function reads, and what it reads.
  struct NodeReading {
    const Expr* nodes;
    Reading reading;
  };

  static Flow root() { return {NetworkGraph::input(), CoveringPaths::kRootNode, true}; }
  static bool is_root(const Flow& flow) { return flow.tape == NetworkGraph::input(); }
  [[nodiscard]] std::string text_of(Span span) const;
  Flow flow_of(Shape shape) { return {shapes_.tape_of(shape), shape, true}; }
  Flow subset(Flow flow, Tape tape);

  // Paths.
  Flow follow(Flow from, const Expr& nodes);
  Flow follow_step(Flow from, const Expr& step);
  Flow follow_closure(Flow from, const Expr& closure);
  Flow advance(Flow from, Axis axis, const NodeTest& test);
  Flow retreat(Flow from, const Expr& step);
  Flow return_along(Flow targets, Axis reverse, const NodeTest& context);
  Flow unite(const std::vector<Flow>& flows);
  Flow combine(TransducerKind kind, Flow flow, Tape side);

  // Qualifiers. A `member` tape, where it exists, limits the nodes at which a path may end.
  Flow qualify_all(Flow flow, std::span<const Expr> predicates, Counting counting = {});
  Qualified qualify(Flow flow, const Expr& predicate, const Counting& counting);
  std::optional<Flow> test_in_line(Flow flow, const Expr& atom, const Counting& counting);
  void add_branches(Branching& branching, const Expr& condition, const Counting& counting);
  [[nodiscard]] bool is_too_deep(Tape member) const;
  Flow reach(Flow from, Steps steps, Tape member);
  Flow require(Flow flow, Steps steps, Tape member);
  Flow look_elsewhere(Flow flow, Steps steps, Tape member);
  Flow require_absolute(Flow flow, Steps steps);
  Branching open_qualifier(Flow context, const std::string& text);
  Flow open_branch(Branching& branching);
  void determine(Branching& branching, Flow witnesses);
  void add_gate(const Branching& branching, Condition::Gate gate);
  Flow close_qualifier(const Branching& branching) { return subset(branching.context, {branching.join, 0}); }

  // Values.
  static std::optional<NodeReading> reading_of(const Expr& value);
  // The path that one AC can turn into this value, and how.
  static std::optional<std::pair<const Expr*, Accumulation>> accumulation_of(const Expr& value);
  Flow compute(Flow flow, const Expr& value, std::uint32_t query = kNoId);
  Expr with_operands(const Expr& value, Flow context, Id computation);
  Expr against_list(const Expr& comparison, Flow context, Id computation);
  Expr add_operand(const Expr& value, const Expr& nodes, Accumulation accumulation, Flow context,
                   Id computation);

  // Makes the value of `expr` at each node of the flow the results of a query.
  void yield(Flow contexts, const Expr& expr, std::uint32_t query, std::uint32_t feed = kNoId);

  // Tables.
  class RowSplitter;
  void yield_rows(Flow rows, const Expr& row, std::uint32_t query);

  // Projections.
  Flow project(Flow context, const Expr& expr);

  // Query sets.
  std::optional<Flow> test_for_set(Flow flow, const Expr& predicate);
  Flow look_up(Flow flow, const Expr& predicate);
  void add_family(const Family& family);

  QuerySharing sharing_;
  NetworkGraph graph_;
  CoveringPaths shapes_{graph_};
  std::unordered_map<std::string, Qualified> shared_;
  std::string_view text_;         // of the query being added
  std::uint32_t looks_back_ = 0;  // reverse steps in qualifiers that are being translated
};

}  // namespace xsift::compiler
