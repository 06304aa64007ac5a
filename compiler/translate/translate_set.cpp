// What only query sets get: look-ups of constants, and qualifiers that serve several paths. See
// query_sharing.hpp.
#include <algorithm>

#include "compiler/translate/translator.hpp"

namespace xsift::compiler {
namespace {

// Enough of a node's text to tell it from each of the constants.
Reading reading_for(const std::vector<Constant>& constants) {
  if (std::holds_alternative<double>(constants[0])) return {Reading::Take::number};
  const auto length = [](const Constant& constant) { return std::get<std::string>(constant).size(); };
  const Expr longest{.op = Expr::Op::literal,
                     .type = Type::string,
                     .text = std::get<std::string>(std::ranges::max(constants, {}, length))};
  return {.take = Reading::Take::head, .constant = std::make_shared<const Expr>(longest)};
}

}  // namespace

std::optional<Translator::Flow> Translator::test_for_set(Flow flow, const Expr& predicate) {
  if (is_attribute_key(predicate)) return look_up(flow, predicate);
  const NodeTest test = shapes_.test_of(flow.shape);
  if (!sharing_.is_common(test, predicate)) return std::nullopt;
  const Flow everywhere = advance(root(), Axis::descendant, test);
  if (everywhere.tape == flow.tape) return std::nullopt;
  return combine(TransducerKind::intersection, flow, qualify(everywhere, predicate, {}).flow.tape);
}

Translator::Flow Translator::look_up(Flow flow, const Expr& predicate) {
  const NodeTest& attribute = predicate.args[0].test;
  Id& index = shared_['i' + key_of(flow.tape) + key_of(attribute)].verdict;
  if (index == kNoId) {
    index = graph_
                .add({.kind = TransducerKind::index,
                      .argument = to_string(attribute),
                      .detail = Lookup{attribute}},
                     flow.tape)
                .from;
  }
  std::vector<Constant>& constants = std::get<Lookup>(graph_.at(index).detail).constants;
  constants.push_back(constant_in(predicate));
  return subset(flow, {index, static_cast<std::uint32_t>(constants.size() - 1)});
}

void Translator::add_family(const Family& family) {
  const Flow contexts = follow(root(), family.contexts);
  const std::string text =
      text_of(family.span) + ", or " + std::to_string(family.lookup.queries.size() - 1) + " like it";
  const Id creator =
      graph_
          .add(
              {.kind = TransducerKind::family, .argument = text, .detail = family.lookup, .wait = Wait::node},
              contexts.tape)
          .from;
  graph_.add({.kind = TransducerKind::accumulator,
              .argument = "look-up",
              .detail = Accumulation{Accumulation::Fold::list, reading_for(family.lookup.constants)},
              .owner = creator},
             follow({{creator, 1}, contexts.shape, false}, family.keys).tape);
  graph_.add({.kind = TransducerKind::output, .detail = Output{family.lookup.queries[0]}, .owner = creator},
             follow({{creator, 0}, contexts.shape, false}, family.results).tape);
}

}  // namespace xsift::compiler
