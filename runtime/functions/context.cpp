// The functions that ask about the evaluation itself, and the row of a table.
#include <stdexcept>

#include "runtime/functions/call.hpp"
#include "runtime/values/row.hpp"

namespace xsift::runtime::functions {
namespace {

[[noreturn]] void leave_to_evaluator(const Call& call) {
  throw std::logic_error(call.name() + " was called where no evaluator supplies it");
}

}  // namespace

Value last(const Call& call) { leave_to_evaluator(call); }
Value position(const Call& call) { leave_to_evaluator(call); }
Value id(const Call& call) { leave_to_evaluator(call); }

Value row(const Call& call) { return std::make_shared<RowValue>(call.args); }

}  // namespace xsift::runtime::functions
