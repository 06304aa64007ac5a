// What a term of a subscription gives. `variables` has the type of each outer `for` variable.
#pragma once

#include <span>

#include "compiler/subscription/terms.hpp"

namespace xsift::compiler {

Type type_of(const Term& term, std::span<const Type> variables);

// Whether what it gives for a window is what it gives for each document in turn, so that the network can work
// it out. That holds for docType("a")//b[1], but not for (docType("a")//b)[1].
bool is_per_document(const Term& term, std::span<const Type> variables);

}  // namespace xsift::compiler
