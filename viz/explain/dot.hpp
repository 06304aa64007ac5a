// A plan as a Graphviz graph, left to right, with the labels of the paper's Figure 1.
//
//   root.a[b].c     IN → CH(a) → VC([b]) → SP ─────────────────────────→ JO → CH(c) → OU
//                                           └→ [ CH(b) → VF([b]) → VD ] ⇢ ┘
//
// Node tN is transducer N of `explain`, and cluster_tN is the branch of the qualifier whose VC that is.
#pragma once

#include <string>

#include "compiler/ir/plan.hpp"

namespace xsift::viz {

std::string to_dot(const compiler::Plan& plan);

}  // namespace xsift::viz
