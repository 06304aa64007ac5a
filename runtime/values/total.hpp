// sum, min, max or avg of any items that come one by one. One typed atom among them makes all of them count
// by the rules of XPath 3.1; without one they count by those of Aggregate.
#pragma once

#include <exception>
#include <optional>
#include <string>

#include "runtime/values/aggregate.hpp"

namespace xsift::runtime {

class Total {
 public:
  // Unless `may_be_typed`, no item is a typed atom.
  Total(compiler::Function function, bool may_be_typed) : function_(function), may_be_typed_(may_be_typed) {}

  // Adds each item of the value. A fault is kept for value() to raise.
  void add(const Value& items, EvaluationContext& rules);
  [[nodiscard]] Value value(EvaluationContext& rules) const;
  [[nodiscard]] std::size_t text_bytes() const { return plain_.text_bytes(); }

 private:
  void add_text(std::string_view text, const EvaluationContext& rules);
  void add_typed(Value item, EvaluationContext& rules);

  compiler::Function function_;
  bool may_be_typed_;
  bool has_typed_ = false;
  bool has_double_ = false;
  std::uint64_t count_ = 0;
  Aggregate plain_;
  std::optional<Value> typed_;
  std::optional<std::string> no_number_;  // the start of the first text that is none
  std::exception_ptr fault_;
};

}  // namespace xsift::runtime
