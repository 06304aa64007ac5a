// The tree evaluator's calls of the functions and variables of the prolog.
#include <utility>

#include "base/setting.hpp"
#include "base/wording.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/xquery/deep_stack.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

// How much of the caller's stack, whose size is unknown, recursion may use; and how much of a new one. The
// rest is for the nesting inside one function's body.
constexpr std::size_t kFirstStackRoom = std::size_t{512} << 10U;
constexpr std::size_t kNewStackRoom = kStackBytes / 4 * 3;

}  // namespace

Value TreeEvaluator::invoke(const Expr& call) {
  const compiler::Definition& definition = call.library->definitions[call.operand];
  const Expr& body = definition.body;
  Remembered& remembered =
      (body.uses & (compiler::kUsesDocument | compiler::kUsesNode)) != 0 ? of_tree_ : of_nothing_;
  if (definition.is_variable) {
    if (const auto known = remembered.find(&body); known != remembered.end()) return known->second.value;
  }
  std::vector<Binding> frame;
  frame.reserve(call.args.size());
  for (const Expr& arg : call.args) frame.push_back({evaluate(arg), ++clock_});
  if (recursion_ == call.library->max_depth) {
    throw LimitError("calls of " + definition.name + (definition.is_variable ? "" : "()") +
                     " nest deeper than " + remedy::max_depth() +
                     "; raise it, or see that the recursion ends");
  }
  const Setting<std::vector<Binding>*> slots(frame_, &frame);
  const Setting<Context> context(context_, {Tree::kRoot, 1, 1});
  const Setting<std::uint32_t> depth(recursion_, recursion_ + 1);
  // A function may be called many times, as the body of a loop is.
  const Setting<Loop> loop(loop_, {kOutset, kNone});
  Value result = with_stack_room(body);
  if (definition.is_variable) remembered[&body] = {result};
  return result;
}

Value TreeEvaluator::with_stack_room(const Expr& body) {
  const auto here = [] { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); };
  if (recursion_ == 1) stack_end_ = here() - kFirstStackRoom;
  if (here() > stack_end_) return evaluate(body);
  Charge stack(*budget_, holder_);
  stack.add(kNewStackRoom);
  Value result;
  // Notices are for the caller's thread, so they wait until the work is back there.
  rules_.holding_notices([&] {
    on_new_stack([&] {
      const Setting<std::uintptr_t> end(stack_end_, here() - kNewStackRoom);
      result = evaluate(body);
    });
  });
  return result;
}

}  // namespace xsift::runtime
