// The tree evaluator's constructors.
#include <algorithm>
#include <utility>

#include "base/unicode.hpp"
#include "runtime/tree/evaluator.hpp"
#include "runtime/values/element_builder.hpp"
#include "runtime/values/strings.hpp"

namespace xsift::runtime {

using compiler::Expr;

namespace {

// The declaration that a computed name needs, from those of the constructor. Null if it needs none.
const Expr* declaration_for(const std::string& name, const Expr& constructor, EvaluationContext& rules) {
  const std::size_t colon = name.find(':');
  const std::string prefix = colon == std::string::npos ? "" : name.substr(0, colon);
  if (!is_unprefixed_name(name.substr(colon + 1)) ||
      (colon != std::string::npos && !is_unprefixed_name(prefix)) || prefix == "xmlns" ||
      (name == "xmlns" && constructor.test.kinds == compiler::kAttribute))
    rules.fail("a constructor cannot give a node the name '" + shortened(name, kShownInNotice) + "'");
  for (const Expr& declaration : std::span(constructor.args).subspan(2)) {
    if (declaration.args[0].text == (prefix.empty() ? "xmlns" : "xmlns:" + prefix)) return &declaration;
  }
  if (!prefix.empty() && prefix != "xml")
    rules.fail("the prefix of the computed name '" + name + "' is not bound");
  return nullptr;
}

// Comments and instructions have no way to escape what would end them.
void check_leaf(const Item& item, EvaluationContext& rules) {
  const auto has = [&](std::string_view wanted) { return item.text.find(wanted) != std::string_view::npos; };
  if (item.kind == Kind::comment && (has("--") || item.text.ends_with('-')))
    rules.fail("a comment cannot have '--' or end with '-'");
  if (item.kind == Kind::instruction &&
      (has("?>") || !is_unprefixed_name(item.name) || lower_case(item.name) == "xml"))
    rules.fail("a processing instruction cannot have '?>', or the target '" +
               shortened(item.name, kShownInNotice) + "'");
}

}  // namespace

void TreeEvaluator::add_content(const Expr& content, ElementBuilder& builder) {
  std::string digits;
  produce(content, [&](const Value& item) {
    builder.add(view_of(item, digits));
    return true;
  });
  builder.separate();
}

void TreeEvaluator::add_part(const Expr& part, ElementBuilder& builder) {
  if (part.op != Expr::Op::attribute) {
    add_content(part, builder);
    return;
  }
  std::string digits;
  std::string value;
  Charge charge(*budget_, holder_);
  for (const Expr& piece : std::span(part.args).subspan(1)) {
    bool first = true;
    produce(piece, [&](const Value& item) {
      const std::string_view text = view_of(item, digits).text;
      charge.add(1 + text.size());
      value.append(std::exchange(first, false) ? "" : " ").append(text);
      return true;
    });
  }
  builder.set_attribute(part.args[0].text, value);
}

Value TreeEvaluator::make_element(const Expr& element) {
  ElementBuilder builder(element.args[0].text, *budget_, holder_);
  for (const Expr& part : std::span(element.args).subspan(1)) add_part(part, builder);
  return maker_.make(builder.finish());
}

Value TreeEvaluator::make_node(const Expr& constructor) {
  const Kind kind = result_kind(constructor.test.kinds);
  const std::string name = normalize_space(std::get<std::string>(evaluate(constructor.args[0])));
  const bool has_namespace = kind == Kind::element || kind == Kind::attribute;
  const Expr* declaration = has_namespace ? declaration_for(name, constructor, rules_) : nullptr;
  if (kind == Kind::element || kind == Kind::root) {
    ElementBuilder builder(name, *budget_, holder_);
    if (declaration != nullptr) builder.set_attribute(declaration->args[0].text, declaration->args[1].text);
    add_content(constructor.args[1], builder);
    return maker_.make(builder.finish());
  }
  std::string text = std::get<std::string>(evaluate(constructor.args[1]));
  if (kind == Kind::text && text.empty()) return no_value();
  if (kind == Kind::instruction) text.erase(0, text.find_first_not_of(" \t\r\n"));
  Item item{.kind = kind, .text = text, .name = name};
  if (declaration != nullptr) item.uri = declaration->args[1].text;
  check_leaf(item, rules_);
  return maker_.make(item);
}

}  // namespace xsift::runtime
