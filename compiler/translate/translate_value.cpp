// Values. A CO evaluates an expression in which each path is replaced by what an accumulator gathers from it.
//
//   [sum(b) > 2 * c]     CO(operand 0 > 2 * operand 1), with CH(b) → AC(sum) and CH(c) → AC(first number)
#include <algorithm>
#include <utility>

#include "compiler/translate/translator.hpp"

namespace xsift::compiler {
namespace {

using Fold = Accumulation::Fold;
using Take = Reading::Take;

// The path in string(path).
const Expr* path_under_string(const Expr& value) {
  return value.is_call(Function::string) && value.args[0].type == Type::nodes ? value.args.data() : nullptr;
}

std::optional<Take> take_from_path(Function function) {
  switch (function) {
    case Function::string: return Take::text;
    case Function::number: return Take::number;
    case Function::name: return Take::name;
    case Function::local_name: return Take::local_name;
    case Function::namespace_uri: return Take::namespace_uri;
    case Function::language: return Take::language;
    default: return std::nullopt;
  }
}

std::optional<Take> take_from_string(Function function) {
  switch (function) {
    case Function::number: return Take::number;
    case Function::string_length: return Take::length;
    case Function::contains: return Take::contains;
    case Function::starts_with: return Take::starts_with;
    case Function::ends_with: return Take::ends_with;
    default: return std::nullopt;
  }
}

std::optional<Accumulation> aggregate_of(Function function) {
  switch (function) {
    case Function::boolean: return Accumulation{Fold::exists};
    case Function::count: return Accumulation{Fold::count};
    case Function::sum: return Accumulation{Fold::sum, {Take::number_or_head}};
    case Function::min: return Accumulation{Fold::min, {Take::number_or_text}};
    case Function::max: return Accumulation{Fold::max, {Take::number_or_text}};
    case Function::avg: return Accumulation{Fold::avg, {Take::number_or_head}};
    case Function::distinct_values: return Accumulation{Fold::distinct, {Take::text}};
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<Translator::NodeReading> Translator::reading_of(const Expr& value) {
  if (value.args.empty() || value.args.size() > 2) return std::nullopt;
  const Expr& subject = value.args[0];
  const bool has_constant = value.args.size() == 2;
  if (has_constant && (!value.args[1].is_constant() || value.args[1].type == Type::boolean))
    return std::nullopt;

  const Expr* nodes = path_under_string(subject);
  std::optional<Take> take;
  if (value.op == Expr::Op::compare) {
    take = Take::comparison;
    if (subject.is_self()) nodes = &subject;
  } else if (value.op == Expr::Op::call && subject.type == Type::nodes) {
    take = take_from_path(value.function);
    nodes = &subject;
  } else if (value.op == Expr::Op::call) {
    take = take_from_string(value.function);
  }
  if (nodes == nullptr || !take) return std::nullopt;
  return NodeReading{nodes,
                     {*take, value.comparison, value.textual,
                      has_constant ? std::make_shared<const Expr>(value.args[1]) : nullptr}};
}

std::optional<std::pair<const Expr*, Accumulation>> Translator::accumulation_of(const Expr& value) {
  if (value.type == Type::nodes) return std::pair(&value, Accumulation{Fold::list, {Take::text}});
  if (std::optional<NodeReading> first = reading_of(value))
    return std::pair(first->nodes, Accumulation{Fold::first, std::move(first->reading)});
  if (value.op != Expr::Op::call || value.args.size() != 1 || value.args[0].type != Type::nodes)
    return std::nullopt;
  std::optional<Accumulation> aggregate = aggregate_of(value.function);
  if (!aggregate) return std::nullopt;
  return std::pair(value.args.data(), std::move(*aggregate));
}

Translator::Flow Translator::compute(Flow flow, const Expr& value, std::uint32_t query) {
  const Tape tape = graph_.add({.kind = TransducerKind::computation,
                                .argument = text_of(value.span),
                                .detail = Computation{.query = query}},
                               flow.tape);
  auto expr = std::make_shared<const Expr>(with_operands(value, flow, tape.from));
  std::get<Computation>(graph_.at(tape.from).detail).expr = std::move(expr);
  return subset(flow, tape);
}

void Translator::yield(Flow contexts, const Expr& expr, std::uint32_t query, std::uint32_t feed) {
  const Flow values = is_computable(expr) ? compute(contexts, expr) : project(contexts, expr);
  graph_.add({.kind = TransducerKind::output, .detail = Output{query, true, feed}}, values.tape);
}

Expr Translator::with_operands(const Expr& value, Flow context, Id computation) {
  if ((value.uses | kUsesBindings) == kUsesBindings) return value;
  if (value.op == Expr::Op::compare && value.args[0].is_self() && is_list_of_constants(value.args[1]))
    return against_list(value, context, computation);
  if (auto gathered = accumulation_of(value))
    return add_operand(value, *gathered->first, std::move(gathered->second), context, computation);
  Expr rebuilt{.op = value.op,
               .type = value.type,
               .item = value.item,
               .comparison = value.comparison,
               .textual = value.textual,
               .function = value.function,
               .operators = value.operators,
               .span = value.span,
               .tested = value.tested};
  const bool is_tuple = value.op == Expr::Op::sequence && value.textual;
  for (const Expr& arg : value.args) {
    // Keys and totals treat a string as they do an untyped atom.
    const bool needs_only_text = is_tuple && arg.is_call(Function::data) && arg.args[0].type == Type::nodes;
    const bool needs_untyped = value.op == Expr::Op::call && arg.type == Type::nodes &&
                               signature_of(value.function).parameter(rebuilt.args.size()) == 'A';
    rebuilt.args.push_back(with_operands(needs_only_text ? arg.args[0] : arg, context, computation));
    if (needs_untyped) rebuilt.args.back().textual = true;
  }
  refresh(rebuilt);
  return rebuilt;
}

// The context node is read only as far as the constants need.
Expr Translator::against_list(const Expr& comparison, Flow context, Id computation) {
  const Expr& self = comparison.args[0];
  const std::vector<Expr>& constants = comparison.args[1].args;
  const auto texts = std::ranges::count(constants, Type::string, &Expr::type);
  const bool is_equality =
      comparison.comparison == Comparison::equal || comparison.comparison == Comparison::not_equal;
  if (texts == 0 || (texts == std::ssize(constants) && is_equality)) {
    Reading reading{Take::number};
    if (texts > 0) {
      const auto length = [](const Expr& constant) { return constant.text.size(); };
      reading = {.take = Take::head,
                 .constant = std::make_shared<const Expr>(std::ranges::max(constants, {}, length))};
    }
    Expr operand = add_operand(self, self, {Fold::first, std::move(reading)}, context, computation);
    operand.type = texts > 0 ? Type::string : Type::number;
    return make_comparison(comparison.comparison, std::move(operand), comparison.args[1], comparison.span);
  }
  std::vector<Expr> tests;
  tests.reserve(constants.size());
  for (const Expr& constant : constants) {
    tests.push_back(with_operands(make_comparison(comparison.comparison, self, constant, comparison.span),
                                  context, computation));
  }
  return make_expr(Expr::Op::or_, Type::boolean, std::move(tests), comparison.span);
}

Expr Translator::add_operand(const Expr& value, const Expr& nodes, Accumulation accumulation, Flow context,
                             Id computation) {
  auto& detail = std::get<Computation>(graph_.at(computation).detail);
  Expr operand = make_expr(Expr::Op::operand, value.type, {}, value.span);
  operand.operand = accumulation.operand = detail.operands++;
  const Flow start =
      detail.query != kNoId ? context : Flow{{computation, operand.operand + 1}, context.shape, false};
  graph_.add({.kind = TransducerKind::accumulator,
              .argument = text_of(value.span),
              .detail = std::move(accumulation),
              .owner = computation},
             follow(start, nodes).tape);
  return operand;
}

}  // namespace xsift::compiler
