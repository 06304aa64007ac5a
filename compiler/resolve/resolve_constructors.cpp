// Constructors, with the namespace declarations that their names need.
#include <set>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolver.hpp"

namespace xsift::compiler {
namespace {

Expr make_declaration(const std::string& prefix, const std::string& uri, Span span) {
  return make_expr(
      Expr::Op::attribute, Type::string,
      list_of(make_literal(prefix.empty() ? "xmlns" : "xmlns:" + prefix, span), make_literal(uri, span)),
      span);
}

// The prefix that an attribute declares, if it is a declaration.
std::optional<std::string> declared_prefix(const Ast& part) {
  if (part.op != Ast::Op::attribute) return std::nullopt;
  const std::string& name = part.args[0].text;
  if (name == "xmlns") return "";
  return name.starts_with("xmlns:") ? std::optional(name.substr(6)) : std::nullopt;
}

std::string declared_uri(const Ast& attribute) {
  std::string uri;
  for (const Ast& piece : std::span(attribute.args).subspan(1)) {
    if (piece.op != Ast::Op::literal)
      throw QueryError("the URI of a namespace must be written out, not computed", piece.span.begin);
    uri += piece.text;
  }
  return uri;
}

Kinds kind_made_by(const Ast& ast) {
  switch (ast.test.type) {
    case WrittenTest::Type::element: return kElement;
    case WrittenTest::Type::attribute: return kAttribute;
    case WrittenTest::Type::text: return kText;
    case WrittenTest::Type::comment: return kComment;
    case WrittenTest::Type::instruction: return kInstruction;
    case WrittenTest::Type::document: return kRoot;
    default:
      throw QueryError("a namespace constructor is not supported; write an xmlns attribute", ast.span.begin);
  }
}

}  // namespace

void Resolver::declare_prefix(const Ast& name, bool is_element, std::vector<Expr>& attributes) const {
  const std::size_t colon = name.text.find(':');
  if (colon == std::string::npos) {
    if (is_element && !constructor_namespace_.empty())
      attributes.push_back(make_declaration("", constructor_namespace_, name.span));
    return;
  }
  const std::string prefix = name.text.substr(0, colon);
  if (prefix == "xml") return;
  const auto bound = namespaces_.find(prefix);
  if (bound == namespaces_.end() || bound->second.empty()) {
    throw QueryError("the prefix '" + prefix + "' is not bound; bind it with " + remedy::prefix(prefix),
                     name.span.begin);
  }
  attributes.push_back(make_declaration(prefix, bound->second, name.span));
}

Expr Resolver::element(const Ast& ast) {
  const auto parts = std::span(ast.args).subspan(1);
  auto outer = std::pair(namespaces_, constructor_namespace_);
  std::vector<Expr> args = list_of(resolve(ast.args[0]));
  std::set<std::string> names;
  for (const Ast& part : parts) {
    if (part.op == Ast::Op::attribute && !names.insert(part.args[0].text).second)
      throw QueryError("the attribute '" + part.args[0].text + "' is given twice; keep one", part.span.begin);
    const std::optional<std::string> prefix = declared_prefix(part);
    if (!prefix) continue;
    const std::string uri = declared_uri(part);
    if (*prefix == "xmlns" || (*prefix == "xml") != (uri == "http://www.w3.org/XML/1998/namespace") ||
        (!prefix->empty() && uri.empty()))
      throw QueryError("XML does not allow this namespace declaration", part.span.begin);
    namespaces_[*prefix] = uri;
    if (prefix->empty()) constructor_namespace_ = uri;
    if (*prefix != "xml" && !uri.empty()) args.push_back(make_declaration(*prefix, uri, part.span));
  }
  declare_prefix(ast.args[0], true, args);
  for (const Ast& part : parts) {
    if (declared_prefix(part)) continue;
    if (part.op == Ast::Op::attribute) declare_prefix(part.args[0], false, args);
    args.push_back(resolve(part));
  }
  std::tie(namespaces_, constructor_namespace_) = std::move(outer);
  return make_expr(Expr::Op::element, Type::items, std::move(args), ast.span);
}

Expr Resolver::construct(const Ast& ast) {
  const Kinds kind = kind_made_by(ast);
  std::vector<Expr> args = all(ast.args);
  args[0] = converted(std::move(args[0]), Type::string);
  if ((kind & kContainers) == 0)
    args[1] = make_typed_call(Function::string_join, list_of(std::move(args[1]), make_literal(" ", ast.span)),
                              ast.span);
  if (kind == kElement || kind == kAttribute) {
    if (ast.args[0].op == Ast::Op::literal) {
      declare_prefix(ast.args[0], kind == kElement, args);
    } else {
      // A computed name may have any prefix that is bound here.
      for (const auto& [prefix, uri] : namespaces_) {
        if (!prefix.empty() && !uri.empty()) args.push_back(make_declaration(prefix, uri, ast.span));
      }
      declare_prefix({}, kind == kElement, args);
    }
  }
  Expr expr = make_expr(Expr::Op::construct, Type::items, std::move(args), ast.span);
  expr.test = of_kinds(kind);
  return expr;
}

}  // namespace xsift::compiler
