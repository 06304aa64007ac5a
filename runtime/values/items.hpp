// A sequence of any items, which counts against the run's limit on memory.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "runtime/context/budget.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class Items final : public Sequence {
 public:
  Items(Budget& budget, std::string_view holder) : charge_(budget, holder) {}

  // Adds each item of the value. Throws LimitError.
  void add(Value value);

  [[nodiscard]] std::size_t size() const override { return items_.size(); }
  [[nodiscard]] std::string_view at(std::size_t index) const override;
  [[nodiscard]] Value value(std::size_t index) const override { return items_[index]; }
  [[nodiscard]] bool truth() const override { return size() > 1 || (size() == 1 && to_boolean(items_[0])); }
  [[nodiscard]] Computed computed() const override { return computed_; }

 private:
  std::vector<Value> items_;
  Computed computed_;
  // Numbers are written out only when their text is asked for. A deque keeps the earlier texts in place.
  mutable std::unique_ptr<std::deque<std::string>> digits_;
  Charge charge_;
};

// About how many bytes the value holds that nothing else is charged for.
std::size_t bytes_held_by(const Value& value);

}  // namespace xsift::runtime
