// The constructs of XQuery 3.1 that the language leaves out. They are recognised only so that the error can
// name them.
#include "base/unicode.hpp"
#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {

bool refuse_operand(QueryReader& in) {
  if (in.rest().starts_with('[')) {
    in.builder().fail(in.at(), "expected an expression, found '['; arrays are not supported");
  }
  if (in.sees({"?", ","}) || in.sees({"?", ")"}))
    in.refuse("function items, which '?' as an argument makes,");
  if (in.sees({"?"})) in.refuse("lookups in maps and arrays");
  return false;
}

bool refuse_step(QueryReader& in) {
  if (in.sees({"map", "{"})) in.refuse("maps");
  if (in.sees({"array", "{"})) in.refuse("arrays");
  if (in.sees({"try", "{"})) in.refuse("try/catch expressions");
  if (in.sees({"``["})) in.refuse("string constructors");
  if (in.sees({"(#"})) in.refuse("pragmas");
  QueryReader ahead = in;
  if (in.sees({"function", "("}) || (ahead.symbol("%") && !ahead.name().empty())) {
    in.refuse("inline functions and other function items");
  }
  for (const std::string_view next : {"{", "lax", "strict", "type"}) {
    if (in.sees({"validate", next})) in.refuse("validate expressions, which need schemas,");
  }
  return false;
}

bool refuse_after_step(QueryReader& in) {
  if (in.sees({"?"})) in.refuse("lookups in maps and arrays");
  if (in.sees({"("})) in.refuse("calls of function items");
  QueryReader ahead = in;
  if (ahead.symbol("#") && !ahead.rest().empty() && is_digit(ahead.rest()[0])) in.refuse("function items");
  return false;
}

}  // namespace xsift::compiler::grammar
