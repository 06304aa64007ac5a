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

struct ComputedName {
  std::string qualified;
  std::string uri{};
  std::string declaration{};  // the attribute that binds its prefix, if it needs one
};

// An attribute needs a prefix to be in a namespace, so Q{uri}local is given one.
ComputedName with_braced_uri(const std::string& name, const Expr& constructor, EvaluationContext& rules) {
  const std::size_t end = name.find_first_of("{}", 2);
  const std::string uri = normalize_space(name.substr(2, end - 2));
  const std::string local = name.substr(end + 1);
  const bool is_attribute = constructor.test.kinds == compiler::kAttribute;
  if (end == std::string::npos || name[end] == '{' || !is_unprefixed_name(local) ||
      uri == "http://www.w3.org/2000/xmlns/" || (is_attribute && uri.empty() && local == "xmlns"))
    rules.fail("a constructor cannot give a node the name '" + shortened(name, kShownInNotice) + "'");
  if (uri == "http://www.w3.org/XML/1998/namespace") return {"xml:" + local, uri};
  if (uri.empty()) return {local};
  return is_attribute ? ComputedName{"ns:" + local, uri, "xmlns:ns"} : ComputedName{local, uri, "xmlns"};
}

// The name's prefix must be among the declarations of the constructor.
ComputedName computed_name(const std::string& name, const Expr& constructor, EvaluationContext& rules) {
  if (name.starts_with("Q{")) return with_braced_uri(name, constructor, rules);
  const std::size_t colon = name.find(':');
  const std::string prefix = colon == std::string::npos ? "" : name.substr(0, colon);
  if (!is_unprefixed_name(name.substr(colon + 1)) ||
      (colon != std::string::npos && !is_unprefixed_name(prefix)) || prefix == "xmlns" ||
      (name == "xmlns" && constructor.test.kinds == compiler::kAttribute))
    rules.fail("a constructor cannot give a node the name '" + shortened(name, kShownInNotice) + "'");
  for (const Expr& declaration : std::span(constructor.args).subspan(2)) {
    if (declaration.args[0].text == (prefix.empty() ? "xmlns" : "xmlns:" + prefix))
      return {name, declaration.args[1].text, declaration.args[0].text};
  }
  if (!prefix.empty() && prefix != "xml")
    rules.fail("the prefix of the computed name '" + name + "' is not bound");
  return {name, prefix.empty() ? "" : "http://www.w3.org/XML/1998/namespace"};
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
  const std::string written = normalize_space(std::get<std::string>(evaluate(constructor.args[0])));
  const bool has_namespace = kind == Kind::element || kind == Kind::attribute;
  const ComputedName name =
      has_namespace ? computed_name(written, constructor, rules_) : ComputedName{written};
  if (kind == Kind::element || kind == Kind::root) {
    ElementBuilder builder(name.qualified, *budget_, holder_);
    if (!name.declaration.empty()) builder.set_attribute(name.declaration, name.uri);
    add_content(constructor.args[1], builder);
    if (kind == Kind::root && builder.has_attributes()) rules_.fail("a document cannot have attributes");
    return maker_.make(builder.finish());
  }
  std::string text = std::get<std::string>(evaluate(constructor.args[1]));
  if (kind == Kind::instruction) text.erase(0, text.find_first_not_of(" \t\r\n"));
  const Item item{.kind = kind, .text = text, .name = name.qualified, .uri = name.uri};
  check_leaf(item, rules_);
  return maker_.make(item);
}

}  // namespace xsift::runtime
