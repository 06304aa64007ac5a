#include "runtime/functions/call.hpp"

#include <array>

#include "runtime/atoms/types.hpp"

namespace xsift::runtime {

Value call_function(const Call& call) {
  static constexpr auto kBodies = std::to_array<Value (*)(const Call&)>({
#define XSIFT_GROUP(title)
#define XSIFT_FUNCTION(id, name, parameters, result, summary) &functions::id,
#include "compiler/ir/functions.inc"
#undef XSIFT_FUNCTION
#undef XSIFT_GROUP
  });
  return kBodies[static_cast<std::size_t>(call.expr.function)](call);
}

const std::string& Call::text_or_empty(std::size_t index) const {
  static const std::string kAbsent;
  return index < args.size() ? text(index) : kAbsent;
}

std::optional<Value> Call::first(std::size_t index) const {
  if (size_of(args[index]) == 0) return std::nullopt;
  return runtime::item_at(args[index], 0);
}

std::optional<Value> Call::only(std::size_t index, std::string_view user) const {
  if (const std::size_t size = size_of(args[index]); size > 1) {
    rules.fail(std::string(user) + " takes one item, but was given " + std::to_string(size) +
               ", the first being " + describe_item(item_at(args[index], 0)) + "; choose one with [1]");
  }
  return first(index);
}

AtomPtr Call::temporal(std::size_t index, AtomType type) const {
  const std::optional<Value> item = first(index);
  if (!item) return nullptr;
  if (type_of(*item) != type && !is_textual(type_of(*item)))
    rules.fail(name() + " takes an " + describe_type(type) + ", not " + describe_item(*item));
  return std::get<AtomPtr>(cast_to(*item, type, rules));
}

Node Call::node(Value item) const {
  auto* found = std::get_if<Node>(&item);
  if (found == nullptr) rules.fail(name() + " takes nodes, not " + describe_item(item));
  return std::move(*found);
}

std::string Call::name() const {
  using compiler::Function;
  const std::string written(compiler::signature_of(expr.function).name);
  if (!written.starts_with('#')) return written + "()";
  switch (expr.function) {
    case Function::language: return "lang()";
    case Function::compare_nodes: return "a comparison of nodes";
    case Function::root_or: return "'/'";
    default: return "'" + written.substr(1) + "'";
  }
}

}  // namespace xsift::runtime
