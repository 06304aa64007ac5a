// Gives a variable a value for as long as this object lives.
#pragma once

#include <utility>

namespace xsift {

template <typename Type>
class Setting {
 public:
  Setting(Type& variable, Type value)
      : variable_(variable), before_(std::exchange(variable, std::move(value))) {}
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;
  ~Setting() { variable_ = std::move(before_); }

 private:
  Type& variable_;
  Type before_;
};

}  // namespace xsift
