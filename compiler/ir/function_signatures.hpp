// What the compiler knows of the functions in functions.inc.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace xsift::compiler {

enum class Function : std::uint8_t {
#define XSIFT_GROUP(title)
#define XSIFT_FUNCTION(id, name, parameters, result, summary) id,
#include "compiler/ir/functions.inc"
#undef XSIFT_FUNCTION
#undef XSIFT_GROUP
};

struct Signature {
  Function function;
  std::string_view name;
  std::string_view parameters;
  char result;

  [[nodiscard]] std::size_t required() const;
  // SIZE_MAX if the last may be repeated.
  [[nodiscard]] std::size_t most() const;
  // The letter of the parameter that takes this argument.
  [[nodiscard]] char parameter(std::size_t argument) const;
  [[nodiscard]] bool takes_context() const { return parameters.ends_with('.'); }
};

// In the order of Function.
std::span<const Signature> signatures();
inline const Signature& signature_of(Function function) {
  return signatures()[static_cast<std::size_t>(function)];
}
// Null if there is no such function.
const Signature* find_signature(std::string_view name);

}  // namespace xsift::compiler
