// The static query tree (SQT) of a query set, and the hashtable that leads from a name to its snodes.
//
//   //a[b or not(c)]/d     root ─//─ a ─/─ d ─ output
//                                    └ or ─┬─/─ b
//                                          └ not ─/─ c
//
// The primary paths of the queries share their common prefixes. Under a predicate Boolean tree (PBT) the rest
// of a path is one more operand of its first step's PBT: [b/c] is [b[c]].
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "backends/hlqt/conditions.hpp"
#include "base/pool.hpp"
#include "compiler/ir/plan.hpp"
#include "runtime/context/labels.hpp"

namespace xsift::hlqt {

// A snode's place in the tree. Parents come before their children, and the root is 0.
using SnodeId = std::uint32_t;

// A node of a PBT.
struct Spnode {
  enum class Type : std::uint8_t { and_, or_, path, value };

  Type type = Type::path;
  bool negated = false;          // on its way to the parent
  std::uint32_t parent = kNone;  // in the same PBT
  std::uint32_t operands = 0;
  std::uint32_t target = kNone;  // the snode of a path, or the place in StaticTree::values()
};

// What the tokenizer must deliver for some steps from one node.
struct Wishes {
  xml::Interest children = 0;
  xml::Interest descendants = 0;
};

struct Snode {
  compiler::Axis axis = compiler::Axis::self;  // child, descendant, descendant-or-self or self
  runtime::LabelledTest test{};
  SnodeId parent = kNone;
  std::uint32_t leaf = kNone;          // the spnode above it in its parent's PBT; none on a primary path
  bool first = false;                  // see Condition::first
  bool ends_first = false;             // the last step of such a path
  std::vector<Spnode> pbt;             // the root is first; empty without a predicate
  std::vector<SnodeId> children;       // on primary paths
  std::vector<std::uint32_t> outputs;  // the queries that select its nodes

  Wishes for_predicate;
  Wishes for_children;
  bool wants_attributes = false;
  bool wants_deep_attributes = false;

  [[nodiscard]] bool is_primary() const { return leaf == kNone; }
};

struct ValueTest {
  compiler::Reading reading;
  SnodeId snode;
  std::uint32_t leaf;
};

class StaticTree {
 public:
  using Fold = compiler::Accumulation::Fold;

  // Throws QueryError. The plan must outlive it.
  explicit StaticTree(const compiler::Plan& plan);
  StaticTree(const StaticTree&) = delete;
  StaticTree& operator=(const StaticTree&) = delete;

  [[nodiscard]] const compiler::Plan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<Snode>& snodes() const { return snodes_; }
  [[nodiscard]] const std::vector<ValueTest>& values() const { return values_; }
  [[nodiscard]] std::optional<Fold> fold(std::uint32_t query) const { return folds_[query]; }
  [[nodiscard]] bool selects_attributes() const { return selects_attributes_; }

  [[nodiscard]] const runtime::Labels& labels() const { return labels_; }
  // The snodes that test for the label, in rising order. Those of runtime::kAnyName are the wildcards.
  [[nodiscard]] const std::vector<SnodeId>& slist(std::uint32_t label) const { return slists_[label]; }

 private:
  void add_primary(SnodeId parent, ConditionId id, std::uint32_t query);
  SnodeId add_snode(SnodeId parent, std::uint32_t leaf, const Condition& step, ConditionId predicate);
  void add_spnode(SnodeId owner, std::uint32_t parent, ConditionId id);

  const compiler::Plan& plan_;
  Conditions conditions_;
  runtime::Labels labels_;
  std::vector<std::vector<SnodeId>> slists_;
  std::vector<Snode> snodes_;
  std::vector<ValueTest> values_;
  std::vector<std::optional<Fold>> folds_;
  std::map<std::tuple<SnodeId, compiler::Axis, compiler::NodeTest, ConditionId>, SnodeId> prefixes_;
  bool selects_attributes_ = false;
};

}  // namespace xsift::hlqt
