// Kind tests, sequence types, and the operators that follow their operand.
//
//   -a => abs() cast as xs:integer?    cast(call(abs, negate(step(a))))
#include <array>
#include <optional>
#include <utility>

#include "compiler/syntax/query_characters.hpp"
#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {
namespace types {
namespace {

using Op = Ast::Op;
using Type = WrittenTest::Type;
using Of = WrittenType::Of;

void test_argument(QueryReader& in, WrittenTest& test) {
  if (test.type == Type::instruction) {
    test.has_target = true;
    if (in.literal()) {
      test.local = in.builder().result().text;
    } else {
      test.local = in.take(name_length(in.rest(), Dots::in_name));
      test.has_target = !test.local.empty();
      in.skip();
    }
  } else if (test.type == Type::element || test.type == Type::attribute) {
    const std::string_view name = in.symbol("*") ? "" : in.name();
    test.local = "*";
    if (!name.empty()) in.builder().set_name(test, name);
    if (in.sees({","})) in.refuse("schema types in element() and attribute()");
  } else if (test.type == Type::document && (in.sees({"element"}) || in.sees({"schema-element"}))) {
    in.builder().fail(in.at(), "a test inside document-node() is not supported; write document-node()[name]");
  }
}

std::optional<WrittenTest> kind_test(QueryReader& in) {
  static constexpr std::array<std::pair<std::string_view, Type>, 8> kKinds = {{
      {"node", Type::node},
      {"text", Type::text},
      {"comment", Type::comment},
      {"processing-instruction", Type::instruction},
      {"element", Type::element},
      {"attribute", Type::attribute},
      {"document-node", Type::document},
      {"namespace-node", Type::namespace_},
  }};
  QueryReader ahead = in;
  const std::string_view name = ahead.name();
  if (!ahead.symbol("(")) return std::nullopt;
  if (name == "schema-element" || name == "schema-attribute") in.refuse("schemas");
  for (const auto& [word, type] : kKinds) {
    if (word != name) continue;
    in = ahead;
    WrittenTest test;
    test.type = type;
    test_argument(in, test);
    in.need(")");
    return test;
  }
  return std::nullopt;
}

WrittenTest atomic_type(QueryReader& in) {
  WrittenTest test;
  test.type = Type::name;
  QueryReader ahead = in;
  const std::string_view name = ahead.name();
  if (name.empty() || ahead.sees({"("})) in.expected("a type, such as xs:string");
  in = ahead;
  in.builder().set_name(test, name);
  return test;
}

void item_type(QueryReader& in, WrittenType& type) {
  std::size_t parentheses = 0;
  while (in.symbol("(")) ++parentheses;
  if (in.sees({"map", "("})) in.refuse("maps");
  if (in.sees({"array", "("})) in.refuse("arrays");
  if (in.sees({"function", "("}) || in.sees({"%"})) in.refuse("function items");
  if (in.words({"item", "("})) {
    in.need(")");
  } else if (std::optional<WrittenTest> test = kind_test(in)) {
    type.of = Of::node;
    type.test = std::move(*test);
  } else {
    type.of = Of::atom;
    type.test = atomic_type(in);
  }
  for (; parentheses > 0; --parentheses) in.need(")");
}

// What a cast takes: an atomic type, with or without '?'.
WrittenType single_type(QueryReader& in) {
  const auto start = in.mark();
  WrittenType type;
  type.of = Of::atom;
  type.test = atomic_type(in);
  if (in.symbol("?")) type.occurrence = '?';
  type.span = in.since(start).span;
  return type;
}

void arrow(QueryReader& in) {
  in.builder().close_operand();
  if (in.sees({"$"}) || in.sees({"("})) in.refuse("function items");
  const auto start = in.mark();
  if (in.name().empty()) in.expected("a function's name after '=>'");
  in.builder().function_name(in.since(start));
  if (!read_arguments(in)) in.expected("'('");
  in.builder().arrow(in.since(start));
  in.skip();
}

void type_operator(QueryReader& in, std::string_view first, std::string_view second, Op op) {
  const auto start = in.mark();
  if (!in.words({first, second})) return;
  in.builder().close_operand();
  WrittenType type = op == Op::cast || op == Op::castable ? single_type(in) : read_sequence_type(in);
  in.builder().suffix(op, in.since(start));
  in.builder().top().types.push_back(std::move(type));
}

}  // namespace
}  // namespace types

bool read_kind_test(QueryReader& in) {
  const auto start = in.mark();
  std::optional<WrittenTest> test = types::kind_test(in);
  if (test) in.builder().kind_test(std::move(*test), in.since(start).span);
  return test.has_value();
}

WrittenType read_sequence_type(QueryReader& in) {
  const auto start = in.mark();
  WrittenType type;
  if (in.words({"empty-sequence", "("})) {
    in.need(")");
    type.of = WrittenType::Of::nothing;
  } else {
    types::item_type(in, type);
    // A '+' or '*' here is never an operator, as the specification's occurrence-indicators rule says.
    const char* const next = in.at();
    if (in.symbol("?") || in.symbol("*") || in.symbol("+")) type.occurrence = *next;
  }
  type.span = in.since(start).span;
  return type;
}

void read_typed_variable(QueryReader& in) {
  in.need_variable();
  if (!in.word("as")) return;
  WrittenType type = read_sequence_type(in);
  in.builder().top().types.push_back(std::move(type));
}

bool read_suffixes(QueryReader& in) {
  const char* const begin = in.at();
  while (in.symbol("=>")) types::arrow(in);
  types::type_operator(in, "cast", "as", Ast::Op::cast);
  types::type_operator(in, "castable", "as", Ast::Op::castable);
  types::type_operator(in, "treat", "as", Ast::Op::treat);
  types::type_operator(in, "instance", "of", Ast::Op::instance_of);
  return in.at() != begin;
}

}  // namespace xsift::compiler::grammar
