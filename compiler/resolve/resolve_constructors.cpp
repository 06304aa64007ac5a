// Constructors, with the namespace declarations that their names need.
#include <set>
#include <utility>

#include "base/wording.hpp"
#include "compiler/resolve/resolver.hpp"
#include "compiler/syntax/query_characters.hpp"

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

void check_declaration(const std::string& prefix, const std::string& uri, Span span) {
  if (prefix == "xmlns" || uri == "http://www.w3.org/2000/xmlns/" ||
      (prefix == "xml") != (uri == "http://www.w3.org/XML/1998/namespace"))
    throw QueryError("XML does not allow this namespace declaration", span.begin);
}

// XQuery declares these itself. In a path, a prefix that the query does not bind still matches as it is
// written.
std::map<std::string, std::string> Resolver::constructor_prefixes() const {
  std::map<std::string, std::string> prefixes = namespaces_;
  prefixes.insert({{"xs", "http://www.w3.org/2001/XMLSchema"},
                   {"xsi", "http://www.w3.org/2001/XMLSchema-instance"},
                   {"fn", "http://www.w3.org/2005/xpath-functions"},
                   {"local", "http://www.w3.org/2005/xquery-local-functions"}});
  std::erase_if(prefixes,
                [](const auto& binding) { return binding.first.empty() || binding.second.empty(); });
  return prefixes;
}

void Resolver::declare_prefix(const Ast& name, bool is_element, std::vector<Expr>& attributes) const {
  const std::size_t colon = name.text.find(':');
  if (colon == std::string::npos) {
    if (is_element && !constructor_namespace_.empty())
      attributes.push_back(make_declaration("", constructor_namespace_, name.span));
    return;
  }
  const std::string prefix = name.text.substr(0, colon);
  if (prefix == "xml") return;
  const auto prefixes = constructor_prefixes();
  const auto bound = prefixes.find(prefix);
  if (bound == prefixes.end()) {
    throw QueryError("the prefix '" + prefix + "' is not bound; bind it with " + remedy::prefix(prefix),
                     name.span.begin);
  }
  attributes.push_back(make_declaration(prefix, bound->second, name.span));
}

Expr Resolver::element(const Ast& ast) {
  const auto parts = std::span(ast.args).subspan(1);
  auto outer = std::pair(namespaces_, constructor_namespace_);
  std::vector<Expr> args = list_of(resolve(ast.args[0]));
  for (const Ast& part : parts) {
    const std::optional<std::string> prefix = declared_prefix(part);
    if (!prefix) continue;
    const std::string uri = declared_uri(part);
    check_declaration(*prefix, uri, part.span);
    if (!prefix->empty() && uri.empty())
      throw QueryError("XML 1.0 does not allow a prefix to be bound to an empty URI", part.span.begin);
    namespaces_[*prefix] = uri;
    if (prefix->empty()) constructor_namespace_ = uri;
    if (*prefix != "xml" && !uri.empty()) args.push_back(make_declaration(*prefix, uri, part.span));
  }
  declare_prefix(ast.args[0], true, args);
  std::set<std::string> names;
  for (const Ast& part : parts) {
    if (part.op == Ast::Op::attribute && !names.insert(expanded_name(part.args[0].text)).second)
      throw QueryError("the attribute '" + part.args[0].text + "' is given twice; keep one", part.span.begin);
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
  // Of all constructors, only that of a text gives no node for no content.
  std::vector<Expr> clauses;
  if (kind == kText) {
    Expr content;
    clauses.push_back(let(std::move(args[1]), content));
    clauses.push_back(make_expr(Expr::Op::where, Type::boolean,
                                make_typed_call(Function::exists, list_of(content), ast.span)));
    args[1] = std::move(content);
  }
  if ((kind & kContainers) == 0)
    args[1] = make_typed_call(Function::string_join, list_of(std::move(args[1]), make_literal(" ", ast.span)),
                              ast.span);
  if (kind == kElement || kind == kAttribute) {
    const std::string& name = ast.args[0].text;
    if (ast.args[0].op == Ast::Op::literal && grammar::qualified_name_length(name) == name.size()) {
      declare_prefix(ast.args[0], kind == kElement, args);
    } else {
      // A computed name may have any prefix that is bound here.
      for (const auto& [prefix, uri] : constructor_prefixes())
        args.push_back(make_declaration(prefix, uri, ast.span));
      declare_prefix({}, kind == kElement, args);
    }
  }
  Expr expr = make_expr(Expr::Op::construct, Type::items, std::move(args), ast.span);
  expr.test = of_kinds(kind);
  if (clauses.empty()) return expr;
  clauses.push_back(std::move(expr));
  return make_items(Expr::Op::flwr, std::move(clauses), ast.span);
}

}  // namespace xsift::compiler
