// The backend interface: an evaluator of a compiled query set. Each reads the one tokenizer's messages and
// hands its candidates to Results, so their output is written by the same code.
#pragma once

#include <memory>

#include "runtime/results/results.hpp"
#include "xml/events/handler.hpp"

namespace xsift::runtime {

// It is immutable, and may be shared by threads. The plan that it was made from must outlive it. Making one
// throws QueryError, naming the construct, for a query outside its language.
class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  // An evaluator for one input. The results must outlive it.
  [[nodiscard]] virtual std::unique_ptr<xml::Handler> start(Results& results) const = 0;
};

}  // namespace xsift::runtime
