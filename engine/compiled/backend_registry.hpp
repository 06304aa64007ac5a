// The one place that knows which backends there are.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "compiler/ir/plan.hpp"
#include "runtime/backend.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

struct BackendEntry {
  std::string_view name;
  // Throws QueryError for a query outside the backend's language. The plan must outlive the result.
  std::unique_ptr<runtime::Backend> (*make)(const compiler::Plan&);
  std::string (*describe)(const compiler::Plan&);
  std::string (*to_dot)(const compiler::Plan&);
};

BackendEntry backend_entry(Backend backend);

}  // namespace xsift::engine
