#include "compiler/syntax/ast_builder.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <utility>
#include <xsift/error.hpp>

#include "base/unicode.hpp"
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

std::string_view unquoted(std::string_view text) { return text.substr(1, text.size() - 2); }

}  // namespace

Span AstBuilder::span(const char* begin, const char* end) const {
  while (end > begin) {
    if (is_space(end[-1])) {
      --end;
    } else if (const auto comment = comments_.find(end); comment != comments_.end()) {
      end = std::max(begin, comment->second);
    } else {
      break;
    }
  }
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
  push(Op::literal, parsed.span).text =
      decoded(unquoted(text(parsed)), text(parsed)[0], settings_.expands_references);
}

void AstBuilder::number(const Parsed& parsed) {
  const std::string_view digits = text(parsed);
  Ast& ast = push(Op::number, parsed.span);
  ast.text = digits;
  fast_float::from_chars(digits.data(), digits.data() + digits.size(), ast.number);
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

void AstBuilder::kind_test(WrittenTest test, Span span) {
  if (!axis_ && test.type == Type::attribute) axis_ = Axis::attribute;
  if (!axis_ && test.type == Type::namespace_) axis_ = Axis::namespace_;
  Ast& ast = push_step(test.type, span);
  ast.test = std::move(test);
}

void AstBuilder::wildcard(const Parsed& parsed) { push_step(Type::name, parsed.span).test.local = "*"; }

void AstBuilder::quoted_name(const Parsed& parsed) {
  const std::string_view name = unquoted(text(parsed));
  if (name.empty() || qualified_name_length(name) != name.size()) {
    throw QueryError("expected an XML name between the quotes, since they stand for a step here",
                     parsed.span.begin);
  }
  set_name(push_step(Type::name, parsed.span).test, name);
}

void AstBuilder::sign(const Parsed& parsed) {
  const bool plus = text(parsed) == "+";
  operators_.push_back({.level = Level::sign,
                        .op = plus ? Op::call : Op::negate,
                        .function = plus ? "#plus" : "",
                        .position = parsed.span.begin});
}

const AstBuilder::Operator* AstBuilder::find_operator(std::string_view text) {
  static constexpr std::array<Operator, 33> kOperators = {{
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
      {"eq", Level::equality, Op::call, {}, {}, "#eq"},
      {"ne", Level::equality, Op::call, {}, {}, "#ne"},
      {"lt", Level::equality, Op::call, {}, {}, "#lt"},
      {"le", Level::equality, Op::call, {}, {}, "#le"},
      {"gt", Level::equality, Op::call, {}, {}, "#gt"},
      {"ge", Level::equality, Op::call, {}, {}, "#ge"},
      {"<<", Level::equality, Op::call, {}, {}, "#precedes"},
      {">>", Level::equality, Op::call, {}, {}, "#follows"},
      {"||", Level::concatenation, Op::call, {}, {}, "#concat"},
      {"to", Level::range, Op::call, {}, {}, "#to"},
      {"idiv", Level::product, Op::call, {}, {}, "#idiv"},
      {"union", Level::union_, Op::union_},
      {"!", Level::mapping, Op::map},
  }};
  for (const Operator& op : kOperators) {
    if (op.text == text) return &op;
  }
  return nullptr;
}

bool AstBuilder::is_binary(std::string_view text) { return find_operator(text) != nullptr; }

void AstBuilder::binary(const Parsed& parsed) {
  Operator op = *find_operator(text(parsed));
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
  if (op == Op::flwr || op == Op::some || op == Op::every) value.nesting += value.ast.args.size() - 2;
  deepen(value, parsed.span.begin);
  values_.push_back(std::move(value));
}

void AstBuilder::list(const Parsed& parsed) {
  if (size() != parsed.first + 1) gather(Op::sequence, parsed);
}

// A sign binds looser than '|', as in XPath 1.0, but tighter than a suffix, as in XPath 3.1.
void AstBuilder::close_operand() {
  apply_down_to(Level::mapping);
  for (; !operators_.empty() && operators_.back().level == Level::sign; operators_.pop_back())
    apply(operators_.back());
}

void AstBuilder::suffix(Op op, const Parsed& parsed) {
  Value& value = values_.back();
  deepen(value, parsed.span.begin);
  value.outer.end = parsed.span.end;
  value.chain = Level::none;
  wrap(value, op);
}

void AstBuilder::arrow(const Parsed& parsed) {
  const std::size_t operand = parsed.first - 1;
  const Span whole{values_[operand].outer.begin, parsed.span.end};
  std::swap(values_[operand], values_[parsed.first]);
  call({whole, operand});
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
  ast.axis = std::exchange(axis_, std::nullopt).value_or(Axis::child);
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
  if (op.level == Level::sign) {
    Value& value = values_.back();
    deepen(value, op.position);
    value.outer.begin = op.position;
    value.chain = op.level;
    wrap(value, op.op);
    value.ast.text = op.function;
    return;
  }
  Value right = pop();
  Value& left = values_.back();
  const bool continues = left.chain == op.level;
  // The comparisons of XPath 1.0 chain, but the later ones and `to` do not.
  const bool alone = op.level == Level::range ||
                     (op.level == Level::equality && (op.op == Op::call || left.ast.op == Op::call));
  if (continues && alone) {
    throw QueryError("'" + std::string(op.text) + "' cannot continue a chain here; add parentheses",
                     op.position);
  }
  const bool flat = left.ast.op == op.op &&
                    (op.op == Op::or_ || op.op == Op::and_ || op.op == Op::union_ ||
                     op.op == Op::arithmetic || op.op == Op::map || op.level == Level::concatenation);
  if (continues && !flat) deepen(left, op.position);
  if (!continues || !flat) wrap(left, op.op);
  left.ast.text = op.function;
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
