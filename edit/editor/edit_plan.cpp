#include "edit/editor/edit_plan.hpp"

#include <algorithm>
#include <utility>

#include "base/unicode.hpp"
#include "compiler/compile.hpp"
#include "compiler/syntax/parse.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::edit {
namespace {

using Action = Edit::Action;
using compiler::Ast;

bool is_truth(const std::string& prolog, const std::string& predicate, const Options& options) {
  const compiler::Type type = resolve_after(prolog, predicate, options, 0).type;
  return type == compiler::Type::boolean || type == compiler::Type::nodes || type == compiler::Type::string;
}

// Only white space and comments lie between a predicate and its bracket.
std::size_t opening_bracket(std::string_view path, std::size_t at) {
  for (std::size_t comments = 0; path[--at] != '[' || comments > 0;) {
    const std::string_view pair = path.substr(at - 1, 2);
    if (pair != ":)" && pair != "(:") continue;
    comments = pair == ":)" ? comments + 1 : comments - 1;
    --at;
  }
  return at;
}

// The nodes of P that are not in P[q], for each branch of a union. A number as q is a position.
std::string not_kept(const std::string& path, const Ast& ast, const Options& options, std::size_t number) {
  if (ast.op == Ast::Op::module) return prolog_of(path) + not_kept(path, ast.args.back(), options, number);
  if (ast.op == Ast::Op::union_) {
    std::string all;
    for (const Ast& branch : ast.args)
      all.append(all.empty() ? "(" : " | (").append(not_kept(path, branch, options, number)) += ')';
    return "(" + all + ") except (" + path.substr(prolog_of(path).size()) + ")";
  }
  const Ast& last = ast.op == Ast::Op::path ? ast.args.back() : ast;
  if ((last.op != Ast::Op::step || last.args.empty()) && last.op != Ast::Op::filter)
    throw QueryError("the last step needs a predicate that says which nodes to keep", last.span.begin,
                     number);
  const auto [begin, end] = last.args.back().span;
  const std::string all = path.substr(ast.span.begin, opening_bracket(path, begin) - ast.span.begin);
  const std::string predicate = path.substr(begin, end - begin);
  return is_truth(prolog_of(path), predicate, options)
             ? all + "[not(" + predicate + ")]"
             : "(" + all + ") except (" + all + "[" + predicate + "])";
}

bool may_give_attributes(const compiler::Expr& expr) {
  using Op = compiler::Expr::Op;
  if (!expr.may_hold_nodes() || expr.op == Op::element) return false;
  if (expr.op == Op::construct || expr.op == Op::step) return (expr.test.kinds & compiler::kAttribute) != 0;
  if (expr.op == Op::path || expr.op == Op::flwr) return may_give_attributes(expr.args.back());
  return (expr.op != Op::sequence && expr.op != Op::if_) ||
         std::ranges::any_of(expr.args, may_give_attributes);
}

// Namespaces in XML gives these to no prefix that a document declares.
bool is_reserved(std::string_view uri) {
  return uri.empty() || uri == "http://www.w3.org/XML/1998/namespace" ||
         uri == "http://www.w3.org/2000/xmlns/";
}

void check_name(const std::string& name, const Options& options, std::size_t number) {
  const std::size_t colon = name.find(':');
  const std::string first = name.substr(0, colon);
  if (!is_unprefixed_name(first) || !is_unprefixed_name(name.substr(colon + 1)) || first == "xmlns")
    throw QueryError("this is no name for an element or attribute", 0, number);
  if (colon == std::string::npos || first == "xml") return;
  const auto bound = options.namespaces.find(first);
  if (bound != options.namespaces.end() && is_reserved(bound->second))
    throw QueryError("a document cannot bind this prefix to '" + bound->second + "'", 0, number);
}

void check_argument(const Edit& edit, const Options& options, std::size_t number) {
  const std::string& text = edit.argument;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = first_character(std::string_view(text).substr(at));
    if (character.size == 0 || !is_xml_character(character.code))
      throw QueryError("the text is not UTF-8, or has a character that XML does not allow", at, number);
    at += character.size;
  }
  if (edit.action == Action::rename) check_name(text, options, number);
}

Query compile_edits(EditPlan& plan, const Options& options) {
  std::vector<std::string> queries;
  std::vector<std::size_t> numbers;  // for each query, that of the text that an error blames
  for (const Edit& edit : plan.edits) {
    numbers.push_back(2 * queries.size());
    check_path(edit.path, options, numbers.back());
    check_argument(edit, options, numbers.back() + 1);
    queries.push_back(edit.action != Action::keep
                          ? edit.path
                          : not_kept(edit.path, compiler::parse(edit.path, compiler::Syntax::xpath), options,
                                     numbers.back()));
  }
  for (std::size_t index = 0; index < plan.edits.size(); ++index) {
    const auto& [action, path, argument] = plan.edits[index];
    MarkRole& role = plan.roles.emplace_back(
        MarkRole{.needs_names = action == Action::rename && argument.find(':') != std::string::npos,
                 .renames = action == Action::rename,
                 .drops_content = action != Action::rename && action != Action::append});
    plan.may_add_attributes.push_back(false);
    if (action != Action::compute && action != Action::append) continue;
    numbers.push_back(2 * index + 1);
    const std::string prolog = prolog_of(path);
    const compiler::Expr value = resolve_after(prolog, argument, options, numbers.back());
    plan.may_add_attributes.back() = action == Action::append && may_give_attributes(value);
    role.needs_names = plan.may_add_attributes.back();
    role.values = static_cast<std::uint32_t>(queries.size());
    std::string& query = queries.emplace_back(prolog + "(");
    query.append(path, prolog.size());
    query.append(action == Action::append ? ") ! element Q{}w {(" : ") ! string-join((").append(argument);
    query.append(action == Action::append ? ")}" : "), ' ')");
  }
  try {
    return compile_for_marker(queries, options);
  } catch (const QueryError& error) {
    throw QueryError(error.cause(), 0, numbers[error.query()]);
  }
}

}  // namespace

// A family of queries offers its candidates only after their messages.
Query compile_for_marker(const std::vector<std::string>& queries, const Options& options) {
  if (options.backend != Backend::network) throw Error("only the network backend can give the document back");
  compiler::CompileOptions settings = engine::compile_options(options);
  settings.syntax = compiler::Syntax::xpath;
  settings.has_families = false;
  return engine::query_of(compiler::compile(queries, settings), options);
}

void check_path(const std::string& path, const Options& options, std::size_t number) {
  const compiler::Expr expr = resolve_after({}, path, options, number);
  if (expr.type != compiler::Type::nodes || expr.uses_bindings())
    throw QueryError("this must be a path to nodes of the input", 0, number);
}

std::string prolog_of(const std::string& path) {
  const Ast ast = compiler::parse(path, compiler::Syntax::xpath);
  return ast.op == Ast::Op::module ? path.substr(0, path.rfind(';', ast.args.back().span.begin) + 1) : "";
}

compiler::Expr resolve_after(const std::string& prolog, const std::string& expression, const Options& options,
                             std::size_t number) {
  compiler::CompileOptions settings = engine::compile_options(options);
  settings.syntax = compiler::Syntax::xpath;
  try {
    return compiler::resolve_query(prolog + expression, settings).expr;
  } catch (const QueryError& error) {
    throw QueryError(error.cause(), error.position() - std::min(error.position(), prolog.size()), number);
  }
}

EditPlan::EditPlan(std::vector<Edit> given, const Options& options)
    : edits(std::move(given)), namespaces(options.namespaces), query(compile_edits(*this, options)) {}

}  // namespace xsift::edit
