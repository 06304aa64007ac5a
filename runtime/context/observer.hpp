// What a trace is told of formulas and candidates, as it happens.
#pragma once

#include <cstdint>
#include <string_view>

namespace xsift::runtime {

struct Candidate;

// A variable is a Formula, and a slot names a candidate. Both numbers are reused once they are freed.
class Observer {
 public:
  virtual void variable_made(std::uint32_t variable, std::uint32_t origin) = 0;
  // These two are called for gates as well as variables.
  virtual void formula_determined(std::uint32_t formula, bool value) = 0;
  virtual void formula_freed(std::uint32_t formula) = 0;

  virtual void candidate_added(std::uint32_t slot, const Candidate& candidate, std::uint32_t formula) = 0;
  virtual void candidate_left(std::uint32_t slot, bool released) = 0;
  virtual void value_released(std::string_view text) = 0;

 protected:
  ~Observer() = default;
};

}  // namespace xsift::runtime
