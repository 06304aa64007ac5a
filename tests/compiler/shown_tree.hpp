// Syntax trees as text, for the tests of the parser.
#pragma once

#include <gtest/gtest.h>

#include <array>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>
#include <xsift/error.hpp>

#include "compiler/syntax/parse.hpp"

namespace xsift::compiler::shown {

inline std::string show(const WrittenTest& test) {
  static constexpr std::array kKinds = {"",          "node()",      "text()",     "comment()",  "pi()",
                                        "element()", "attribute()", "document()", "namespace()"};
  return std::string(kKinds.at(static_cast<std::size_t>(test.type))) + (test.has_target ? "=" : "") +
         (test.uri ? "Q{" + *test.uri + "}" : "") + (test.prefix.empty() ? "" : "{" + test.prefix + "}") +
         test.local;
}

inline std::string show(const std::vector<WrittenType>& types) {
  std::string out;
  for (const WrittenType& type : types) {
    if (type.of == WrittenType::Of::nothing) {
      out += ":nothing";
    } else {
      out += type.of == WrittenType::Of::item ? ":item" : ":" + show(type.test);
    }
    if (type.occurrence != 0) out += type.occurrence;
  }
  return out;
}

// A step is shown with its predicates, everything else as (operator arguments...). After the operator, '^'
// stands for `flag` and ',' for `continues`.
inline std::string show(const Ast& ast) {
  using Op = Ast::Op;
  static constexpr std::array kAxes = {"",       "desc::",   "dos::", "self::", "@",    "ns::",  "fs::",
                                       "foll::", "parent::", "anc::", "aos::",  "ps::", "prec::"};
  static constexpr std::array kOps = {
      "root",   "",      "path",     "filter",    "+",         "?",       "|",      "&",
      "except", "is",    "or",       "and",       "",          "",        "neg",    "",
      "",       "",      "",         "seq",       "if",        "flwr",    "for",    "let",
      "where",  "asc",   "desc",     "element",   "attribute", "group",   "count",  "!",
      "some",   "every", "instance", "cast",      "castable",  "treat",   "switch", "typeswitch",
      "case",   "",      "module",   "namespace", "variable",  "function"};
  static constexpr std::array kComparisons = {"=", "!=", "<", "<=", ">", ">="};
  std::ostringstream out;
  switch (ast.op) {
    case Op::root: return "root";
    case Op::literal: return "'" + ast.text + "'";
    case Op::variable: return "$" + ast.text + show(ast.types);
    case Op::number: out << '#' << ast.number; return out.str();
    case Op::step:
      out << kAxes.at(static_cast<std::size_t>(ast.axis)) << show(ast.test);
      for (const Ast& arg : ast.args) out << '[' << show(arg) << ']';
      return out.str();
    case Op::call: out << '(' << ast.text << "()"; break;
    case Op::construct: out << "(new " << show(ast.test); break;
    case Op::compare: out << '(' << kComparisons.at(static_cast<std::size_t>(ast.comparison)); break;
    case Op::arithmetic:
      out << "(calc";
      for (const Arithmetic op : ast.operators) out << "+-*/%"[static_cast<std::size_t>(op)];
      break;
    default:
      out << '(' << kOps.at(static_cast<std::size_t>(ast.op)) << (ast.text.empty() ? "" : "=") << ast.text;
  }
  out << show(ast.types) << (ast.flag ? "^" : "") << (ast.continues ? "," : "");
  for (const Ast& arg : ast.args) out << ' ' << show(arg);
  return out.str() + ")";
}

// The text of each node, in angle brackets and in preorder.
inline std::string spans(const Ast& ast, std::string_view query) {
  std::string out = "<" + std::string(query.substr(ast.span.begin, ast.span.end - ast.span.begin)) + ">";
  for (const Ast& arg : ast.args) out += spans(arg, query);
  return out;
}

// "position: cause", or the tree if there is no error.
inline std::string outcome(std::string_view query, Syntax syntax = Syntax::guess) {
  try {
    return show(parse(query, syntax));
  } catch (const QueryError& error) {
    return std::to_string(error.position()) + ": " + error.what();
  }
}

using Cases = std::vector<std::pair<std::string_view, std::string_view>>;

inline void expect_trees(const Cases& cases) {
  for (const auto& [query, tree] : cases) EXPECT_EQ(outcome(query), tree) << query;
}

inline std::string repeat(std::string_view text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace xsift::compiler::shown
