#include "compiler/ir/function_signatures.hpp"

#include <algorithm>
#include <array>

namespace xsift::compiler {
namespace {

constexpr auto kSignatures = std::to_array<Signature>({
#define XSIFT_GROUP(title)
#define XSIFT_FUNCTION(id, name, parameters, result, summary) {Function::id, name, parameters, result},
#include "compiler/ir/functions.inc"
#undef XSIFT_FUNCTION
#undef XSIFT_GROUP
});

bool is_parameter(char letter) { return letter != '|' && letter != '+' && letter != '.'; }

std::size_t count_parameters(std::string_view letters) {
  return static_cast<std::size_t>(std::ranges::count_if(letters, is_parameter));
}

}  // namespace

std::size_t Signature::required() const {
  return count_parameters(parameters.substr(0, parameters.find('|')));
}

std::size_t Signature::most() const {
  return parameters.ends_with('+') ? SIZE_MAX : count_parameters(parameters);
}

char Signature::parameter(std::size_t argument) const {
  char found = 'A';
  for (const char letter : parameters) {
    if (!is_parameter(letter)) continue;
    found = letter;
    if (argument-- == 0) break;
  }
  return found;
}

std::span<const Signature> signatures() { return kSignatures; }

const Signature* find_signature(std::string_view name) {
  const auto* found = std::ranges::find(kSignatures, name, &Signature::name);
  return found == kSignatures.end() ? nullptr : found;
}

}  // namespace xsift::compiler
