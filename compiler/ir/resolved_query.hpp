// A query that is ready to be planned.
#pragma once

#include <cstddef>
#include <string>

#include "compiler/ir/expr.hpp"

namespace xsift::compiler {

struct ResolvedQuery {
  Expr expr;         // not yet simplified, though the definitions of its prolog are
  std::string text;  // which its spans are in; labels are cut from it
  bool stops_early = false;
};

// For an expression whose text is appended to another's.
inline void shift_spans(Expr& expr, std::size_t by) {
  expr.span = {expr.span.begin + by, expr.span.end + by};
  for (Expr& arg : expr.args) shift_spans(arg, by);
}

}  // namespace xsift::compiler
