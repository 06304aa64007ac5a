// Stands between the tokenizer and any backend, and records the tokens of the candidates that are kept as
// tokens (see RunSettings::tokens). A run that keeps none does without it.
#pragma once

#include <memory>

#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"

namespace xsift::runtime {

// The results must outlive it.
std::unique_ptr<xml::Handler> record_tokens(std::unique_ptr<xml::Handler> backend, Results& results);

}  // namespace xsift::runtime
