// Finds the transducers that can run as one: from IN on, the child and descendant steps of all main paths,
// with the qualifiers that look only at children, attributes and text. Whatever else follows gets its
// activations from the group, and runs as it would have.
#pragma once

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

Fusion fuse(const std::vector<Transducer>& transducers);

}  // namespace xsift::compiler
