// A query as one condition on the root node, with `selected` standing where its results are.
//
//   /a[b]/c     child::a[child::b and child::c[selected]]
//
// Written so, main paths and predicates lose their reverse axes by the same rules (after Olteanu, Meuss,
// Furche and Bry, "XPath: Looking Forward"). step() lifts each reverse step out of the forward step above it,
// and at the root node what is left of them is false.
//
//   child::a[parent::b]          self::b and child::a
//   descendant::a[ancestor::b]   (ancestor::b and descendant::a) or descendant-or-self::b[descendant::a]
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "compiler/ir/expr.hpp"

namespace xsift::hlqt {

// Equal conditions have the same id.
using ConditionId = std::uint32_t;
inline constexpr ConditionId kNever = 0;
inline constexpr ConditionId kAlways = 1;
inline constexpr ConditionId kSelected = 2;

struct Condition {
  enum class Op : std::uint8_t { never, always, selected, and_, or_, not_, step, value };

  Op op = Op::never;
  std::vector<ConditionId> operands;  // a step has one, which a node on its axis must satisfy
  compiler::Axis axis = compiler::Axis::self;
  compiler::NodeTest test;
  bool first = false;                     // a step of a path whose first node alone is asked
  const compiler::Expr* value = nullptr;  // a comparison, contains() or starts-with() of the node's own text
  compiler::Span span;                    // of the first place that asked for it
  bool selects = false;                   // `selected` is in it, in at most one operand of each `and`
  bool looks_up = false;                  // a reverse step is in it, and then under no forward step
  std::uint32_t height = 0;
};

// Throws the QueryError for something outside the language.
[[noreturn]] void refuse(const std::string& construct, compiler::Span span);

class Conditions {
 public:
  Conditions();

  const Condition& operator[](ConditionId id) const { return conditions_[id]; }

  // Each query may take so many units of work, in proportion to its length. spend() refuses it after that.
  void start_query(const compiler::Expr& query, std::size_t length);
  void spend();

  ConditionId all(const std::vector<ConditionId>& operands) { return connect(Condition::Op::and_, operands); }
  ConditionId any(const std::vector<ConditionId>& operands) { return connect(Condition::Op::or_, operands); }
  ConditionId negation(ConditionId operand);
  ConditionId value(const compiler::Expr& test);
  ConditionId step(compiler::Axis axis, const compiler::NodeTest& test, ConditionId then,
                   compiler::Span span);
  // The axis must be a forward one, and the condition must have no reverse step.
  ConditionId first_step(compiler::Axis axis, const compiler::NodeTest& test, ConditionId then);
  ConditionId at_root(ConditionId id);

 private:
  struct Lookup {
    ConditionId step;
    bool negated;
  };
  // One alternative of a condition: its reverse steps, and all the rest.
  struct Term {
    std::vector<Lookup> lookups;
    ConditionId rest = kAlways;
  };

  ConditionId add(Condition condition);
  ConditionId connect(Condition::Op op, const std::vector<ConditionId>& operands);
  ConditionId plain_step(compiler::Axis axis, compiler::NodeTest test, ConditionId then, compiler::Span span);
  std::vector<Term> terms_of(ConditionId id, bool negated);
  ConditionId lift_from_child(const compiler::NodeTest& test, const Term& term);
  ConditionId lift_from_descendant(const compiler::NodeTest& test, Term term);

  using Key = std::tuple<Condition::Op, std::vector<ConditionId>, compiler::Axis, compiler::NodeTest, bool,
                         std::string>;

  std::deque<Condition> conditions_;  // a deque, so that references to them stay valid
  std::map<Key, ConditionId> ids_;
  compiler::Span query_;
  std::size_t work_left_ = 0;
  std::uint32_t lifting_ = 0;
};

}  // namespace xsift::hlqt
