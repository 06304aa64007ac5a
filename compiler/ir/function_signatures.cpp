#include "compiler/ir/function_signatures.hpp"

#include <algorithm>
#include <array>

namespace xsift::compiler {
namespace {

constexpr auto kSignatures = std::to_array<Signature>({
    {"abs", Function::abs, Type::number, "n", 1},
    {"avg", Function::avg, Type::number, "L", 1},
    {"boolean", Function::boolean, Type::boolean, "a", 1},
    {"ceiling", Function::ceiling, Type::number, "n", 1},
    {"concat", Function::concat, Type::string, "ss", 2, true},
    {"contains", Function::contains, Type::boolean, "ss", 2},
    {"count", Function::count, Type::number, "L", 1},
    {"distinct-values", Function::distinct_values, Type::strings, "L", 1},
    {"empty", Function::not_, Type::boolean, "L", 1},
    {"ends-with", Function::ends_with, Type::boolean, "ss", 2},
    {"exists", Function::boolean, Type::boolean, "L", 1},
    {"false", Function::false_, Type::boolean, "", 0},
    {"floor", Function::floor, Type::number, "n", 1},
    {"id", Function::id, Type::nodes, "a", 1},
    {"lang", Function::language_matches, Type::boolean, "s", 1},
    {"last", Function::last, Type::number, "", 0},
    {"local-name", Function::local_name, Type::string, "N", 0},
    {"lower-case", Function::lower_case, Type::string, "s", 1},
    {"matches", Function::matches, Type::boolean, "sss", 2},
    {"max", Function::max, Type::number, "L", 1},
    {"min", Function::min, Type::number, "L", 1},
    {"name", Function::name, Type::string, "N", 0},
    {"namespace-uri", Function::namespace_uri, Type::string, "N", 0},
    {"normalize-space", Function::normalize_space, Type::string, "s", 0},
    {"not", Function::not_, Type::boolean, "b", 1},
    {"number", Function::number, Type::number, "a", 0},
    {"position", Function::position, Type::number, "", 0},
    {"replace", Function::replace, Type::string, "ssss", 3},
    {"round", Function::round, Type::number, "n", 1},
    {"starts-with", Function::starts_with, Type::boolean, "ss", 2},
    {"string", Function::string, Type::string, "a", 0},
    {"string-join", Function::string_join, Type::string, "Ls", 1},
    {"string-length", Function::string_length, Type::number, "s", 0},
    {"substring", Function::substring, Type::string, "snn", 2},
    {"substring-after", Function::substring_after, Type::string, "ss", 2},
    {"substring-before", Function::substring_before, Type::string, "ss", 2},
    {"sum", Function::sum, Type::number, "L", 1},
    {"translate", Function::translate, Type::string, "sss", 3},
    {"true", Function::true_, Type::boolean, "", 0},
    {"upper-case", Function::upper_case, Type::string, "s", 1},
});

}  // namespace

const Signature* find_signature(std::string_view name) {
  const auto* found = std::ranges::find(kSignatures, name, &Signature::name);
  return found == kSignatures.end() ? nullptr : found;
}

std::string function_names() {
  std::string names;
  for (const Signature& signature : kSignatures) {
    if (!names.empty()) names += ", ";
    names += signature.name;
  }
  return names;
}

}  // namespace xsift::compiler
