// The functions that ask about the evaluation itself, and the row of a table.
#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include "base/unicode.hpp"
#include "runtime/atoms/types.hpp"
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
Value current(const Call& call) { leave_to_evaluator(call); }
Value row_number(const Call& call) { leave_to_evaluator(call); }

Value file_name(const Call& call) { return call.rules.input_name(); }

Value bits(const Call& call) {
  const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(call.number(0));
  return std::string(bytes.begin(), bytes.end());
}

Value row(const Call& call) { return std::make_shared<RowValue>(call.args); }

Value error(const Call& call) {
  std::string message;
  for (std::size_t i = 0; i < std::min<std::size_t>(call.args.size(), 2); ++i) {
    if (size_of(call.args[i]) > 0) message = to_string(call.args[i]);
  }
  call.rules.fail_with_message(message.empty() ? "the query called error()" : message);
}

Value trace(const Call& call) {
  constexpr std::size_t kShownItems = 5;
  const std::size_t size = size_of(call.args[0]);
  std::string shown = call.args.size() > 1 ? excerpt(call.text(1)) : "trace";
  for (std::size_t i = 0; i < std::min(size, kShownItems); ++i)
    shown += (i == 0 ? ": " : ", ") + describe_item(runtime::item_at(call.args[0], i));
  if (size == 0) shown += ": an empty sequence";
  if (size > kShownItems) shown += " and " + std::to_string(size - kShownItems) + " more";
  call.rules.notice(shown);
  return std::move(call.args[0]);
}

}  // namespace xsift::runtime::functions
