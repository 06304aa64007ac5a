// A whole query: the declarations of its prolog, then its body.
//
//   declare variable $a := 1; $a    module(variable_declaration($a, 1), $a)
//
// Declarations that only change how the rest is read are applied here, and those that change no answer are
// dropped. A query that is left with none is just its body.
#include <algorithm>
#include <array>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "compiler/syntax/query_characters.hpp"
#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {
namespace prolog {
namespace {

using Op = Ast::Op;
using Mark = QueryReader::Mark;

// Whether the next word is `first`; if it is not, it must be `second`.
bool either(QueryReader& in, const std::string& first, const std::string& second) {
  if (in.word(first)) return true;
  if (!in.word(second)) in.expected("'" + first + "' or '" + second + "'");
  return false;
}

bool version(QueryReader& in) {
  if (!in.sees({"xquery", "version"}) && !in.sees({"xquery", "encoding"})) return false;
  in.need("xquery");
  if (in.word("version")) {
    const QueryReader start = in;
    const std::string number = in.need_string();
    if (number != "1.0" && number != "3.0" && number != "3.1") {
      start.refuse("versions of XQuery other than 1.0, 3.0 and 3.1");
    }
  }
  if (in.word("encoding")) in.need_string();
  in.need(";");
  return true;
}

void namespace_uri(QueryReader& in, Mark start, std::string_view prefix) {
  if (!in.literal()) in.expected("a namespace's URI in quotes");
  in.builder().top().text = collapse_blanks(in.builder().top().text);
  in.gather(Op::namespace_declaration, start).text = prefix;
}

void prefix(QueryReader& in, Mark start) {
  const std::string_view name = in.take(name_length(in.rest(), Dots::in_name));
  if (name.empty()) in.expected("a prefix");
  in.skip();
  in.need("=");
  namespace_uri(in, start, name);
}

void variable(QueryReader& in, Mark start) {
  read_typed_variable(in);
  const bool external = in.word("external");
  if (in.symbol(":=")) {
    in.need_expression();
  } else if (!external) {
    in.expected("':=' or 'external'");
  }
  in.gather(Op::variable_declaration, start).flag = external;
}

void function(QueryReader& in, Mark start) {
  const std::string_view name = in.name();
  if (name.empty()) in.expected("a function's name, such as local:f");
  in.need("(");
  for (bool more = !in.sees({")"}); more; more = in.symbol(",")) read_typed_variable(in);
  if (!in.symbol(")")) in.expected("',' or ')'");
  std::vector<WrittenType> result;
  if (in.word("as")) result.push_back(read_sequence_type(in));
  if (in.sees({"external"})) in.refuse("external functions");
  if (!read_enclosed(in)) in.expected("'{' and the function's body");
  Ast& ast = in.gather(Op::function_declaration, start);
  ast.text = name;
  ast.types = std::move(result);
  in.skip();
}

void annotation(QueryReader& in) {
  if (in.name().empty()) in.expected("an annotation's name after '%'");
  const std::size_t before = in.builder().size();
  read_arguments(in);
  in.skip();
  while (in.builder().size() > before) in.builder().result();
}

void default_setting(QueryReader& in, Mark start) {
  const QueryReader setting = in;
  if (in.words({"element", "namespace"})) {
    namespace_uri(in, start, "");
  } else if (in.words({"function", "namespace"})) {
    if (in.need_string() != "http://www.w3.org/2005/xpath-functions") {
      setting.refuse("default function namespaces other than that of fn:");
    }
  } else if (in.words({"order", "empty"})) {
    in.builder().settings().empty_greatest = either(in, "greatest", "least");
  } else if (in.word("collation")) {
    read_collation(in);
  } else if (in.sees({"decimal-format"})) {
    in.refuse("decimal-format declarations");
  } else {
    in.expected("'element namespace', 'function namespace' or 'order empty'");
  }
}

// Each of these may be declared once; `seen` has those that were.
void setting(QueryReader& in, Mark start, std::set<std::string>& seen) {
  const QueryReader before = in;
  const std::string word(in.name());
  const std::string name = word == "default" ? word + " " + std::string(QueryReader(in).name()) : word;
  if (!seen.insert(name).second) in.builder().fail(start.at, "'" + name + "' is declared twice; keep one");
  if (word == "default") {
    default_setting(in, start);
  } else if (word == "boundary-space") {
    in.builder().settings().keeps_boundary_space = either(in, "preserve", "strip");
  } else if (word == "ordering") {
    either(in, "ordered", "unordered");
  } else if (word == "construction") {
    either(in, "preserve", "strip");
  } else if (word == "copy-namespaces") {
    if (!in.words({"preserve", ",", "inherit"}))
      in.refuse("copy-namespaces modes other than 'preserve, inherit'");
  } else {
    before.refuse((word == "context" ? "context item" : word) + " declarations");
  }
}

// None of the words after `declare` is an operator, so an element of that name is never taken for it.
bool sees_declaration(QueryReader in) {
  static constexpr std::array<std::string_view, 14> kWords = {
      "namespace",      "variable",       "function",     "option",          "default",
      "boundary-space", "ordering",       "construction", "copy-namespaces", "base-uri",
      "context",        "decimal-format", "revalidation", "updating"};
  if (in.sees({"import", "module"}) || in.sees({"module", "namespace"})) in.refuse("modules");
  if (in.sees({"import", "schema"})) in.refuse("schemas");
  return in.word("declare") && (in.sees({"%"}) || std::ranges::count(kWords, in.name()) != 0);
}

void declaration(QueryReader& in, std::set<std::string>& seen) {
  const Mark start = in.mark();
  in.need("declare");
  const bool annotated = in.sees({"%"});
  while (in.symbol("%")) annotation(in);
  if (in.word("variable")) {
    variable(in, start);
  } else if (in.word("function")) {
    function(in, start);
  } else if (annotated) {
    in.expected("'variable' or 'function'");
  } else if (in.word("namespace")) {
    prefix(in, start);
  } else if (in.word("option")) {
    if (in.name().empty()) in.expected("an option's name");
    in.need_string();
  } else {
    setting(in, start, seen);
  }
  in.need(";");
}

}  // namespace
}  // namespace prolog

void read_module(QueryReader& in) {
  in.skip();
  const auto start = in.mark();
  const bool versioned = prolog::version(in);
  in.builder().settings().expands_references = versioned || prolog::sees_declaration(in);
  std::set<std::string> seen;
  while (prolog::sees_declaration(in)) prolog::declaration(in, seen);
  read_list(in);
  if (!in.rest().empty()) in.expected("an operator or the end of the query");
  if (in.builder().size() > start.first + 1) in.gather(Ast::Op::module, start);
}

}  // namespace xsift::compiler::grammar
