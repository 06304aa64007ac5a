// The operators that cast values and test their types.
#include "runtime/atoms/types.hpp"
#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {
namespace {

using compiler::SequenceType;

bool allows_size(const SequenceType& type, std::size_t size) {
  if (type.of == SequenceType::Of::nothing) return size == 0;
  return size == 1 || (size == 0 ? type.may_be_empty : type.may_be_many);
}

bool has_item_type(const Value& item, const SequenceType& type) {
  if (type.of == SequenceType::Of::item) return true;
  const auto* node = std::get_if<Node>(&item);
  if (type.of == SequenceType::Of::atom) return node == nullptr && is_subtype(type_of(item), type.atom);
  return node != nullptr && !node->store->along(node->id, compiler::Axis::self, type.node).empty();
}

[[noreturn]] void fail_type(const Call& call, const std::string& found) {
  call.rules.fail("expected " + call.expr.tested->text + ", but found " + found);
}

void check_size(const Call& call) {
  const std::size_t size = size_of(call.args[0]);
  if (allows_size(*call.expr.tested, size)) return;
  if (size == 0) fail_type(call, "an empty sequence");
  const std::string first = describe_item(*call.first(0));
  fail_type(call, size == 1 ? first : std::to_string(size) + " items, the first being " + first);
}

Value with_written_digits(const Call& call, Value item) {
  return as_written(call.expr.args[0], std::move(item), call.rules);
}

// A string is cast as a node's value is, since --var and distinct-values() give strings.
Value coerced(const Call& call, const Value& item) {
  const AtomType wanted = call.expr.tested->atom;
  const AtomType type = type_of(item);
  if (wanted == AtomType::any)
    return std::holds_alternative<Node>(item) ? make_untyped(to_string(item)) : item;
  if (is_textual(type) || (wanted == AtomType::double_ && is_numeric(type)))
    return cast_to(item, wanted, call.rules);
  if (!is_subtype(type, wanted)) fail_type(call, describe_item(item));
  if (!is_exact(wanted) || is_exact_atom(item)) return item;
  const Value written = with_written_digits(call, item);
  return cast_to(written, type, call.rules);
}

}  // namespace

Value cast(const Call& call) {
  check_size(call);
  std::optional<Value> item = call.first(0);
  if (!item) return no_value();
  return cast_to(with_written_digits(call, std::move(*item)), call.expr.tested->atom, call.rules);
}

Value castable(const Call& call) {
  if (!allows_size(*call.expr.tested, size_of(call.args[0]))) return false;
  const std::optional<Value> item = call.first(0);
  return !item || try_cast(*item, call.expr.tested->atom, call.rules).has_value();
}

Value instance_of(const Call& call) {
  const Value items = with_written_digits(call, std::move(call.args[0]));
  if (!allows_size(*call.expr.tested, size_of(items))) return false;
  for (std::size_t i = 0; i < size_of(items); ++i) {
    call.rules.count_step();
    if (!has_item_type(runtime::item_at(items, i), *call.expr.tested)) return false;
  }
  return true;
}

Value treat(const Call& call) {
  const SequenceType& type = *call.expr.tested;
  check_size(call);
  if (type.of == SequenceType::Of::item) return std::move(call.args[0]);
  // A plain number may have been computed as a double, so it is not refused for being whole.
  const bool wants_double = type.of == SequenceType::Of::atom && type.atom == AtomType::double_;
  call.for_each(0, [&](const Value& item) {
    if (!has_item_type(item, type) && !(wants_double && std::holds_alternative<double>(item)))
      fail_type(call, describe_item(item));
  });
  return std::move(call.args[0]);
}

Value coerce(const Call& call) {
  check_size(call);
  if (size_of(call.args[0]) == 1) return coerced(call, *call.first(0));
  auto atoms = call.make_items();
  call.for_each(0, [&](const Value& item) { atoms->add(coerced(call, item)); });
  return atoms;
}

}  // namespace xsift::runtime::functions
