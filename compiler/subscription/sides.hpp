// The sides of a join while it is planned: which outer variables each has, and its pieces in the form that
// subscriptions share.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/subscription/clauses.hpp"
#include "compiler/subscription/join_plan.hpp"

namespace xsift::compiler {

class Sides {
 public:
  // `by_uri` says that the options match all names by URI.
  Sides(std::string_view query, bool by_uri)
      : query_(std::make_shared<const std::string>(query)), by_uri_(by_uri) {}

  // Both throw QueryError if there are too many.
  std::uint32_t add_side(Expr range);
  // The range must be over a window, or start from one side.
  void add_variable(const Expr& clause);
  // Appends steps to the path that is the side's only range.
  void extend_range(std::uint32_t side, std::span<const Expr> steps);

  // The one side whose variables the expression uses, if it uses no others and no window.
  [[nodiscard]] std::optional<std::uint32_t> side_of(const Expr& expr) const;
  [[nodiscard]] bool uses_inner_variable(const Expr& expr) const;
  // What min and max give counts as a number, but may be text or nothing.
  [[nodiscard]] bool is_surely_number(const Expr& number) const;
  // The variables that it uses, and those that they descend from.
  [[nodiscard]] std::vector<JoinPlan::Variable> variables_behind(const Expr& expr) const;

  JoinPlan::Piece column(std::uint32_t side, const Expr& expr);
  [[nodiscard]] JoinPlan::Piece own_column(std::uint32_t side) const;

  JoinPlan::Side& operator[](std::uint32_t side) { return sides_[side]; }
  std::vector<JoinPlan::Side> take() { return std::move(sides_); }

 private:
  struct Bound {
    JoinPlan::Variable variable;
    std::uint32_t slot;
    std::uint32_t position;
    std::vector<std::uint32_t> parents;  // the slots that its range uses
    bool may_be_extreme;
  };

  [[nodiscard]] const Bound* find(std::uint32_t slot) const;
  [[nodiscard]] JoinPlan::Piece piece(Expr expr) const;
  void set_range(JoinPlan::Side& side, Expr range) const;

  std::shared_ptr<const std::string> query_;
  bool by_uri_;
  std::vector<JoinPlan::Side> sides_;
  std::vector<Bound> bound_;
};

}  // namespace xsift::compiler
