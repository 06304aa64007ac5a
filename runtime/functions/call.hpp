// A call of one of the functions in compiler/ir/functions.inc, as its body sees it.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "compiler/ir/expr.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/items.hpp"

namespace xsift::runtime {

struct Call {
  const compiler::Expr& expr;
  std::span<Value> args;  // converted as the parameters say; the body may move from them
  EvaluationContext& rules;
  // Null in the network, which calls only the functions that take and give no items.
  Budget* budget = nullptr;
  std::string_view holder{};
  const std::function<Node(const Item&)>* make_node = nullptr;

  [[nodiscard]] std::string& text(std::size_t index) const { return std::get<std::string>(args[index]); }
  [[nodiscard]] double number(std::size_t index) const { return std::get<double>(args[index]); }
  // The empty string if the argument is left out.
  [[nodiscard]] const std::string& text_or_empty(std::size_t index) const;
  // The first item of an argument, if it has one.
  [[nodiscard]] std::optional<Value> first(std::size_t index) const;
  // Likewise, but it fails if there are more. `user` is the operator, as a message names it.
  [[nodiscard]] std::optional<Value> only(std::size_t index, std::string_view user) const;
  // The first item as a date, a dateTime or a duration, to which a text is cast. Null if there is no item.
  [[nodiscard]] AtomPtr temporal(std::size_t index, AtomType type) const;
  // Fails unless the item is a node.
  [[nodiscard]] Node node(Value item) const;
  // The function's name or operator, as a message shows it.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::shared_ptr<Items> make_items() const { return std::make_shared<Items>(*budget, holder); }

  // Calls visit(Value) for each item of an argument.
  template <typename Visit>
  void for_each(std::size_t index, const Visit& visit) const {
    for (std::size_t i = 0, size = size_of(args[index]); i < size; ++i) {
      rules.count_step();
      visit(item_at(args[index], i));
    }
  }
};

// Throws InputError for a fault that the data causes, and LimitError.
Value call_function(const Call& call);

namespace functions {
#define XSIFT_GROUP(title)
#define XSIFT_FUNCTION(id, name, parameters, result, summary) Value id(const Call& call);
#include "compiler/ir/functions.inc"
#undef XSIFT_FUNCTION
#undef XSIFT_GROUP
}  // namespace functions

}  // namespace xsift::runtime
