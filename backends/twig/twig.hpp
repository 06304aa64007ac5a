// Twig matching (Chen, "An Efficient Streaming Algorithm for Evaluating XPath Queries"), as a backend.
//
// Both functions throw QueryError for a query that does not select, or count, the root of a tree pattern.
#pragma once

#include <memory>

#include "backends/query_tree.hpp"
#include "compiler/ir/plan.hpp"
#include "runtime/backend.hpp"

namespace xsift::twig {

std::unique_ptr<runtime::Backend> make_backend(const compiler::Plan& plan);
backends::QueryTree picture(const compiler::Plan& plan);

}  // namespace xsift::twig
