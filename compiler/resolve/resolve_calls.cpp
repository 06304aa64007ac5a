// Calls of functions, and the operators and types that become calls.
#include <algorithm>
#include <array>
#include <utility>

#include "base/wording.hpp"
#include "compiler/ir/regex.hpp"
#include "compiler/resolve/resolver.hpp"
#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler {
namespace {

// The prefixes that need no declaration, each with the form in which function_name() gives it.
struct KnownPrefix {
  std::string_view prefix;
  std::string_view uri;
  std::string_view form;
};
constexpr auto kKnownPrefixes = std::to_array<KnownPrefix>({
    {"fn", "http://www.w3.org/2005/xpath-functions", ""},
    {"math", "http://www.w3.org/2005/xpath-functions/math", "math:"},
    {"xs", "http://www.w3.org/2001/XMLSchema", "xs:"},
    {"local", "http://www.w3.org/2005/xquery-local-functions", "local:"},
});

// In XPath 3.1 these take one more argument than they do here.
constexpr auto kTakeCollations = std::to_array<std::string_view>(
    {"compare", "contains", "contains-token", "deep-equal", "distinct-values", "ends-with", "index-of", "max",
     "min", "starts-with", "substring-after", "substring-before"});

[[noreturn]] void refuse_arity(const Ast& call, std::size_t least, std::size_t most) {
  std::string expected = std::to_string(least);
  if (most > least)
    expected += most == SIZE_MAX ? " or more" : (most > least + 1 ? " to " : " or ") + std::to_string(most);
  throw QueryError(call.text + "() takes " + expected + (expected == "1" ? " argument" : " arguments") +
                       ", not " + std::to_string(call.args.size()),
                   call.span.begin);
}

std::string function_names() {
  std::vector<std::string_view> names;
  for (const Signature& signature : signatures()) {
    if (!signature.name.starts_with('#')) names.push_back(signature.name);
  }
  std::ranges::sort(names);
  std::string list;
  for (const std::string_view name : names) list.append(list.empty() ? "" : ", ").append(name);
  return list;
}

AtomType atom_type(std::string_view name, const std::string& written, Span span) {
  const auto* found =
      name.starts_with("xs:") ? std::ranges::find(kAtomTypeNames, name.substr(3)) : kAtomTypeNames.end();
  if (found != kAtomTypeNames.end()) return static_cast<AtomType>(found - kAtomTypeNames.begin());
  throw QueryError("the type " + written +
                       " is not supported; the types are xs:string, boolean, double, "
                       "untypedAtomic, integer, decimal, date, dateTime and dayTimeDuration",
                   span.begin);
}

// A literal pattern is checked now. A bad pattern that comes from the data is a fault of the input.
void check_pattern(const Expr& call) {
  const std::size_t flags_at = call.function == Function::replace ? 3 : 2;
  const Expr& pattern = call.args[1];
  const bool is_written = pattern.op == Expr::Op::literal;
  if (!is_written && call.args.size() <= flags_at) return;
  try {
    compile_pattern(is_written ? pattern.text : "",
                    call.args.size() > flags_at ? call.args[flags_at].text : "");
  } catch (const Error& error) {
    throw QueryError(error.cause(), (is_written ? pattern : call.args.back()).span.begin);
  }
}

// On a path these two are what the network has always known: boolean() and not().
Expr existence(Function function, Expr arg, Span span) {
  if (may_be_absent(arg) && arg.type == Type::number) arg = Expr(std::move(arg.args[0]));
  if (arg.type != Type::nodes && arg.type != Type::strings)
    return make_typed_call(function, list_of(std::move(arg)), span);
  return make_typed_call(function == Function::exists ? Function::boolean : Function::not_,
                         list_of(std::move(arg)), span);
}

}  // namespace

// Those of `fn:` have no prefix, and any other namespace stands in braces.
std::string Resolver::function_name(const std::string& written) const {
  const bool has_uri = written.starts_with("Q{");
  const std::size_t end = has_uri ? written.find('}') : written.find(':');
  if (end == std::string::npos) return written;
  const std::string prefix = written.substr(0, end);
  const auto bound = namespaces_.find(prefix);
  const bool is_bound = has_uri || bound != namespaces_.end();
  const std::string uri = has_uri    ? grammar::collapse_blanks(prefix.substr(2))
                          : is_bound ? bound->second
                                     : prefix;
  for (const KnownPrefix& known : kKnownPrefixes) {
    if (uri == (is_bound ? known.uri : known.prefix))
      return std::string(known.form) + written.substr(end + 1);
  }
  return '{' + uri + '}' + written.substr(end + 1);
}

Expr Resolver::call(const Ast& ast) {
  if (ast.text.starts_with('#')) return operator_call(ast);
  const std::string name = function_name(ast.text);
  const Declared* other_arity = nullptr;
  for (std::uint32_t index = 0; index < declared_.size(); ++index) {
    const Declared& declared = declared_[index];
    if (declared.ast->op != Ast::Op::function_declaration || declared.name != name) continue;
    if (declared.parameters.size() == ast.args.size()) return invoke(index, all(ast.args), ast.span);
    other_arity = &declared;
  }
  if (name == "docType") return document_type(ast);
  if (name == "doc" || name == "document") return document(ast);
  if (const Signature* signature = find_signature(name)) return built_in(*signature, ast);
  if (other_arity != nullptr) refuse_arity(ast, other_arity->parameters.size(), 0);
  if (!name.starts_with("xs:")) {
    throw QueryError("there is no function " + ast.text + "(); the functions are " + function_names(),
                     ast.span.begin);
  }
  const SequenceType type{.of = SequenceType::Of::atom,
                          .atom = atom_type(name, ast.text, ast.span),
                          .may_be_empty = true,
                          .text = name};
  if (ast.args.size() != 1) refuse_arity(ast, 1, 1);
  Expr cast = type_call(Function::cast, resolve(ast.args[0]), type);
  cast.span = ast.span;
  return cast;
}

Expr Resolver::operator_call(const Ast& ast) {
  constexpr auto kComparisons = std::to_array<std::string_view>({"#eq", "#ne", "#lt", "#le", "#gt", "#ge"});
  const auto* value_comparison = std::ranges::find(kComparisons, ast.text);
  Function function = Function::compare_values;
  auto comparison = static_cast<Comparison>(value_comparison - kComparisons.begin());
  if (ast.text == "#precedes" || ast.text == "#follows") {
    function = Function::compare_nodes;
    comparison = ast.text == "#precedes" ? Comparison::less : Comparison::greater;
  } else if (value_comparison == kComparisons.end()) {
    function = ast.text == "#concat" ? Function::concat : find_signature(ast.text)->function;
    comparison = Comparison::equal;
  }
  Expr expr = make_typed_call(function, all(ast.args), ast.span);
  expr.comparison = comparison;
  return expr;
}

Expr Resolver::built_in(const Signature& signature, const Ast& ast) {
  const Function function = signature.function;
  if (ast.args.size() - 1 == signature.most() && std::ranges::count(kTakeCollations, signature.name) != 0)
    throw QueryError("collations are not supported; text is compared by code point",
                     ast.args.back().span.begin);
  if (ast.args.size() < signature.required() || ast.args.size() > signature.most())
    refuse_arity(ast, signature.required(), signature.most());
  if (function == Function::position || function == Function::last)
    return context_position(function, ast.span);
  if (function == Function::current || function == Function::row_number) return row_variable(function, ast);
  if (function == Function::id && root(ast.span).op != Expr::Op::root && constructs_nodes()) {
    throw QueryError(
        "id() looks only in the input, and this context may be a constructed node; compare the attribute "
        "instead",
        ast.span.begin);
  }
  std::vector<Expr> args = all(ast.args);
  if (signature.takes_context() && args.size() < signature.most()) args.push_back(context_item(ast.span));
  if (function == Function::exists || function == Function::empty)
    return existence(function, std::move(args[0]), ast.span);
  if (function == Function::language_matches) {
    Expr language = make_typed_call(Function::language, list_of(std::move(args[1])), ast.span);
    Expr matches = make_call(function, Type::boolean, ast.span);
    matches.args = list_of(std::move(language), converted(std::move(args[0]), Type::string));
    refresh(matches);
    return matches;
  }
  // In document order, the first of some nodes is the one that XPath 1.0 takes.
  if (!args.empty() && signature.parameter(0) == 'N') args[0] = as_node_set(std::move(args[0]));
  Expr expr = make_typed_call(function, std::move(args), ast.span);
  if (expr.args.size() > 1 && (function == Function::matches || function == Function::replace ||
                               function == Function::tokenize || function == Function::analyze_string))
    check_pattern(expr);
  return expr;
}

Expr Resolver::row_variable(Function which, const Ast& ast) const {
  if (row_.empty()) throw QueryError(ast.text + "() can be used only in a table's column", ast.span.begin);
  if (in_definition_)
    throw QueryError(ast.text + "() cannot be used in a declaration; pass it as an argument", ast.span.begin);
  Expr variable = row_[which == Function::current ? kRowSlot : kRowNumberSlot];
  variable.span = ast.span;
  return variable;
}

// doc() opens nothing: whatever it names stands for the input.
Expr Resolver::document(const Ast& ast) {
  const Expr name = ast.args.size() == 1 ? resolve(ast.args[0]) : Expr{};
  if (name.op != Expr::Op::literal) {
    throw QueryError(ast.text + "() takes one string in quotes, and stands for the input", ast.span.begin);
  }
  if (document_ && *document_ != name.text) {
    throw QueryError("this names a second document, but a query reads only its input; use one name",
                     ast.args[0].span.begin);
  }
  document_ = name.text;
  return make_root(ast.span);
}

Expr Resolver::document_type(const Ast& ast) const {
  if (!options_.document_types)
    throw QueryError("docType() is for subscriptions; see " + remedy::subscribe(), ast.span.begin);
  if (ast.args.size() != 1 || ast.args[0].op != Ast::Op::literal || ast.args[0].text.empty())
    throw QueryError("docType() takes the name of one type, in quotes", ast.span.begin);
  Expr root = make_root(ast.span);
  root.text = ast.args[0].text;
  return root;
}

SequenceType Resolver::sequence_type(const WrittenType& written) {
  const WrittenTest& test = written.test;
  SequenceType type{.of = written.of,
                    .may_be_empty = written.occurrence == '?' || written.occurrence == '*' ||
                                    written.of == SequenceType::Of::nothing,
                    .may_be_many = written.occurrence == '+' || written.occurrence == '*',
                    .text = written.of == SequenceType::Of::item ? "item()" : "empty-sequence()"};
  if (written.of == SequenceType::Of::node) {
    type.node = node_test(test, Axis::child, written.span);
    const std::string kind = test.type == WrittenTest::Type::element     ? "element("
                             : test.type == WrittenTest::Type::attribute ? "attribute("
                                                                         : "";
    type.text = kind.empty() ? to_string(type.node) : kind + type.node.local.value_or("") + ')';
  } else if (written.of == SequenceType::Of::atom) {
    const std::string& uri = test.uri ? *test.uri : constructor_namespace_;
    const std::string name = (!test.prefix.empty() ? test.prefix + ':'
                              : uri.empty()        ? ""
                                                   : "Q{" + uri + '}') +
                             test.local;
    type.text = function_name(name);
    type.atom = atom_type(type.text, name, written.span);
  }
  if (written.occurrence != 0) type.text += written.occurrence;
  return type;
}

Expr Resolver::type_call(Function function, Expr operand, SequenceType type) {
  const Span span = operand.span;
  const bool converts = function == Function::cast || function == Function::coerce;
  if ((function == Function::cast || function == Function::castable) && type.atom == AtomType::any)
    throw QueryError("nothing is cast to " + type.text + "; name the type that is meant", span.begin);
  Expr expr = make_typed_call(function, list_of(std::move(operand)), span);
  if (converts && type.atom == AtomType::string) expr.item = Type::string;
  if (converts && type.atom == AtomType::boolean) expr.item = Type::boolean;
  expr.tested = std::make_shared<const SequenceType>(std::move(type));
  return expr;
}

// Converts and checks a function's argument or result.
Expr Resolver::as_declared(Expr value, const SequenceType& type) {
  if (type.of == SequenceType::Of::item && type.may_be_empty && type.may_be_many) return value;
  return type_call(type.of == SequenceType::Of::atom ? Function::coerce : Function::treat, std::move(value),
                   type);
}

// A test of types sees each number that is written out as the integer, decimal or double that it is written
// as.
Expr Resolver::with_literal_types(Expr value) {
  if (value.op == Expr::Op::sequence) {
    for (Expr& item : value.args) item = with_literal_types(std::move(item));
    return make_items(value.op, std::move(value.args), value.span);
  }
  const Expr& number = value.op == Expr::Op::negate ? value.args[0] : value;
  if (number.op != Expr::Op::number) return value;
  const auto has = [&](const char* marks) { return number.text.find_first_of(marks) != std::string::npos; };
  const AtomType atom = has("eE") ? AtomType::double_ : has(".") ? AtomType::decimal : AtomType::integer;
  return type_call(Function::cast, std::move(value), {.of = SequenceType::Of::atom, .atom = atom});
}

Expr Resolver::type_operator(const Ast& ast) {
  const Function function = ast.op == Ast::Op::cast       ? Function::cast
                            : ast.op == Ast::Op::castable ? Function::castable
                            : ast.op == Ast::Op::treat    ? Function::treat
                                                          : Function::instance_of;
  Expr operand = resolve(ast.args[0]);
  if (function == Function::instance_of) operand = with_literal_types(std::move(operand));
  Expr expr = type_call(function, std::move(operand), sequence_type(ast.types[0]));
  expr.span = ast.span;
  return expr;
}

}  // namespace xsift::compiler
