// The step viewer: one HTML page, needing no other file, that steps through a run.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "viz/trace/trace.hpp"

namespace xsift::viz {

// `notice` says why the steps end early, and is empty if they do not.
std::string to_page(const compiler::Plan& plan, std::span<const TraceStep> steps, std::string_view notice);

}  // namespace xsift::viz
