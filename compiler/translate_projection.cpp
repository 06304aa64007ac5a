#include "compiler/translator.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {

Translator::Flow Translator::project(Flow /*context*/, const Expr& expr) {
  throw QueryError("the network cannot stream '" + text_of(expr.span) + "'", expr.span.begin);
}

}  // namespace xsift::compiler
