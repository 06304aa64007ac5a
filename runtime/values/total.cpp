#include "runtime/values/total.hpp"

#include <cmath>
#include <utility>

#include "base/unicode.hpp"
#include "runtime/atoms/arithmetic.hpp"
#include "runtime/atoms/types.hpp"
#include "runtime/values/atoms.hpp"
#include "runtime/values/number.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {

using compiler::Function;

void Total::add(const Value& items, EvaluationContext& rules) {
  const auto* texts = std::get_if<SequencePtr>(&items);
  const std::size_t size = size_of(items);
  count_ += size;
  if (!may_be_typed_ && texts != nullptr && !(*texts)->computed().any()) {
    for (std::size_t i = 0; i < size; ++i) add_text((*texts)->at(i), rules);
    return;
  }
  for (std::size_t i = 0; i < size; ++i) {
    rules.count_step();
    Value item = item_at(items, i);
    has_typed_ = has_typed_ || (may_be_typed_ && typed_atom(item) != nullptr);
    if (!has_typed_) {
      std::holds_alternative<double>(item) ? plain_.add(function_, {1, item})
                                           : add_text(to_string(item), rules);
    }
    if (!may_be_typed_ || fault_) continue;
    try {
      add_typed(std::move(item), rules);
    } catch (const InputError&) {
      fault_ = std::current_exception();
    }
  }
}

void Total::add_text(std::string_view text, const EvaluationContext& rules) {
  plain_.add(function_, {1, number_or(parse_number(text, rules.strict()), text)});
}

void Total::add_typed(Value item, EvaluationContext& rules) {
  // A text is a double here, and gets the notice that it would get among plain values.
  if (is_textual(type_of(item))) {
    const double number = to_number(item, rules.strict());
    if (std::isnan(number) && !no_number_) no_number_ = to_string(item).substr(0, kShownInNotice + 1);
    item = make_double(number);
  }
  if (function_ == Function::sum || function_ == Function::avg) {
    if (type_of(item) != AtomType::duration) item = as_number(item, rules);
    if (std::holds_alternative<double>(item)) item = cast_to(item, type_of(item), rules);
    typed_ = typed_ ? calculate_atoms(compiler::Arithmetic::add, *typed_, item, rules) : std::move(item);
    return;
  }
  const auto beyond = function_ == Function::min ? compiler::Comparison::less : compiler::Comparison::greater;
  const bool is_double = type_of(item) == AtomType::double_;
  has_double_ = has_double_ || is_double;
  if (!typed_ || compare_atoms(beyond, item, *typed_, rules) ||
      (is_double && std::isnan(to_number(item, false))))
    typed_ = std::move(item);
}

Value Total::value(EvaluationContext& rules) const {
  if (has_typed_ && fault_) std::rethrow_exception(fault_);
  if (!has_typed_ || !typed_) return plain_.value(function_, rules);
  if (no_number_) rules.notice_not_a_number(compiler::signature_of(function_).name, *no_number_);
  if (function_ == Function::avg)
    return calculate_atoms(compiler::Arithmetic::divide, *typed_, static_cast<double>(count_), rules);
  return has_double_ ? make_double(to_number(*typed_, false)) : *typed_;
}

}  // namespace xsift::runtime
