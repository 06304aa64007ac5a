#include "compiler/syntax/ast_builder.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <utility>
#include <xsift/error.hpp>

#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler::grammar {
namespace {

using Op = Ast::Op;
using Type = WrittenTest::Type;

void check_nesting(std::size_t nesting, std::size_t position) {
  if (nesting > kMaxNesting) {
    throw QueryError("the query is nested more than " + std::to_string(kMaxNesting) + " levels deep",
                     position);
  }
}

void set_name(WrittenTest& test, std::string_view name) {
  const std::size_t colon = name.find(':');
  if (colon != std::string_view::npos) {
    test.prefix = name.substr(0, colon);
    name.remove_prefix(colon + 1);
  }
  test.local = name;
}

bool is_qualified_name(std::string_view name) {
  const auto is_ncname = [](std::string_view part) {
    return !part.empty() && name_length(part, Dots::in_name) == part.size();
  };
  const std::size_t colon = name.find(':');
  return is_ncname(name.substr(0, colon)) &&
         (colon == std::string_view::npos || is_ncname(name.substr(colon + 1)));
}

std::string_view unquoted(std::string_view text) { return text.substr(1, text.size() - 2); }

}  // namespace

Span AstBuilder::span(const char* begin, const char* end) const {
  while (end != begin && kBlanks.find(end[-1]) != std::string_view::npos) --end;
  return {static_cast<std::size_t>(begin - query_.data()), static_cast<std::size_t>(end - query_.data())};
}

void AstBuilder::fail(const char* at, const std::string& cause) const {
  throw QueryError(cause, span(at, at).begin);
}

void AstBuilder::expected(const char* at, std::string_view what) const {
  fail(at, "expected " + std::string(what) + ", found " + describe_token(query_.substr(span(at, at).begin)));
}

Ast AstBuilder::result() { return pop().ast; }

void AstBuilder::enter(const char* at) {
  check_nesting(++depth_, span(at, at).begin);
  operators_.emplace_back();
}

void AstBuilder::leave() {
  --depth_;
  operators_.pop_back();
}

void AstBuilder::root(const Parsed& parsed) { push(Op::root, parsed.span); }

void AstBuilder::literal(const Parsed& parsed) {
  push(Op::literal, parsed.span).text = unquoted(text(parsed));
}

void AstBuilder::number(const Parsed& parsed) {
  const std::string_view digits = text(parsed);
  fast_float::from_chars(digits.data(), digits.data() + digits.size(), push(Op::number, parsed.span).number);
}

void AstBuilder::variable(const Parsed& parsed) {
  push(Op::variable, parsed.span).text = text(parsed).substr(1);
}

void AstBuilder::function_name(const Parsed& parsed) { push(Op::call, parsed.span).text = text(parsed); }

void AstBuilder::axis(const Parsed& parsed) {
  static constexpr std::array<std::pair<std::string_view, Axis>, 14> kAxes = {{
      {"@", Axis::attribute},
      {"child", Axis::child},
      {"descendant", Axis::descendant},
      {"descendant-or-self", Axis::descendant_or_self},
      {"self", Axis::self},
      {"attribute", Axis::attribute},
      {"namespace", Axis::namespace_},
      {"following-sibling", Axis::following_sibling},
      {"following", Axis::following},
      {"parent", Axis::parent},
      {"ancestor", Axis::ancestor},
      {"ancestor-or-self", Axis::ancestor_or_self},
      {"preceding-sibling", Axis::preceding_sibling},
      {"preceding", Axis::preceding},
  }};
  for (const auto& [name, named] : kAxes) {
    if (name == text(parsed)) {
      axis_ = named;
      return;
    }
  }
  expected(query_.data() + parsed.span.begin,
           "an axis (such as child, ancestor or following-sibling) before '::'");
}

void AstBuilder::abbreviation(const Parsed& parsed) {
  if (text(parsed) == "//") {
    axis_ = Axis::descendant_or_self;
  } else {
    axis_ = text(parsed) == "." ? Axis::self : Axis::parent;
  }
  push_step(Type::node, parsed.span);
}

void AstBuilder::name_test(const Parsed& parsed) {
  set_name(push_step(Type::name, parsed.span).test, text(parsed));
}

void AstBuilder::kind_test(const Parsed& parsed) {
  const std::string_view written = text(parsed);
  Type type = Type::instruction;
  if (written.starts_with("node")) type = Type::node;
  if (written.starts_with("text")) type = Type::text;
  if (written.starts_with("comment")) type = Type::comment;
  const bool has_target = size() > parsed.first;
  std::string target = has_target ? pop().ast.text : std::string();
  push_step(type, parsed.span).test = {.type = type, .local = std::move(target), .has_target = has_target};
}

void AstBuilder::wildcard(const Parsed& parsed) { push_step(Type::name, parsed.span).test.local = "*"; }

void AstBuilder::quoted_name(const Parsed& parsed) {
  const std::string_view name = unquoted(text(parsed));
  if (!is_qualified_name(name)) {
    throw QueryError("expected an XML name between the quotes, since they stand for a step here",
                     parsed.span.begin);
  }
  set_name(push_step(Type::name, parsed.span).test, name);
}

void AstBuilder::minus(const Parsed& parsed) {
  operators_.push_back({.level = Level::minus, .op = Op::negate, .position = parsed.span.begin});
}

void AstBuilder::binary(const Parsed& parsed) {
  static constexpr std::array<Operator, 20> kOperators = {{
      {"or", Level::or_, Op::or_},
      {"and", Level::and_, Op::and_},
      {"OR", Level::or_, Op::or_},
      {"AND", Level::and_, Op::and_},
      {"=", Level::equality, Op::compare, Comparison::equal},
      {"!=", Level::equality, Op::compare, Comparison::not_equal},
      {"is", Level::equality, Op::is},
      {"<", Level::relation, Op::compare, Comparison::less},
      {"<=", Level::relation, Op::compare, Comparison::less_equal},
      {">", Level::relation, Op::compare, Comparison::greater},
      {">=", Level::relation, Op::compare, Comparison::greater_equal},
      {"+", Level::sum, Op::arithmetic, {}, Arithmetic::add},
      {"-", Level::sum, Op::arithmetic, {}, Arithmetic::subtract},
      {"*", Level::product, Op::arithmetic, {}, Arithmetic::multiply},
      {"div", Level::product, Op::arithmetic, {}, Arithmetic::divide},
      {"mod", Level::product, Op::arithmetic, {}, Arithmetic::modulo},
      {"|", Level::union_, Op::union_},
      {"&", Level::intersection, Op::intersect},
      {"intersect", Level::intersection, Op::intersect},
      {"except", Level::intersection, Op::except},
  }};
  Operator op = *std::ranges::find(kOperators, text(parsed), &Operator::text);
  op.position = parsed.span.begin;
  apply_down_to(op.level);
  operators_.push_back(op);
}

void AstBuilder::repetition(const Parsed& parsed) {
  Value& value = values_.back();
  if (value.chain == Level::repetition) deepen(value, parsed.span.begin);
  value.chain = Level::repetition;
  value.outer.end = parsed.span.end;
  if (text(parsed) != "?") wrap(value, Op::closure);
  if (text(parsed) != "+") wrap(value, Op::optional);
}

void AstBuilder::step(const Parsed& parsed) { values_.back().ast.span = values_.back().outer = parsed.span; }

void AstBuilder::qualifier(const Parsed& parsed) {
  Value predicate = pop();
  predicate.ast.span = predicate.outer;
  deepen(predicate, parsed.span.begin);
  Value& value = values_.back();
  if (!value.open) wrap(value, Op::filter);
  value.open = true;
  value.outer.end = value.ast.span.end = parsed.span.end;
  adopt(value, std::move(predicate));
}

void AstBuilder::group(const Parsed& parsed) {
  Value& value = values_.back();
  value.outer = parsed.span;
  value.chain = Level::none;
  value.open = false;
  deepen(value, parsed.span.begin);
}

void AstBuilder::call(const Parsed& parsed) {
  Value& value = values_[parsed.first];
  for (std::size_t i = parsed.first + 1; i < size(); ++i) adopt(value, std::move(values_[i]));
  values_.resize(parsed.first + 1);
  value.ast.span = value.outer = parsed.span;
  deepen(value, parsed.span.begin);
}

void AstBuilder::path(const Parsed& parsed) {
  if (size() == parsed.first + 1) return;
  Value& value = values_[parsed.first];
  value.outer = parsed.span;
  value.chain = Level::none;
  wrap(value, Op::path);
  value.ast.args.reserve(size() - parsed.first);
  for (std::size_t i = parsed.first + 1; i < size(); ++i) adopt(value, std::move(values_[i]));
  values_.resize(parsed.first + 1);
}

void AstBuilder::expression(const Parsed& /*parsed*/) { apply_down_to(Level::or_); }

void AstBuilder::gather(Op op, const Parsed& parsed) {
  Value value{.ast = {.op = op, .span = parsed.span}, .outer = parsed.span};
  for (std::size_t i = parsed.first; i < size(); ++i) adopt(value, std::move(values_[i]));
  values_.resize(parsed.first);
  // Each clause is evaluated inside the one before it.
  if (op == Op::flwr) value.nesting += value.ast.args.size() - 2;
  deepen(value, parsed.span.begin);
  values_.push_back(std::move(value));
}

void AstBuilder::list(const Parsed& parsed) {
  if (size() != parsed.first + 1) gather(Op::sequence, parsed);
}

void AstBuilder::direction(const Parsed& parsed) {
  if (text(parsed) == "descending") values_.back().ast.op = Op::descending;
}

std::string_view AstBuilder::text(const Parsed& parsed) const {
  return query_.substr(parsed.span.begin, parsed.span.end - parsed.span.begin);
}

Ast& AstBuilder::push(Op op, Span span) {
  Value& value = values_.emplace_back();
  value.ast.op = op;
  value.ast.span = value.outer = span;
  return value.ast;
}

Ast& AstBuilder::push_step(Type type, Span span) {
  Ast& ast = push(Op::step, span);
  ast.axis = std::exchange(axis_, Axis::child);
  ast.test.type = type;
  values_.back().open = true;
  return ast;
}

AstBuilder::Value AstBuilder::pop() {
  Value value = std::move(values_.back());
  values_.pop_back();
  return value;
}

void AstBuilder::apply_down_to(Level level) {
  while (!operators_.empty() && operators_.back().level >= level) {
    apply(operators_.back());
    operators_.pop_back();
  }
}

void AstBuilder::apply(const Operator& op) {
  if (op.op == Op::negate) {
    Value& value = values_.back();
    deepen(value, op.position);
    value.outer.begin = op.position;
    value.chain = op.level;
    wrap(value, op.op);
    return;
  }
  Value right = pop();
  Value& left = values_.back();
  const bool continues = left.chain == op.level;
  const bool flat = op.op == Op::or_ || op.op == Op::and_ || op.op == Op::union_ || op.op == Op::arithmetic;
  if (continues && !flat) deepen(left, op.position);
  if (!continues || !flat) wrap(left, op.op);
  left.chain = op.level;
  left.outer.end = left.ast.span.end = right.outer.end;
  left.ast.comparison = op.comparison;
  if (op.op == Op::arithmetic) left.ast.operators.push_back(op.arithmetic);
  adopt(left, std::move(right));
}

// Makes the value the first argument of a new node, which takes its place.
void AstBuilder::wrap(Value& value, Op op) {
  Ast parent;
  parent.op = op;
  parent.span = value.outer;
  parent.args.push_back(std::move(value.ast));
  value.ast = std::move(parent);
  value.open = false;
}

void AstBuilder::adopt(Value& parent, Value child) {
  parent.nesting = std::max(parent.nesting, child.nesting);
  parent.ast.args.push_back(std::move(child.ast));
}

// enter() bounds the grammars' recursion; this bounds the tree, which also grows without brackets: a=b=c.
void AstBuilder::deepen(Value& value, std::size_t position) { check_nesting(++value.nesting, position); }

}  // namespace xsift::compiler::grammar
