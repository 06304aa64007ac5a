// Bottom-up matching of the patterns against one input.
#pragma once

#include <memory>

#include "backends/twig/tables.hpp"
#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"

namespace xsift::twig {

// The tables and the results must outlive it.
std::unique_ptr<xml::Handler> make_matcher(const Tables& tables, runtime::Results& results);

}  // namespace xsift::twig
